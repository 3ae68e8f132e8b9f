#include "sim/experiments/falsification/falsify.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "planner/base/random.hpp"
#include "sim/experiments/falsification/attempts.hpp"
#include "sim/experiments/falsification/cross_entropy.hpp"

namespace riskway {
namespace {

std::vector<Eigen::VectorXd> random_points(int dimensions, std::mt19937_64& stream) {
  std::vector<Eigen::VectorXd> points(CrossEntropySearch::generation_size, Eigen::VectorXd(dimensions));
  for (Eigen::VectorXd& point : points) std::ranges::generate(point, [&] { return draw_normal(stream); });
  return points;
}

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
      return normal_share(point[std::ranges::find(names, name) - names.begin()]);
    });
  };
  CrossEntropySearch method(static_cast<int>(names.size()), options.seed);
  std::mt19937_64 stream = random_stream(options.seed, "random search", "");
  Search search;
  std::optional<std::vector<Parameter>> passing;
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
        search.found = {parameters_at(points[margins.size()]), broken_in(row), row.at("outcome"), row.at("problems"),
                        passing};
        return search;
      }
      if (!is_error(row)) passing = parameters_at(points[margins.size()]);
      search.refused += static_cast<int>(is_error(row));
      margins.push_back(margins_in(row));
    }
    if (!options.is_random) method.learn(points, margins);
    if (options.on_progress) options.on_progress(search.runs);
  }
  return search;
}

}  // namespace riskway
