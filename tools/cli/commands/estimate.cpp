#include "sim/experiments/rare_events/estimate.hpp"

#include "planner/base/random.hpp"
#include "tools/cli/campaign_options.hpp"
#include "tools/cli/commands/commands.hpp"

namespace riskway {
namespace {

struct EstimateArguments : CampaignArguments {
  std::int64_t runs = 0;
};

void add_estimate_options(CLI::App& command, EstimateArguments& arguments) {
  arguments.keep = "none";  // about half of the runs fail
  add_file_option(command, arguments.run.scenario);
  add_number(command, "--runs", arguments.runs, 1, 1e6, "Runs to spend; a few thousand suit most scenarios")
      ->required();
  add_many_run_options(command, arguments.run, arguments.workers, "Decides all draws (default: the scenario's)");
  add_campaign_options(command, arguments);
}

ExitStatus estimate_command(const EstimateArguments& arguments) {
  pin_named_vector_target(arguments.run.vector_target);
  const ScenarioArguments& source = arguments.run.scenario;
  // The runs' seeds count up from this one, so it must not be near that of the next --seed.
  const auto seed =
      static_cast<std::int64_t>(random_stream(load_scenario(at_first_case(source)).seed, "estimate", "")() >> 24U);
  Campaign plain;
  plain.scenarios = {
      {with_quantile_parameters(ScenarioText::flattened(source.file, overrides_of(source))), seed, arguments.runs}};
  complete(plain, arguments);
  RunCounter counter(arguments.runs);
  const auto work = [&](const std::filesystem::path& folder, const Campaign& stage, const Backlog& backlog,
                        std::int64_t done) { work_off(folder, stage, backlog, arguments, counter, done); };
  const FailureEstimate estimate = estimate_failures(arguments.run.out, plain, work, program_name());
  counter.clear();
  print_warnings(estimate.warnings);
  std::cout << (arguments.run.json ? estimate_document(estimate) : estimate_text(estimate));
  return estimate.errors > 0 ? ExitStatus::other_failure : ExitStatus::success;
}

}  // namespace

void add_estimate_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "estimate", "Estimate a small probability of failure by importance sampling", add_estimate_options,
              estimate_command, chosen);
}

}  // namespace riskway
