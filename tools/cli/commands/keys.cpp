#include "sim/formats/key_reference.hpp"
#include "tools/cli/commands/commands.hpp"

namespace riskway {
namespace {

ExitStatus keys_command() {
  std::cout << key_reference();
  return ExitStatus::success;
}

}  // namespace

void add_keys_command(CLI::App& app, Runnable& chosen) {
  app.add_subcommand("keys", "List every scenario key with its default and range")->callback([&] {
    chosen = keys_command;
  });
}

}  // namespace riskway
