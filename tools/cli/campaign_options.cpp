#include "tools/cli/campaign_options.hpp"

#include <fmt/format.h>

#include <utility>

#include "planner/planner.hpp"
#include "sim/experiments/campaign/slurm.hpp"
#include "sim/external/command_line.hpp"

namespace riskway {
namespace {

NamedPlanner named_planner(const std::string& text) {
  const std::size_t equals = text.find('=');
  const std::string name = text.substr(0, equals);
  const std::string what = equals == std::string::npos ? name : text.substr(equals + 1);
  const std::vector<std::string> kinds = planners().names();
  if (name.empty() || name.find(':') != std::string::npos || words_of_command(what).empty())
    throw InputError(fmt::format("--planner {}: write it as KIND, NAME=KIND or NAME=COMMAND, with no colon in the name",
                                 quoted_input(text)));
  if (std::ranges::count(kinds, what) > 0) return {name, "", {"planner.kind=" + what}};
  if (equals == std::string::npos)
    throw InputError("--planner: " + unknown_name("planner", name, kinds) +
                     " A program needs a name, as in --planner 'mine=python3 mine.py'");
  return {name, what, {fmt::format("planner.kind={}", process_kind)}};
}

void give_predictor(const std::string& text, std::vector<NamedPlanner>& all) {
  const std::size_t equals = text.find('=');
  const auto planner = std::ranges::find(all, text.substr(0, equals), &NamedPlanner::name);
  if (equals == std::string::npos || planner == all.end() || words_of_command(text.substr(equals + 1)).empty())
    throw InputError(
        fmt::format("--predictor {}: write it as NAME=COMMAND, with the name of a --planner", quoted_input(text)));
  if (!planner->predictor.empty()) throw InputError("--predictor names " + quoted_input(planner->name) + " twice");
  planner->predictor = text.substr(equals + 1);
  planner->overrides.push_back(fmt::format("prediction.kind={}", process_kind));
}

SlurmOptions slurm_options(const std::filesystem::path& folder, const CampaignArguments& arguments) {
  SlurmOptions options{{program_path(), "sweep-task", "--keep", arguments.keep, "--timeout",
                        fmt::format("{}", arguments.workers.timeout)},
                       arguments.sbatch,
                       arguments.array_limit,
                       arguments.throttle};
  for (const std::string& word : arguments.run.scenario.programs.options()) options.task_command.push_back(word);
  for (const std::string& planner : arguments.planners) options.task_command.push_back("--planner=" + planner);
  for (const std::string& predictor : arguments.predictors) options.task_command.push_back("--predictor=" + predictor);
  options.task_command.push_back(absolute(folder));
  if (!arguments.partition.empty()) options.sbatch_options.push_back("--partition=" + arguments.partition);
  if (!arguments.time.empty()) options.sbatch_options.push_back("--time=" + arguments.time);
  return options;
}

}  // namespace

void add_keep_option(CLI::App& command, CampaignArguments& arguments) {
  add_choice(command, "--keep", arguments.keep, "Whose folders to keep, under runs/", {"failures", "all", "none"});
}

void add_campaign_options(CLI::App& command, CampaignArguments& arguments) {
  command.add_option("--out", arguments.run.out, "The campaign's folder; the same command resumes there")
      ->type_name("DIR")
      ->required();
  add_keep_option(command, arguments);
  add_number(command, "--chunk", arguments.chunk, 1, 1e4,
             "Runs in a task and in a file (default: a fiftieth, from 10 to 1000)");
  CLI::Option* slurm =
      command.add_flag("--slurm", arguments.slurm, "Submit the runs as Slurm job arrays, and wait for them");
  command.add_option("--partition", arguments.partition, "For sbatch")->type_name("NAME")->needs(slurm);
  command.add_option("--time", arguments.time, "For sbatch: the limit of one task")->type_name("LIMIT")->needs(slurm);
  add_list_option(command, "--sbatch", arguments.sbatch, "OPTION",
                  "Any other option for it, as in --sbatch=--account=lab");
  command.get_option("--sbatch")->needs(slurm);
  add_number(command, "--throttle", arguments.throttle, 1, 1e6, "Tasks that may run at a time (default: no limit)")
      ->needs(slurm);
  add_number(command, "--array-limit", arguments.array_limit, 1, 1e4, "Tasks in one array, if the cluster allows")
      ->capture_default_str();
}

std::vector<NamedPlanner> named_planners(const CampaignArguments& arguments) {
  if (!arguments.planners.empty() && !arguments.run.scenario.programs.planner.empty())
    throw InputError("with --planner, give a program as --planner 'NAME=COMMAND', not as --planner-command");
  std::vector<NamedPlanner> all;
  for (const std::string& text : arguments.planners) {
    NamedPlanner planner = named_planner(text);
    if (std::ranges::count(all, planner.name, &NamedPlanner::name) > 0)
      throw InputError("--planner names " + quoted_input(planner.name) + " twice");
    all.push_back(std::move(planner));
  }
  if (!arguments.predictors.empty() && !arguments.run.scenario.programs.predictor.empty())
    throw InputError("give either --predictor-command for all planners, or --predictor for each");
  for (const std::string& text : arguments.predictors) give_predictor(text, all);
  return all;
}

SweepOptions sweep_options(const CampaignArguments& arguments) {
  SweepOptions options{arguments.workers.jobs,
                       arguments.workers.timeout,
                       named<KeptLogs>(kept_logs_names, arguments.keep),
                       {programs_of(arguments.run.scenario.programs)}};
  for (const NamedPlanner& planner : named_planners(arguments)) {
    if (!planner.command.empty()) options.programs.planners[planner.name] = words_of_command(planner.command);
    if (!planner.predictor.empty()) options.programs.predictors[planner.name] = words_of_command(planner.predictor);
  }
  return options;
}

void complete(Campaign& campaign, const CampaignArguments& arguments) {
  campaign.program_options = arguments.run.scenario.programs.options();
  if (lower_case(arguments.run.vector_target) != "auto")
    campaign.vector_target = lower_case(arguments.run.vector_target);
  complete(campaign, sweep_options(arguments).programs);
  campaign.chunk_size = arguments.chunk.value_or(std::clamp<std::int64_t>(campaign.runs() / 50, 10, 1000));
}

void work_off(const std::filesystem::path& folder, const Campaign& campaign, const Backlog& backlog,
              const CampaignArguments& arguments, RunCounter& counter, std::int64_t done_before) {
  const auto on_progress = [&](std::int64_t done) { counter.show(done_before + done); };
  if (arguments.slurm) {
    SlurmOptions options = slurm_options(folder, arguments);
    options.on_progress = on_progress;
    options.on_message = [&](const std::string& message) {
      counter.clear();
      std::cerr << message << '\n';
    };
    run_on_slurm(folder, campaign, options);
  } else if (backlog.runs > 0) {
    SweepOptions options = sweep_options(arguments);
    options.on_progress = on_progress;
    bool has_told = done_before > 0;
    options.on_error = [&](std::int64_t run, const std::string& problems) {
      if (std::exchange(has_told, true)) return;
      counter.clear();
      print_warnings({fmt::format("run {} has no result: {}", run, problems)});
    };
    run_chunks(folder, campaign, backlog.chunks, options);
  }
}

}  // namespace riskway
