#include "sim/experiments/falsification/falsify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "sim/base/random.hpp"
#include "sim/experiments/campaign/trial.hpp"
#include "sim/experiments/falsification/cross_entropy.hpp"
#include "sim/external/programs.hpp"

namespace riskway {
namespace {

bool has_failed(const Row& row) { return row.at("passed") == false && row.at("outcome") != error_outcomes[2]; }

/// Each problem begins with its expectation's key.
std::string first_broken(const Row& row) {
  const std::string problems = row.at("problems");
  return is_error(row) ? row.at("outcome").get<std::string>() : problems.substr(0, problems.find(' '));
}

/// In the order of `reads`. It starts no more once one has failed, so the last may be null.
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

/// How far a run that passed is from breaking each bound. Reaching the goal hangs on the clearance and the time left.
std::vector<double> margins_of(const Scenario& scenario, const Row& row) {
  const auto value = [&](const std::string& key) {
    return std::fmin(number_at(row, key), std::numeric_limits<double>::infinity());
  };
  std::vector<double> margins;
  for (const Expectation& expectation : scenario.expectations) {
    if (expectation.above) margins.push_back(value(expectation.key) - *expectation.above);
    if (expectation.below) margins.push_back(*expectation.below - value(expectation.key));
    if (expectation.key == "outcome" && row.at("outcome") != "collision") margins.push_back(value("min_clearance"));
    if (expectation.key == "outcome" && row.at("outcome") == "goal")
      margins.push_back(scenario.duration - value("time"));
  }
  return margins;
}

std::vector<Eigen::VectorXd> random_points(int dimensions, std::mt19937_64& stream) {
  std::vector<Eigen::VectorXd> points(CrossEntropySearch::generation_size, Eigen::VectorXd(dimensions));
  for (Eigen::VectorXd& point : points) std::ranges::generate(point, [&] { return draw_normal(stream); });
  return points;
}

class Shrinker {
 public:
  Shrinker(const ScenarioText& scenario, Counterexample& example, const FalsifyOptions& options)
      : text(scenario.with(fixing(example.parameters))), example_(example), options_(options) {}

  bool drop_entries() {
    bool has_shrunk = false;
    for (const char* table : {"event", "actor", "region", "lane", "parameters"}) {
      for (const std::string& entry : text.entries(table))
        has_shrunk = take_if_failing(text.without(table, entry)) || has_shrunk;
    }
    return has_shrunk;
  }

  /// All the way, or else by bisection, on values with few digits.
  void move_toward(const Parameter& usual) {
    if (std::ranges::count(text.entries("parameters"), usual.name) == 0) return;
    double& failing = std::ranges::find(example_.parameters, usual.name, &Parameter::name)->value;
    const auto take = [&](double value) {
      const bool fails =
          value == failing || take_if_failing(text.with(std::array{fmt::format("{}={}", usual.name, value)}));
      if (fails) failing = value;
      return fails;
    };
    if (take(usual.value) || usual.spread == Spread::values) return;
    double passing = usual.value;
    for (int halvings = 0; halvings < 5; ++halvings) {
      const auto decimals = static_cast<int>(std::ceil(-std::log10(std::abs(failing - passing) / 4)));
      const double middle = std::stod(fmt::format("{:.{}f}", (failing + passing) / 2, std::clamp(decimals, 0, 20)));
      if (!take(middle)) passing = middle;
    }
    for (const int digits : {2, 3, 4, 6}) {
      const double rounded = std::stod(fmt::format("{:.{}g}", failing, digits));
      const bool is_in_range =
          usual.spread != Spread::uniform || Range{usual.numbers[0], usual.numbers[1]}.holds(rounded);
      if (is_in_range && take(rounded)) return;
    }
  }

  ScenarioText text;

 private:
  bool take_if_failing(const ScenarioText& smaller) {
    const std::function<Scenario()> read = [&] { return smaller.read(); };
    const Row row = try_all(std::span(&read, 1), options_).front();
    if (!has_failed(row) || row.at("outcome") != example_.outcome || first_broken(row) != example_.broken) return false;
    text = smaller;
    example_.problems = row.at("problems");
    return true;
  }

  Counterexample& example_;
  const FalsifyOptions& options_;
};

}  // namespace

Search falsify(const ScenarioText& scenario, const FalsifyOptions& options) {
  std::vector<std::string> names;
  for (const Parameter& parameter : scenario.parameters()) {
    if (parameter.spread != Spread::none) names.push_back(parameter.name);
  }
  if (names.empty()) {
    throw InputError(
        fmt::format("{}: no parameter has a distribution, so there is nothing to search; add one as in "
                    "gap = {{ default = 20, uniform = [10, 30] }}",
                    scenario.file.string()));
  }
  const auto parameters_at = [&](const Eigen::VectorXd& point) {
    return scenario.parameters({}, [&](const std::string& name) {
      return std::erfc(-point[std::ranges::find(names, name) - names.begin()] / std::numbers::sqrt2) / 2;
    });
  };
  CrossEntropySearch method(static_cast<int>(names.size()), options.seed);
  std::mt19937_64 stream = random_stream(options.seed, "random search", "");
  Search search;
  while (search.runs < options.max_runs) {
    std::vector<Eigen::VectorXd> points =
        options.is_random ? random_points(static_cast<int>(names.size()), stream) : method.propose();
    points.resize(std::min(std::ssize(points), options.max_runs - search.runs));
    std::vector<std::function<Scenario()>> reads;
    reads.reserve(points.size());
    for (const Eigen::VectorXd& point : points)
      reads.emplace_back([&] { return scenario.read(fixing(parameters_at(point))); });
    std::vector<std::vector<double>> margins;
    for (const Row& row : try_all(reads, options)) {
      ++search.runs;
      if (has_failed(row)) {
        search.found = {parameters_at(points[margins.size()]), first_broken(row), row.at("outcome"),
                        row.at("problems")};
        return search;
      }
      search.refused += static_cast<int>(is_error(row));
      margins.push_back(is_error(row) ? std::vector<double>() : margins_of(reads[margins.size()](), row));
    }
    if (!options.is_random) method.learn(points, margins);
    if (options.on_progress) options.on_progress(search.runs);
  }
  return search;
}

ScenarioText shrink(const ScenarioText& scenario, Counterexample& example, const FalsifyOptions& options) {
  Shrinker shrinker(scenario, example, options);
  while (shrinker.drop_entries()) {
  }
  for (const Parameter& usual : scenario.parameters()) {
    if (usual.spread != Spread::none) shrinker.move_toward(usual);
  }
  while (shrinker.drop_entries()) {
  }
  return shrinker.text;
}

}  // namespace riskway
