#include "command.h"

int
main(const int argc, char **argv)
{
  return hpmaxwell::run_command(argc, argv);
}
