#include <utility>

#include <fmt/format.h>

#include "sim/experiments/campaign/aggregate.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/campaign/slurm.hpp"
#include "sim/experiments/campaign/sweep.hpp"
#include "sim/formats/read_scenario.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"
#include "tools/cli/progress_bar.hpp"

namespace riskway {
namespace {

struct SweepArguments {
  RunArguments run;
  WorkerArguments workers;
  std::int64_t runs = 0;
  std::string sample = "random";
  std::vector<std::string> variations;
  std::string keep = "failures";
  std::optional<std::int64_t> chunk;
  bool slurm = false;
  std::string partition;
  std::string time;
  std::vector<std::string> sbatch;
  std::int64_t array_limit = 1000;
  std::optional<std::int64_t> throttle;
};

void add_keep_option(CLI::App& command, SweepArguments& arguments) {
  add_choice(command, "--keep", arguments.keep, "Whose folders to keep, under runs/", {"failures", "all", "none"});
}

void add_sweep_options(CLI::App& command, SweepArguments& arguments) {
  add_number(command, "--runs", arguments.runs, 1, 1e9,
             "Seeds, each of which is run with every varied setting (default for a variation file: all its cases)");
  command.add_option("--out", arguments.run.out, "The campaign's folder; the same command resumes there")
      ->type_name("DIR")
      ->required();
  add_choice(command, "--sample", arguments.sample, "How the parameters get their values",
             {"random", "sobol", "grid", "defaults"});
  add_list_option(command, "--vary", arguments.variations, "KEY=A,B,...",
                  "Run with each of these values, as in planner.kind=ocp,chance");
  add_keep_option(command, arguments);
  add_many_run_options(command, arguments.run, arguments.workers, "The first seed (default: the scenario's)");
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

void add_sweep_task_options(CLI::App& command, SweepArguments& arguments) {
  command.add_option("DIR", arguments.run.out, "The campaign's folder")->required();
  command.add_option("CHUNK", arguments.chunk, "The chunk's number")->required();
  add_keep_option(command, arguments);
  add_worker_options(command, arguments.workers);
  arguments.workers.jobs = 1;
  add_program_options(command, arguments.run.scenario.programs);
}

SweepOptions sweep_options(const SweepArguments& arguments) {
  return {arguments.workers.jobs, arguments.workers.timeout, named<KeptLogs>(kept_logs_names, arguments.keep),
          programs_of(arguments.run.scenario.programs)};
}

Campaign campaign_of(const SweepArguments& arguments) {
  const ScenarioArguments& source = arguments.run.scenario;
  const ScenarioArguments first = at_first_case(source);
  Campaign campaign;
  campaign.first_seed = load_scenario(first).seed;
  // The files themselves are read first, so that an error names their lines.
  for (const std::string& text : arguments.variations) {
    const Variation& variation = campaign.variations.emplace_back(parse_variation(text));
    std::vector<std::string> overrides = overrides_of(first);
    overrides.push_back(variation.key + "=" + variation.values.front());
    read_scenario(source.file, overrides);
  }
  campaign.scenario = ScenarioText::flattened(source.file, overrides_of(source));
  campaign.cases = arguments.runs;
  campaign.sampling = named<Sampling>(sampling_names, arguments.sample);
  campaign.program_options = source.programs.options();
  if (lower_case(arguments.run.vector_target) != "auto")
    campaign.vector_target = lower_case(arguments.run.vector_target);
  complete(campaign, programs_of(source.programs));
  campaign.chunk_size = arguments.chunk.value_or(std::clamp<std::int64_t>(campaign.runs() / 50, 10, 1000));
  return campaign;
}

SlurmOptions slurm_options(const SweepArguments& arguments) {
  SlurmOptions options{{program_path(), "sweep-task", "--keep", arguments.keep, "--timeout",
                        fmt::format("{}", arguments.workers.timeout)},
                       arguments.sbatch,
                       arguments.array_limit,
                       arguments.throttle};
  for (const std::string& word : arguments.run.scenario.programs.options()) options.task_command.push_back(word);
  options.task_command.push_back(std::filesystem::absolute(arguments.run.out));
  if (!arguments.partition.empty()) options.sbatch_options.push_back("--partition=" + arguments.partition);
  if (!arguments.time.empty()) options.sbatch_options.push_back("--time=" + arguments.time);
  return options;
}

ExitStatus sweep_command(const SweepArguments& arguments) {
  pin_named_vector_target(arguments.run.vector_target);
  const std::filesystem::path folder = arguments.run.out;
  const Campaign campaign = open_campaign(folder, campaign_of(arguments), [](const std::filesystem::path& aside) {
    print_warnings({"the folder's earlier campaign had no results, and is now in " + aside.string()});
  });
  const Backlog backlog = find_backlog(folder, campaign, true);
  if (backlog.runs < campaign.runs_to_do())
    std::cerr << fmt::format("resuming: {} of {} runs are left\n", backlog.runs, campaign.runs_to_do());
  RunCounter counter(backlog.runs);
  const auto on_progress = [&](std::int64_t done) { counter.show(done); };
  if (arguments.slurm) {
    SlurmOptions options = slurm_options(arguments);
    options.on_progress = on_progress;
    options.on_message = [&](const std::string& message) {
      counter.clear();
      std::cerr << message << '\n';
    };
    run_on_slurm(folder, campaign, options);
  } else if (backlog.runs > 0) {
    SweepOptions options = sweep_options(arguments);
    options.on_progress = on_progress;
    bool has_told = false;
    options.on_error = [&](std::int64_t run, const std::string& problems) {
      if (std::exchange(has_told, true)) return;
      counter.clear();
      print_warnings({fmt::format("run {} has no result: {}", run, problems)});
    };
    run_chunks(folder, campaign, backlog.chunks, options);
  }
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
  if (arguments.run.scenario.programs.options() != campaign.program_options)
    throw InputError("the campaign was started with other programs");
  run_chunks(arguments.run.out, campaign, std::span(&chunk, 1), sweep_options(arguments));
  return ExitStatus::success;
}

}  // namespace

void add_sweep_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "sweep", "Run a scenario over seeds, parameters and settings", add_sweep_options, sweep_command,
              chosen);
  // For the tasks of a job array; an empty group hides it from the help.
  add_command(app, "sweep-task", "Do one chunk of a campaign", add_sweep_task_options, sweep_task_command, chosen)
      ->group("");
}

}  // namespace riskway
