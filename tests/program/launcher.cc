// Runs the command again and again, and loads its libraries only once.
//
// deal.II brings some 200 shared libraries, and binding their symbols takes
// longer than most of the tests' cases. This process pays for that once, and
// forks a child for each run, which is then as fresh as a new process.
//
// Each line of the input is a request:
//   {"arguments": [...], "folder": ..., "log": ..., "seconds": ...}
// The child works in the folder, writes all that it prints to the log, and gets
// SIGALRM after so many seconds. The answer is a line with its exit status, or
// with the negative number of the signal that ended it.

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "program/command.h"

namespace
{
  [[noreturn]] void
  serve(const nlohmann::json &request)
  {
    std::filesystem::current_path(request["folder"].get<std::string>());
    const int log = creat(request["log"].get<std::string>().c_str(), 0644);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(log, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    alarm(request["seconds"]);

    std::vector<std::string> arguments = request["arguments"];
    std::vector<char *>      argv;
    for (std::string &argument : arguments)
      argv.push_back(argument.data());
    argv.push_back(nullptr);
    std::exit(hpmaxwell::run_command(arguments.size(), argv.data()));
  }
} // namespace

int
main()
{
  for (std::string line; std::getline(std::cin, line);)
    {
      const pid_t child = fork();
      if (child == 0)
        serve(nlohmann::json::parse(line));
      int status = 0;
      if (child < 0 || waitpid(child, &status, 0) != child)
        return 1;
      std::cout << (WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status))
                << std::endl;
    }
}
