#include <fmt/format.h>

#include <utility>

#include "planner/planner.hpp"
#include "sim/experiments/campaign/aggregate.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/regression/cases.hpp"
#include "sim/formats/extensions.hpp"
#include "sim/formats/read_scenario.hpp"
#include "tools/cli/campaign_options.hpp"
#include "tools/cli/commands/commands.hpp"

namespace riskway {
namespace {

struct SweepArguments : CampaignArguments {
  std::vector<std::string> paths;
  std::int64_t runs = 0;
  std::string sample = "random";
  std::vector<std::string> variations;
};

void add_planner_option(CLI::App& command, SweepArguments& arguments) {
  add_list_option(command, "--planner", arguments.planners, "KIND|NAME=KIND|NAME=COMMAND",
                  "Run with each of these planners; --set NAME:KEY=... and --vary NAME:KEY=... are for that one alone");
  add_list_option(command, "--predictor", arguments.predictors, "NAME=COMMAND",
                  "Give the planner of that name a predictor of its own");
}

void add_sweep_options(CLI::App& command, SweepArguments& arguments) {
  command.add_option("PATH", arguments.paths, "Scenarios, or folders of them: " + scenario_extensions())
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  add_number(
      command, "--runs", arguments.runs, 1, 1e9,
      "Seeds for each scenario, each of which is run with every setting (default for a variation file: all its cases)");
  add_choice(command, "--sample", arguments.sample, "How the parameters get their values",
             {"random", "sobol", "grid", "defaults"});
  add_planner_option(command, arguments);
  add_list_option(command, "--vary", arguments.variations, "KEY=A,B,...",
                  "Run with each of these values, as in planner.kind=ocp,chance");
  add_many_run_options(command, arguments.run, arguments.workers, "The first seed (default: the scenario's)");
  add_campaign_options(command, arguments);
}

void add_sweep_task_options(CLI::App& command, SweepArguments& arguments) {
  command.add_option("DIR", arguments.run.out, "The campaign's folder")->required();
  command.add_option("CHUNK", arguments.chunk, "The chunk's number")->required();
  add_keep_option(command, arguments);
  add_planner_option(command, arguments);
  add_worker_options(command, arguments.workers);
  arguments.workers.jobs = 1;
  add_program_options(command, arguments.run.scenario.programs);
}

/// The planner whose name stands before a colon in "NAME:KEY=...", which is then taken off. An actor's id may have a
/// colon too, but that follows a dot.
NamedPlanner* take_scope(std::string& text, std::vector<NamedPlanner>& all) {
  const std::size_t colon = text.find(':');
  if (all.empty() || colon >= text.find('=')) return nullptr;
  const std::string name = text.substr(0, colon);
  const auto found = std::ranges::find(all, name, &NamedPlanner::name);
  if (found == all.end() && name.find('.') != std::string::npos) return nullptr;
  if (found == all.end())
    throw InputError(fmt::format("{}: no --planner has the name {}", quoted_input(text), quoted_input(name)));
  text.erase(0, colon + 1);
  return &*found;
}

Variation variation_of(std::string text, std::vector<NamedPlanner>& all) {
  const NamedPlanner* only = take_scope(text, all);
  Variation variation = parse_variation(text);
  if (!all.empty() && variation.key == "planner.kind") throw InputError("give either --planner or --vary planner.kind");
  if (only != nullptr) variation.planners = {only->name};
  // A built-in planner reads no options, so it would only repeat its runs.
  for (const NamedPlanner& planner : all) {
    const std::string& choice = planner.overrides.front();
    const bool reads_options = !planners().is_built_in(choice.substr(choice.find('=') + 1));
    if (only == nullptr && reads_options && variation.key.starts_with("planner.options"))
      variation.planners.push_back(planner.name);
  }
  if (!all.empty() && variation.planners.empty() && variation.key.starts_with("planner.options"))
    throw InputError("--vary " + quoted_input(variation.key) +
                     ": no built-in planner reads options; add one of yours with --planner");
  return variation;
}

std::vector<std::filesystem::path> scenario_files(const SweepArguments& arguments) {
  if (arguments.paths.size() == 1 && !std::filesystem::is_directory(arguments.paths.front()))
    return {arguments.paths.front()};
  const FoundCases found = find_cases(arguments.paths, true);
  print_warnings(found.warnings);
  return found.files;
}

Campaign campaign_of(const SweepArguments& arguments) {
  Campaign campaign;
  campaign.sampling = named<Sampling>(sampling_names, arguments.sample);
  campaign.planners = named_planners(arguments);
  ScenarioArguments source = arguments.run.scenario;
  for (std::string text : std::exchange(source.overrides, {})) {
    NamedPlanner* only = take_scope(text, campaign.planners);
    (only != nullptr ? only->overrides : source.overrides).push_back(text);
  }
  for (const std::string& text : arguments.variations)
    campaign.variations.push_back(variation_of(text, campaign.planners));
  for (const std::filesystem::path& file : scenario_files(arguments)) {
    source.file = file;
    // The files themselves are read first, so that an error names their lines.
    ScenarioArguments first = at_first_case(source);
    std::ranges::copy(campaign.setting(0).overrides(), std::back_inserter(first.overrides));
    campaign.scenarios.push_back(
        {ScenarioText::flattened(file, overrides_of(source)), load_scenario(first).seed, arguments.runs});
  }
  complete(campaign, arguments);
  return campaign;
}

ExitStatus sweep_command(const SweepArguments& arguments) {
  pin_named_vector_target(arguments.run.vector_target);
  const std::filesystem::path folder = arguments.run.out;
  const Campaign campaign = open_campaign(folder, campaign_of(arguments), [](const std::filesystem::path& aside) {
    print_warnings({"the folder's earlier campaign had no results from a program, and is now in " + aside.string()});
  });
  const Backlog backlog = find_backlog(folder, campaign, true);
  if (backlog.runs < campaign.runs_to_do())
    std::cerr << fmt::format("resuming: {} of {} runs are left\n", backlog.runs, campaign.runs_to_do());
  RunCounter counter(backlog.runs);
  work_off(folder, campaign, backlog, arguments, counter);
  counter.clear();

  const Aggregate aggregate = collect_results(folder, campaign, program_name());
  print_warnings(aggregate.warnings);
  std::cout << (arguments.run.json ? rates_document(campaign, aggregate)
                                   : rates_text(campaign, aggregate) + "The report is " +
                                         (folder / campaign_files::report).string() + "\n");
  if (aggregate.errors > 0) return ExitStatus::other_failure;
  return aggregate.all.passed == campaign.runs_to_do() ? ExitStatus::success : ExitStatus::unmet_expectation;
}

ExitStatus sweep_task_command(const SweepArguments& arguments) {
  const Campaign campaign = read_campaign(arguments.run.out);
  const std::int64_t chunk = arguments.chunk.value_or(-1);
  if (chunk < 0 || chunk >= campaign.chunks())
    throw InputError(fmt::format("the campaign has the chunks 0 to {}", campaign.chunks() - 1));
  const auto commands = [](const NamedPlanner& planner) { return std::pair(planner.command, planner.predictor); };
  if (arguments.run.scenario.programs.options() != campaign.program_options ||
      !std::ranges::equal(named_planners(arguments), campaign.planners, {}, commands, commands))
    throw InputError("the campaign was started with other programs");
  run_chunks(arguments.run.out, campaign, std::span(&chunk, 1), sweep_options(arguments));
  return ExitStatus::success;
}

}  // namespace

void add_sweep_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "sweep", "Run scenarios over seeds, parameters, planners and settings", add_sweep_options,
              sweep_command, chosen);
  // For the tasks of a job array; an empty group hides it from the help.
  add_command(app, "sweep-task", "Do one chunk of a campaign", add_sweep_task_options, sweep_task_command, chosen)
      ->group("");
}

}  // namespace riskway
