#include "sim/experiments/rare_events/estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/results.hpp"

namespace riskway {
namespace {

constexpr std::string_view estimate_file = "estimate.json";

std::filesystem::path stage_folder(const std::filesystem::path& folder, std::size_t stage) {
  return folder / fmt::format("stage-{}", stage + 1);
}

void check_folder_is_ours(const std::filesystem::path& folder) {
  if (exists(stage_folder(folder, 0) / campaign_files::campaign)) return;
  for (const std::string_view name : {estimate_file, campaign_files::table}) {
    if (exists(symlink_status(folder / name)))
      throw InputError(fmt::format("{} is not from an estimate, and would be lost; choose another folder",
                                   (folder / name).string()));
  }
}

/// A stage that is stored keeps its proposal, which another machine might round otherwise.
Campaign open_stage(const std::filesystem::path& folder, Campaign campaign, const SamplingStage& stage,
                    std::int64_t runs_before) {
  campaign.estimate_runs = campaign.cases;
  campaign.proposal = stage.proposal;
  campaign.scenarios.front().first_seed += runs_before;
  campaign.scenarios.front().cases = campaign.cases = stage.runs;
  return open_campaign(folder, std::move(campaign));
}

struct FailedRun {
  std::size_t stage = 0;
  std::int64_t run = 0;
  Eigen::VectorXd point;
};

/// The nearest to the origin in each direction, and then the next nearest.
std::vector<FailedRun> likeliest_of(std::vector<FailedRun> failures) {
  constexpr std::size_t most = 5;
  std::ranges::stable_sort(failures, {}, [](const FailedRun& failure) { return failure.point.norm(); });
  std::vector<FailedRun> chosen;
  for (const double most_cosine : {0.3, 1.1}) {
    for (const FailedRun& failure : failures) {
      const auto is_alike = [&](const FailedRun& other) {
        return (other.stage == failure.stage && other.run == failure.run) ||
               other.point.dot(failure.point) > most_cosine * other.point.norm() * failure.point.norm();
      };
      // One that is a hundred times less dense is no other way to fail worth telling.
      const bool is_remote = failure.point.squaredNorm() > failures.front().point.squaredNorm() + 2 * std::log(100);
      if (chosen.size() < most && !is_remote && std::ranges::none_of(chosen, is_alike)) chosen.push_back(failure);
    }
  }
  std::ranges::stable_sort(chosen, {}, [](const FailedRun& failure) { return failure.point.norm(); });
  return chosen;
}

struct WeightedValue {
  double value = 0;
  double coordinate = 0;
  double weight = 0;
};

/// The importance is the Kullback-Leibler divergence of a normal fit to its coordinates.
ParameterRole role_of(const std::string& name, std::vector<WeightedValue> failures) {
  std::ranges::sort(failures, {}, &WeightedValue::value);
  Eigen::Array3d moments = Eigen::Array3d::Zero();
  for (const auto& [value, coordinate, weight] : failures)
    moments += weight * Eigen::Array3d(1, coordinate, coordinate * coordinate);
  const auto quantile = [&](double share) {
    auto failure = failures.begin();
    for (double below = failure->weight; below < share * moments[0] && failure + 1 != failures.end();
         below += failure->weight)
      ++failure;
    return failure->value;
  };
  const double mean = moments[1] / moments[0];
  const double variance = moments[2] / moments[0] - mean * mean;
  const double divergence =
      failures.size() < 2 ? 0 : (mean * mean + variance - 1 - std::log(std::max(variance, 1e-300))) / 2;
  return {name, divergence, {quantile(0.5), quantile(0.05), quantile(0.95)}};
}

/// Goes through the last stage again for the parameters' roles and for what was refused, and writes its table.
void describe_last_stage(const std::filesystem::path& folder, const std::filesystem::path& own_folder,
                         const Campaign& stage, const NormalMixture& proposal, FailureEstimate& estimate) {
  const std::vector<Parameter>& spread = stage.scenarios.front().spread;
  std::vector<std::string> columns{"run", "seed", "weight"};
  for (const Parameter& parameter : spread) columns.push_back("parameters." + parameter.name);
  columns.insert(columns.end(), {"outcome", "passed", "problems", "time", "min_clearance", "impact_speed"});
  std::vector<std::vector<WeightedValue>> values(spread.size());
  double refused = 0;
  std::string reason;
  write_file(folder / campaign_files::table, [&](std::ostream& table) {
    table << fmt::format("{}\n", fmt::join(columns, ","));
    for_each_row(own_folder, stage, [&](Row row) {
      const Eigen::VectorXd point = proposal.draw(stage.seed_of(row.at("run"))).point;
      const double weight = 1 / (static_cast<double>(stage.cases) * proposal.density_ratio(point));
      row["weight"] = weight / estimate.probability.valid_share;
      table << table_line(columns, row);
      if (is_error(row) && !has_failed(row)) {
        refused += weight;
        reason = row.value("problems", "");
      }
      for (int k = 0; has_failed(row) && k < std::ssize(spread); ++k)
        values[k].push_back({number_at(row, columns[3 + k]), point[k], weight});
    });
  });
  if (!reason.empty()) {
    estimate.warnings.push_back(fmt::format(
        "draws with a probability of about {:.2g} give no valid scenario, and are left out: {}", refused, reason));
  }
  for (std::size_t k = 0; k < spread.size() && estimate.probability.why_no_value.empty(); ++k) {
    if (!values[k].empty()) estimate.parameters.push_back(role_of(spread[k].name, std::move(values[k])));
  }
  std::ranges::stable_sort(estimate.parameters, std::greater(), &ParameterRole::importance);
}

}  // namespace

FailureEstimate estimate_failures(const std::filesystem::path& folder, const Campaign& plain, const StageWorker& work,
                                  const std::string& program) {
  check_folder_is_ours(folder);
  ImportanceSampler sampler(static_cast<int>(plain.scenarios.front().spread.size()), plain.cases);
  FailureEstimate estimate;
  estimate.scenario = plain.name();
  std::vector<Campaign> stages;
  std::vector<FailedRun> failures;
  NormalMixture proposal;
  while (std::optional<SamplingStage> stage = sampler.next_stage()) {
    const std::filesystem::path own_folder = stage_folder(folder, stages.size());
    Campaign wanted = plain;
    if (!stages.empty()) wanted.vector_target = stages.front().vector_target;
    const Campaign campaign = open_stage(own_folder, std::move(wanted), *stage, estimate.runs);
    stage->proposal = proposal = campaign.proposal.value_or(stage->proposal);
    // A later stage has been built on the rows as they are, so no run that crashed is tried again then.
    const bool is_final = exists(stage_folder(folder, stages.size() + 1) / campaign_files::campaign);
    const Backlog backlog = find_backlog(own_folder, campaign, !is_final);
    if (backlog.runs > 0) work(own_folder, campaign, backlog, estimate.runs + campaign.cases - backlog.runs);

    std::vector<SampledRun> runs;
    std::int64_t without_result = 0;
    std::string problem;
    for_each_row(own_folder, campaign, [&](const Row& row) {
      runs.push_back({proposal.draw(campaign.seed_of(row.at("run"))), has_failed(row), margins_in(row),
                      !is_error(row) || has_failed(row)});
      if (has_failed(row)) failures.push_back({stages.size(), row.at("run"), runs.back().draw.point});
      estimate.errors += static_cast<int>(!is_settled(row));
      if (is_error(row) && ++without_result == 1) problem = row.value("problems", "");
    });
    if (std::ssize(runs) != stage->runs)
      throw InputError(fmt::format("{}: its runs are not those of this estimate", own_folder.string()));
    if (without_result == stage->runs) throw InputError("no run has a result: " + problem);
    estimate.runs += stage->runs;
    sampler.add(std::move(*stage), std::move(runs));
    stages.push_back(campaign);
  }

  estimate.probability = sampler.result();
  estimate.failures = std::ssize(failures);
  if (estimate.errors > 0)
    estimate.warnings.push_back(fmt::format("{} runs crashed or hung, and count as failures", estimate.errors));
  for (const auto& [stage, run, point] : likeliest_of(std::move(failures))) {
    const Row row = read_chunk(stage_folder(folder, stage), stages[stage], run / stages[stage].chunk_size).at(run);
    estimate.likeliest.push_back(
        {point.norm(), row.at("outcome"), row.value("problems", ""), repeating_command(stages[stage], run, program)});
  }
  describe_last_stage(folder, stage_folder(folder, stages.size() - 1), stages.back(), proposal, estimate);
  write_file(folder / estimate_file, estimate_document(estimate));
  return estimate;
}

}  // namespace riskway
