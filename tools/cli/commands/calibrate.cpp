#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <set>

#include "planner/audit/auditor.hpp"
#include "sim/experiments/calibration/documents.hpp"
#include "sim/experiments/regression/cases.hpp"
#include "sim/external/programs.hpp"
#include "sim/formats/recorded_traffic.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct CalibrateArguments {
  std::vector<std::string> files;
  ScenarioArguments source;
  std::string out = "runs/calibration";
  bool json = false;
  int plans = 30;
  int contacts = 400;
  int replays = 20'000;
  double lowest = 0.002;
  std::uint32_t seed = 1;
  std::string half = "both";
  double every = 1;
  double plan_every = 0.3;
};

void add_calibrate_options(CLI::App& command, CalibrateArguments& arguments, const std::string& files_help,
                           const std::string& out_help = "Gets calibration.json and reliability.svg") {
  command.add_option("FILE", arguments.files, files_help)
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--out", arguments.out, out_help)->type_name("DIR")->capture_default_str();
  add_set_option(command, arguments.source.overrides);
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

void add_moment_options(CLI::App& command, CalibrateArguments& arguments) {
  add_choice(command, "--half", arguments.half, "Of each file's road users, in the order in which they appear",
             {"both", "first", "second", "odd", "even"});
  add_number(command, "--every", arguments.every, 0.01, 1e4, "Seconds between two predictions of an actor")
      ->capture_default_str();
}

void add_calibrate_maps_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments, "Recordings, or scenarios with recorded traffic");
  add_moment_options(command, arguments);
  add_program_options(command, arguments.source.programs);
  command.remove_option(command.get_option("--planner-command"));
}

void add_calibrate_fit_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments, "Recordings, or scenarios with recorded traffic",
                        "Gets prediction.toml and fit.json");
  add_moment_options(command, arguments);
}

void add_calibrate_claims_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments,
                        "Scenarios with recorded traffic, or folders of them, as riskway episodes writes");
  add_number(command, "--every", arguments.plan_every, 0.001, 1e4, "Seconds between two plans that are checked")
      ->capture_default_str();
  add_program_options(command, arguments.source.programs);
}

void warn_unless_halved(const CalibrateArguments& arguments, const Scenario& scenario, bool& has_warned) {
  if (arguments.half == "both" || recorded_actors(scenario, Half::both).size() != 1 || std::exchange(has_warned, true))
    return;
  print_warnings({"--half parts each file's road users, and a file has only one; name half of such files instead"});
}

Half half_of(const CalibrateArguments& arguments) {
  return named<Half>(std::array{"both", "first", "second", "odd", "even"}, arguments.half);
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
    const Scenario& scenario = scenarios.emplace_back(read_scenario(file, arguments.source.overrides));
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
  std::vector<std::vector<CoverageCase>> cases;
  bool has_warned = false;
  for (const std::string& file : arguments.files) {
    Scenario scenario = read_recorded_traffic(file, overrides_of(arguments.source));
    scenario.planner.kind = PlannerSettings().kind;  // nothing is planned
    give_programs(scenario, programs_of(arguments.source.programs));
    print_warnings(scenario.warnings);
    warn_unless_halved(arguments, scenario, has_warned);
    std::ranges::move(measure_coverage(scenario, half_of(arguments), arguments.every), std::back_inserter(cases));
  }
  if (cases.empty()) print_warnings({"no track in these files lasts long enough to be checked"});
  return hand_over(arguments, coverage_documents(cases));
}

