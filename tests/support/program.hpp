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

/// Runs a shell script in `folder`, without a display. There `riskway` is the program.
inline ProgramResult run_script(const TemporaryFolder& folder, const std::string& script) {
  const std::string programs = std::filesystem::path(RISKWAY_PROGRAM).parent_path();
  const std::string command = "cd '" + (folder / "").string() + "' && export DISPLAY= PATH='" + programs +
                              "':\"$PATH\" && { " + script + "\n} > .out 2> .error";
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(folder / ".out"), contents_of(folder / ".error")};
}

/// Runs the riskway program in `folder`, without a display. The shell reads the arguments.
inline ProgramResult run_program(const TemporaryFolder& folder, const std::string& arguments) {
  return run_script(folder, "'" RISKWAY_PROGRAM "' " + arguments);
}

}  // namespace riskway::test
