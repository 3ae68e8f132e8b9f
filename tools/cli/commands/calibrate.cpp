#include <fmt/format.h>

#include "sim/experiments/calibration/documents.hpp"
#include "sim/formats/read_scenario.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct CalibrateArguments {
  std::vector<std::string> files;
  std::vector<std::string> overrides;
  std::string out = "runs/calibration";
  bool json = false;
  int plans = 30;
  int contacts = 400;
  int replays = 20'000;
  double lowest = 0.002;
  std::uint32_t seed = 1;
  std::string half = "both";
  double every = 1;
};

void add_calibrate_options(CLI::App& command, CalibrateArguments& arguments, const std::string& files_help) {
  command.add_option("FILE", arguments.files, files_help)
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--out", arguments.out, "Gets calibration.json and reliability.svg")
      ->type_name("DIR")
      ->capture_default_str();
  add_set_option(command, arguments.overrides);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

void add_calibrate_plans_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments, "Scenarios to take plans from");
  add_number(command, "--plans", arguments.plans, 1, 1000, "How many to check")->capture_default_str();
  add_number(command, "--lowest", arguments.lowest, 1e-4, 0.4, "Their risks span from this to 0.5")
      ->capture_default_str();
  add_number(command, "--contacts", arguments.contacts, 1, 1e6, "Replay each until this many are expected")
      ->capture_default_str();
  add_number(command, "--replays", arguments.replays, 1, 1e9, "And at least this often")->capture_default_str();
  command.add_option("--seed", arguments.seed, "Of the first run")->type_name("N")->capture_default_str();
}

void add_calibrate_maps_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments, "Recordings, or scenarios with recorded traffic");
  add_choice(command, "--half", arguments.half, "Of each file's road users, in the order in which they appear",
             {"both", "first", "second"});
  add_number(command, "--every", arguments.every, 0.01, 1e4, "Seconds between two predictions of an actor")
      ->capture_default_str();
}

ExitStatus hand_over(const CalibrateArguments& arguments, const CalibrationDocuments& documents) {
  write_calibration(arguments.out, documents);
  std::cout << (arguments.json ? documents.json
                               : documents.text + "The JSON and the diagram are in " + arguments.out + ".\n");
  return ExitStatus::success;
}

ExitStatus calibrate_plans_command(const CalibrateArguments& arguments) {
  std::vector<Scenario> scenarios;
  scenarios.reserve(arguments.files.size());
  for (const std::string& file : arguments.files) {
    const Scenario& scenario = scenarios.emplace_back(read_scenario(file, arguments.overrides));
    print_warnings(scenario.warnings);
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
  const std::vector<FixedPlan> plans = collect_plans(scenarios, options);
  if (plans.empty())
    throw InputError("no plan in these scenarios has a risk in the range; give some with people in the way");
  if (std::ssize(plans) < options.plans)
    print_warnings({fmt::format("the runs had only {} plans with suitable risks", plans.size())});
  std::vector<ClaimCheck> checks;
  for (const FixedPlan& plan : plans) {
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
    const Scenario scenario = read_recorded_traffic(file, arguments.overrides);
    print_warnings(scenario.warnings);
    const std::vector<CoverageCase> more = measure_coverage(scenario, half, arguments.every);
    cases.insert(cases.end(), more.begin(), more.end());
  }
  if (cases.empty()) throw InputError("nobody in these files has a track that lasts over a second");
  return hand_over(arguments, coverage_documents(cases));
}

}  // namespace

void add_calibrate_command(CLI::App& app, Runnable& chosen) {
  CLI::App& calibrate =
      *app.add_subcommand("calibrate", "Check the claimed risks against what happens")->require_subcommand(1);
  add_command(calibrate, "plans", "Replay fixed plans, and compare their audits with the contacts",
              add_calibrate_plans_options, calibrate_plans_command, chosen);
  add_command(calibrate, "maps", "Count how often recorded road users are in the maps' regions",
              add_calibrate_maps_options, calibrate_maps_command, chosen);
}

}  // namespace riskway
