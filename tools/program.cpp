#include "tools/program.hpp"

#include <csignal>
#include <iostream>

#include "sim/base/input.hpp"
#include "tools/cli/commands/commands.hpp"

namespace riskway {
namespace {

ExitStatus dispatch(int count, char** words) {
  CLI::App app("A testbed for motion planning under uncertainty.", "riskway");
  app.set_version_flag("--version", "riskway " RISKWAY_VERSION);
  app.footer("Exit status: 0 all expectations hold; 1 one does not; 2 bad input or usage; 3 anything else.");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.require_subcommand(0, 1);

  Runnable chosen;
  for (const auto add : commands) add(app, chosen);
  program_name() = words[0];
  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::success : ExitStatus::bad_input;
  }
  if (chosen) return chosen();
  std::cerr << app.help();
  return ExitStatus::bad_input;
}

}  // namespace

int run_program(int count, char** words) {
  // A write past the limit on file size then fails with a message. Unlike ignoring it, this ends at an exec.
  std::signal(SIGXFSZ, [](int /*signal*/) {});
  try {
    const ExitStatus status = dispatch(count, words);
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return static_cast<int>(status);
  } catch (const InputError& error) {
    std::cerr << "error: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::bad_input);
  } catch (const std::bad_alloc&) {
    std::cerr << "error: there is not enough memory for this input\n";
    return static_cast<int>(ExitStatus::other_failure);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::other_failure);
  }
}

}  // namespace riskway
