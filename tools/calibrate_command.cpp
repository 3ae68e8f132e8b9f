#include <fmt/format.h>

#include "sim/calibration/documents.hpp"
#include "tools/commands.hpp"

namespace riskway {
namespace {

ExitStatus hand_over(const CalibrateArguments& arguments, const CalibrationDocuments& documents) {
  write_calibration(arguments.out, documents);
  std::cout << (arguments.json ? documents.json
                               : documents.text + "The JSON and the diagram are in " + arguments.out + ".\n");
  return ExitStatus::success;
}

}  // namespace

ExitStatus calibrate_plans_command(const CalibrateArguments& arguments) {
  std::vector<Scenario> scenarios;
  scenarios.reserve(arguments.files.size());
  for (const std::string& file : arguments.files) {
    const Scenario& scenario = scenarios.emplace_back(read_scenario(file, arguments.overrides));
    if (scenario.planner.kind != process_kind && scenario.prediction.kind == PredictionSettings().kind) continue;
    throw InputError(file +
                     ": replays need the built-in predictor, whose model moves the actors, and a built-in planner");
  }
  prepare_calibration_folder(arguments.out);
  const ClaimOptions options{.plans = arguments.plans,
                             .lowest = arguments.lowest,
                             .contacts = arguments.contacts,
                             .least_replays = arguments.replays,
                             .seed = arguments.seed};
  const std::vector<HeldPlan> plans = collect_plans(scenarios, options);
  if (plans.empty())
    throw InputError("no plan in these scenarios has a risk in the range; give some with people in the way");
  if (std::ssize(plans) < options.plans)
    print_warnings({fmt::format("the runs had only {} plans with suitable risks", plans.size())});
  std::vector<ClaimCheck> checks;
  for (const HeldPlan& plan : plans) {
    std::cerr << fmt::format("replaying plan {} of {}\n", checks.size() + 1, plans.size());
    checks.push_back(check_claim(plan, options));
  }
  return hand_over(arguments, claim_documents(checks));
}

ExitStatus calibrate_maps_command(const CalibrateArguments& arguments) {
  prepare_calibration_folder(arguments.out);
  const auto half = named<Half>(std::array{"both", "first", "second"}, arguments.half);
  std::vector<CoverageCase> cases;
  for (const std::string& file : arguments.files) {
    const std::vector<CoverageCase> more =
        measure_coverage(read_recorded_traffic(file, arguments.overrides), half, arguments.every);
    cases.insert(cases.end(), more.begin(), more.end());
  }
  if (cases.empty()) throw InputError("nobody in these files has a track that lasts over a second");
  return hand_over(arguments, coverage_documents(cases));
}

}  // namespace riskway
