#include "sim/experiments/falsification/attempts.hpp"

#include "sim/experiments/campaign/trial.hpp"
#include "sim/external/programs.hpp"

namespace riskway {

std::vector<std::string> broken_in(const Row& row) {
  if (is_error(row)) return {row.at("outcome").get<std::string>()};
  const std::string problems = "; " + row.at("problems").get<std::string>();
  std::vector<std::string> keys;
  for (const Metric& metric : metrics_of({})) {
    if (problems.find("; " + metric.key + " should be ") != std::string::npos) keys.push_back(metric.key);
  }
  return keys;
}

std::vector<Row> try_all(std::span<const std::function<Scenario()>> reads, const FalsifyOptions& options) {
  std::vector<Row> rows(reads.size());
  std::size_t started = 0;
  bool has_failure = false;
  const auto next = [&]() -> std::optional<Job> {
    if (has_failure || started == reads.size()) return std::nullopt;
    return trial_job([&, k = started++] {
      Scenario scenario = reads[k]();
      give_programs(scenario, options.programs);
      return scenario;
    });
  };
  const auto on_end = [&](std::size_t k, const JobEnd& end) {
    rows[k] = trial_row(end);
    has_failure = has_failure || has_failed(rows[k]);
  };
  run_jobs({next, on_end}, options.jobs, options.timeout);
  return rows;
}

}  // namespace riskway
