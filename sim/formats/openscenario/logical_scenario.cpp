#include "sim/formats/openscenario/logical_scenario.hpp"

#include <fmt/format.h>

#include <bit>
#include <set>

#include "planner/base/random.hpp"

namespace riskway::openscenario {

LogicalScenario::LogicalScenario(const std::filesystem::path& file, Assignments fixed)
    : scenario_(std::make_shared<const XmlFile>(file, max_file_megabytes)),
      root_(root_of(*scenario_)),
      fixed_(std::move(fixed)) {
  if (root_.has("ParameterValueDistribution")) {
    const Node node = root_["ParameterValueDistribution"];
    variation_ = scenario_;
    read_variation(node);
    try {
      scenario_ = std::make_shared<const XmlFile>(node["ScenarioFile"].path("filepath"), max_file_megabytes);
    } catch (const InputError& error) {
      throw node["ScenarioFile"].error(error.what());
    }
    root_ = root_of(*scenario_);
  }
  if (root_.has("Catalog")) throw root_["Catalog"].error("this file is a catalog, not a scenario");
  if (!root_.has("Storyboard")) throw root_.error("<Storyboard> is missing");
}

void LogicalScenario::read_variation(const Node& node) {
  constexpr std::int64_t most_cases = 1'000'000'000'000'000;
  node.allow({"ScenarioFile", "Deterministic", "Stochastic"});
  const Node holder = node[node.has("Stochastic") ? "Stochastic" : "Deterministic"];
  if (node.has("Stochastic")) {
    holder.allow({"StochasticDistribution"});
    cases_ = holder.whole_number("numberOfTestRuns", {1, 1e9});
    seed_ = std::bit_cast<std::uint64_t>(holder.number_or("randomSeed", 0));
  } else {
    holder.allow({"DeterministicSingleParameterDistribution", "DeterministicMultiParameterDistribution"});
  }
  std::set<std::string> varied;
  for (const Node& child : holder.children()) {
    Distribution distribution = read_distribution(child);
    for (const std::string& name : distribution.names) {
      if (!varied.insert(name).second) throw child.error(quoted_input(name) + " has two distributions");
    }
    if (std::ranges::all_of(distribution.names, [&](const std::string& name) { return fixed_.contains(name); }))
      continue;
    if (!seed_ && distribution.count > most_cases / cases_)
      throw child.error(fmt::format("the file has more combinations than the limit of {:g}", 1.0 * most_cases));
    if (!seed_) cases_ *= distribution.count;
    distributions_.push_back(std::move(distribution));
  }
}

std::vector<Distribution> LogicalScenario::distributions() const {
  if (is_variation()) return distributions_;
  std::vector<Distribution> ranges;
  for (const Node& declaration : root(fixed_).all("ParameterDeclarations", "ParameterDeclaration")) {
    std::optional<Distribution> range = distribution_within_constraints(declaration);
    if (range && !fixed_.contains(range->names.front())) ranges.push_back(std::move(*range));
  }
  return ranges;
}

Assignments LogicalScenario::case_at(std::int64_t number) const {
  if (!is_variation()) return fixed_;
  std::vector<double> shares(distributions_.size());
  for (std::size_t k = shares.size(); k-- > 0;) {
    const auto& [names, count, quantile] = distributions_[k];
    if (seed_) {
      std::mt19937_64 stream = random_stream(*seed_, names.front(), std::to_string(number));
      shares[k] = draw_uniform(stream);
    } else {
      shares[k] = (static_cast<double>(number % count) + 0.5) / static_cast<double>(count);
      number /= count;
    }
  }
  return case_at(shares);
}

Assignments LogicalScenario::case_at(std::span<const double> shares) const {
  constexpr double margin = 1e-9;  // as a bound may not be part of its range
  const std::vector<Distribution> ranges = is_variation() ? std::vector<Distribution>() : distributions();
  Assignments assignments = fixed_;
  for (std::size_t k = 0; k < shares.size(); ++k)
    assignments.merge(
        (is_variation() ? distributions_ : ranges).at(k).quantile(std::clamp(shares[k], margin, 1 - margin)));
  return assignments;
}

bool LogicalScenario::declares(const std::string& parameter) const {
  return std::ranges::any_of(root_.all("ParameterDeclarations", "ParameterDeclaration"),
                             [&](const Node& declaration) { return parameter_name(declaration, "name") == parameter; });
}

bool LogicalScenario::is_within_constraints(const Assignments& assignments) const {
  try {
    (void)root(assignments);
    return true;
  } catch (const ConstraintError&) {
    return false;
  }
}

}  // namespace riskway::openscenario
