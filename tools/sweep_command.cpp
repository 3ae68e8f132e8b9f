#include <fmt/format.h>

#include "sim/campaign/digest.hpp"
#include "sim/campaign/results.hpp"
#include "sim/campaign/slurm.hpp"
#include "sim/campaign/sweep.hpp"
#include "tools/commands.hpp"
#include "tools/progress_bar.hpp"

namespace riskway {
namespace {

SweepOptions sweep_options(const SweepArguments& arguments) {
  return {arguments.workers.jobs, arguments.workers.timeout, named<KeptLogs>(kept_logs_names, arguments.keep),
          programs_of(arguments.run.scenario.programs)};
}

Campaign campaign_of(const SweepArguments& arguments) {
  const ScenarioArguments& source = arguments.run.scenario;
  Campaign campaign;
  campaign.first_seed = load_scenario(source).seed;
  // The files themselves are read first, so that an error names their lines.
  for (const std::string& text : arguments.variations) {
    const Variation& variation = campaign.variations.emplace_back(parse_variation(text));
    std::vector<std::string> overrides = overrides_of(source);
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
                       arguments.array_limit};
  for (const std::string& word : arguments.run.scenario.programs.options()) options.task_command.push_back(word);
  options.task_command.push_back(std::filesystem::absolute(arguments.run.out));
  if (!arguments.partition.empty()) options.sbatch_options.push_back("--partition=" + arguments.partition);
  if (!arguments.time.empty()) options.sbatch_options.push_back("--time=" + arguments.time);
  return options;
}

}  // namespace

ExitStatus sweep_command(const SweepArguments& arguments) {
  pin_named_vector_target(arguments.run.vector_target);
  const std::filesystem::path folder = arguments.run.out;
  const Campaign campaign = open_campaign(folder, campaign_of(arguments));
  const Backlog backlog = find_backlog(folder, campaign, true);
  if (backlog.runs < campaign.runs())
    std::cerr << fmt::format("resuming: {} of {} runs are left\n", backlog.runs, campaign.runs());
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
    run_chunks(folder, campaign, backlog.chunks, options);
  }
  counter.clear();

  const Digest digest = collect_results(folder, campaign, program_name());
  std::cout << (arguments.run.json ? rates_document(campaign, digest)
                                   : rates_text(campaign, digest) + "The report is " +
                                         (folder / campaign_files::report).string() + "\n");
  if (digest.mishaps > 0) return ExitStatus::other_failure;
  return digest.all.passed == campaign.runs() ? ExitStatus::success : ExitStatus::unmet_expectation;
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

}  // namespace riskway
