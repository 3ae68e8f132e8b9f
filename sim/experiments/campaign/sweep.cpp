#include "sim/experiments/campaign/sweep.hpp"

#include <fmt/format.h>

#include <deque>
#include <memory>

#include "riskmap/vector_target.hpp"
#include "sim/base/file_lock.hpp"
#include "sim/experiments/campaign/trial.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/programs.hpp"
#include "sim/log/run_folder.hpp"

namespace riskway {
namespace {

std::deque<std::int64_t> missing_in(const std::filesystem::path& folder, const Campaign& campaign, std::int64_t chunk,
                                    bool errors_too) {
  const std::map<std::int64_t, Row> rows = read_chunk(folder, campaign, chunk);
  std::deque<std::int64_t> missing;
  for (std::int64_t run = chunk * campaign.chunk_size;
       run < std::min(campaign.runs(), (chunk + 1) * campaign.chunk_size); ++run) {
    if (rows.contains(run) ? errors_too && !is_settled(rows.at(run)) : !campaign.is_left_out(run))
      missing.push_back(run);
  }
  return missing;
}

/// A draw that leaves a parameter without a value gives none. The run then draws again, and is refused with the reason.
std::vector<Parameter> parameters_if_valid(const Campaign& campaign, std::int64_t run) {
  try {
    return campaign.parameters_of(run);
  } catch (const InputError&) {
    return {};
  }
}

std::vector<std::string> overrides_of(const Campaign& campaign, std::int64_t run,
                                      std::span<const Parameter> parameters) {
  const CampaignScenario& scenario = campaign.scenario_of(run);
  std::vector<std::string> overrides = campaign.setting_of(run).overrides();
  for (std::string& value : fixing(parameters)) overrides.push_back(std::move(value));
  if (scenario.variation_file)
    overrides.push_back(VariationFile::choice_of(scenario.combination_of(campaign.place_of(run).case_number)));
  return overrides;
}

/// Those that are not a scenario's own.
std::vector<std::string> common_files(const Campaign& campaign) {
  FileHashes rest = campaign.files;
  for (const CampaignScenario& scenario : campaign.scenarios) {
    for (const std::string& file : scenario.files) rest.erase(file);
  }
  std::vector<std::string> paths;
  paths.reserve(rest.size());
  for (const auto& entry : rest) paths.push_back(entry.first);
  return paths;
}

Row row_of(const Campaign& campaign, std::int64_t run, const Row& trial) {
  const CampaignScenario& scenario = campaign.scenario_of(run);
  const CampaignSetting setting = campaign.setting_of(run);
  Row row{{"run", run}, {"seed", campaign.seed_of(run)}};
  if (setting.planner != nullptr) row["planner"] = setting.planner->name;
  for (const std::string& value : setting.varied) {
    row["vary." + value.substr(0, value.find('='))] = value.substr(value.find('=') + 1);
  }
  for (const Parameter& parameter : parameters_if_valid(campaign, run))
    row["parameters." + parameter.name] = parameter.value;
  if (scenario.variation_file) {
    row["case"] = scenario.combination_of(campaign.place_of(run).case_number);
    for (const auto& [name, value] : scenario.variation_file->values_of(row["case"])) {
      const Json number = Json::parse(value, nullptr, false);
      if (!row.contains("parameters." + name)) row["parameters." + name] = number.is_number() ? number : Json(value);
    }
  }
  row.update(trial);
  const bool are_drawn =
      !scenario.spread.empty() && campaign.sampling != Sampling::grid && campaign.sampling != Sampling::defaults;
  if (are_drawn || (scenario.variation_file && scenario.variation_file->is_stochastic())) row["is_random"] = true;
  for (const char* known : {"format", "scenario"}) row.erase(known);
  return row;
}

}  // namespace

Backlog find_backlog(const std::filesystem::path& folder, const Campaign& campaign, bool errors_too) {
  Backlog backlog;
  for (std::int64_t chunk = 0; chunk < campaign.chunks(); ++chunk) {
    const std::int64_t missing = std::ssize(missing_in(folder, campaign, chunk, errors_too));
    if (missing > 0) backlog.chunks.push_back(chunk);
    backlog.runs += missing;
  }
  return backlog;
}

void run_chunks(const std::filesystem::path& folder, const Campaign& campaign, std::span<const std::int64_t> chunks,
                const SweepOptions& options) {
  try {
    pin_vector_target(campaign.vector_target);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("this machine cannot run the campaign: {}", error.what()));
  }
  if (campaign.version != RISKWAY_VERSION) {
    throw InputError(
        fmt::format("the campaign is from version {} of riskway, which gives other results", campaign.version));
  }
  const FileLock at_work(folder / campaign_files::chunks, FileLock::Mode::shared);
  FileWatch watch(campaign.files);
  const std::vector<std::string> common = common_files(campaign);
  const auto check_files = [&](std::span<const std::string> paths) {
    if (const auto change = watch.change_in(paths)) {
      throw InputError(fmt::format(
          "{} since the campaign began, and its rows would be mixed; restore it, or choose another folder", *change));
    }
  };
  check_files(common);
  const auto log_of = [&](std::int64_t run) { return folder / campaign_files::logs / std::to_string(run); };
  std::shared_ptr<ChunkWriter> writer;
  std::deque<std::int64_t> waiting;
  std::map<std::size_t, std::pair<std::int64_t, std::shared_ptr<ChunkWriter>>> running;  // by job
  std::size_t started = 0;
  std::int64_t done = 0;

