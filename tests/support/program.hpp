#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <string>

#include "tests/support/files.hpp"

namespace riskway::test {

struct ProgramResult {
  int status = 0;
  std::string out;
  std::string error;
};

/// Runs the riskway program in `folder`, without a display. The shell reads the arguments.
inline ProgramResult run_program(const TemporaryFolder& folder, const std::string& arguments) {
  const std::string command =
      "cd '" + (folder / "").string() + "' && DISPLAY= '" RISKWAY_PROGRAM "' " + arguments + " > .out 2> .error";
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(folder / ".out"), contents_of(folder / ".error")};
}

}  // namespace riskway::test
