#include "riskmap/vector_target.hpp"
#include "sim/render/replay.hpp"
#include "tools/commands.hpp"

namespace riskway {

ExitStatus explain_command(const ExplainArguments& arguments) {
  render::RunLog log(arguments.folder);
  const int cycle = log.cycle_at(render::checked_time(log, "--time", arguments.time));
  if (cycle < 0) throw InputError("this run ended before its first cycle");
  if (std::ranges::count(available_vector_targets(), log.vector_target) > 0) {
    pin_vector_target(log.vector_target);
  } else {
    print_warnings({"this machine lacks the run's vector target, " + quoted_input(log.vector_target) +
                    ", so it rounds otherwise"});
  }
  const std::vector<std::string> overrides = overrides_of(arguments.changes);
  const render::Replay replay = render::replay_cycle(log, cycle, overrides, programs_of(arguments.changes.programs));
  std::cout << (arguments.json ? explanation_document(replay) : explanation_text(replay, !overrides.empty()));
  return ExitStatus::success;
}

}  // namespace riskway