  const auto next = [&]() -> std::optional<Job> {
    for (; waiting.empty() && !chunks.empty(); chunks = chunks.subspan(1)) {
      writer = std::make_shared<ChunkWriter>(folder, chunks.front());
      waiting = missing_in(folder, campaign, chunks.front(), true);
    }
    if (waiting.empty()) return std::nullopt;
    const std::int64_t run = waiting.front();
    waiting.pop_front();
    running[started++] = {run, writer};
    const auto read = [&, run] { return scenario_of_run(campaign, run, options.programs); };
    return trial_job(read, options.logs == KeptLogs::none ? "" : log_of(run));
  };
  const auto on_end = [&](std::size_t job, const JobEnd& end) {
    const auto [run, its_writer] = std::move(running.extract(job).mapped());
    check_files(common);
    check_files(campaign.scenario_of(run).files);
    const Row row = row_of(campaign, run, trial_row(end));
    if (is_error(row) && options.on_error) options.on_error(run, row.at("problems"));
    if (options.logs == KeptLogs::failures && row.at("passed") == true) remove_run(log_of(run));
    its_writer->add(row);
    if (options.on_progress) options.on_progress(++done);
  };
  run_jobs({next, on_end}, options.jobs, options.timeout);
}

Scenario scenario_of_run(const Campaign& campaign, std::int64_t run, const CampaignPrograms& programs) {
  std::vector<std::string> overrides = overrides_of(campaign, run, campaign.parameters_of(run));
  overrides.push_back(fmt::format("seed={}", campaign.seed_of(run)));
  Scenario scenario = campaign.scenario_of(run).text.read(overrides);
  give_programs(scenario, campaign.setting_of(run).programs(programs));
  return scenario;
}

std::string repeating_command(const Campaign& campaign, std::int64_t run, const std::string& program) {
  std::vector<std::string> words{program, "run", campaign.scenario_of(run).text.file.string(), "--seed",
                                 std::to_string(campaign.seed_of(run))};
  for (const std::string& value : overrides_of(campaign, run, parameters_if_valid(campaign, run))) {
    words.insert(words.end(), {"--set", value});
  }
  words.insert(words.end(), {"--vector-target", campaign.vector_target});
  words.insert(words.end(), campaign.program_options.begin(), campaign.program_options.end());
  if (const NamedPlanner* planner = campaign.setting_of(run).planner; planner != nullptr) {
    if (!planner->command.empty()) words.insert(words.end(), {"--planner-command", planner->command});
    if (!planner->predictor.empty()) words.insert(words.end(), {"--predictor-command", planner->predictor});
  }
  return shell_command(words);
}

}  // namespace riskway