ExitStatus calibrate_fit_command(const CalibrateArguments& arguments) {
  prepare_fit_folder(arguments.out);
  std::array<std::vector<FitCase>, actor_type_count> cases;
  std::array<int, actor_type_count> actors{};
  MotionModels models;
  bool has_warned = false;
  for (int number = 0; number < std::ssize(arguments.files); ++number) {
    const Scenario scenario = read_recorded_traffic(arguments.files[number], arguments.source.overrides);
    print_warnings(scenario.warnings);
    warn_unless_halved(arguments, scenario, has_warned);
    if (number == 0) models = scenario.prediction.models;
    for (std::vector<FitCase>& own : fit_cases(scenario, models, half_of(arguments), arguments.every)) {
      const auto type = static_cast<std::size_t>(own.front().actor.type);
      ++actors.at(type);
      for (FitCase& one : own) std::tie(one.actor_number, one.file_number) = std::pair(actors.at(type), number);
      std::ranges::move(own, std::back_inserter(cases.at(type)));
    }
  }
  std::vector<ModelFit> fits;
  for (std::size_t type = 0; type < cases.size(); ++type) {
    if (actors.at(type) >= fewest_fitted_actors) {
      fits.push_back(fit_motion_model(cases.at(type), models.at(type)));
    } else if (actors.at(type) > 0) {
      print_warnings({fmt::format("the type {} is not fitted, as it has only {} actors", actor_type_names.at(type),
                                  actors.at(type))});
    }
  }
  if (fits.empty())
    throw InputError(
        fmt::format("a fit needs {} actors of one type whose tracks last over a second", fewest_fitted_actors));
  const FitDocuments documents = fit_documents(fits);
  write_fit(arguments.out, documents);
  std::cout << (arguments.json ? documents.json
                               : fmt::format("{}\nUse the models with: --set prediction.file={}/prediction.toml\n",
                                             documents.text, arguments.out));
  return ExitStatus::success;
}

Scenario read_claiming_scenario(const std::filesystem::path& file, const ScenarioArguments& source) {
  const std::vector<std::string> overrides = overrides_of(source);
  if (recording_text(file, overrides))
    throw InputError(file.string() + ": this has no ego; make scenarios from it with riskway episodes");
  Scenario scenario = read_scenario(file, overrides);
  if (audit_samples_for(scenario.planner) == 0)
    throw InputError(file.string() + ": there are no claims while planner.audit_samples is 0");
  if (!scenario.recording && recorded_actors(scenario, Half::both).empty())
    throw InputError(file.string() + ": nobody in it has a recorded track");
  give_programs(scenario, programs_of(source.programs));
  return scenario;
}

ExitStatus calibrate_claims_command(const CalibrateArguments& arguments) {
  const auto [files, warnings] = find_cases(arguments.files);
  print_warnings(warnings);
  std::set<std::string> said;
  for (const std::filesystem::path& file : files) {
    for (const std::string& warning : read_claiming_scenario(file, arguments.source).warnings) {
      if (said.insert(warning).second) print_warnings({warning});
    }
  }
  prepare_calibration_folder(arguments.out);
  std::vector<ClaimedRun> runs(files.size());
  tbb::parallel_for(
      std::size_t{0}, runs.size(),
      [&, paths = std::span(files)](std::size_t k) {
        runs[k] = claims_of_run(read_claiming_scenario(paths[k], arguments.source), arguments.plan_every);
      },
      tbb::simple_partitioner());
  return hand_over(arguments, recorded_claim_documents(runs));
}

}  // namespace

void add_calibrate_command(CLI::App& app, Runnable& chosen) {
  CLI::App& calibrate =
      *app.add_subcommand("calibrate", "Fit the prediction, and check the claimed risks against what happens")
           ->require_subcommand(1);
  add_command(calibrate, "plans", "Replay fixed plans, and compare their audits with the contacts",
              add_calibrate_plans_options, calibrate_plans_command, chosen);
  add_command(calibrate, "maps", "Count how often recorded road users are in the maps' regions",
              add_calibrate_maps_options, calibrate_maps_command, chosen);
  add_command(calibrate, "fit", "Fit the motion models to recorded road users", add_calibrate_fit_options,
              calibrate_fit_command, chosen);
  add_command(calibrate, "claims",
              "Run among recorded road users, and compare the plans' audits with what those then did",
              add_calibrate_claims_options, calibrate_claims_command, chosen);
}

}  // namespace riskway
