#pragma once

namespace hpmaxwell
{
  /**
   * Does what the command line of `hpmaxwell` asks for, and returns the exit
   * status: 0 if done, 2 for bad input, and 1 if the run failed. It starts and
   * ends MPI, so a process can call it only once.
   */
  int
  run_command(int argc, char **argv);
} // namespace hpmaxwell
