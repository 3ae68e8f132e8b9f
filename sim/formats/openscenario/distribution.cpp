#include "sim/formats/openscenario/distribution.hpp"

#include <fmt/format.h>

#include <boost/math/distributions/poisson.hpp>
#include <cmath>
#include <numbers>

#include "planner/base/random.hpp"

namespace riskway::openscenario {
namespace {

using Quantile = std::function<std::string(double)>;

/// Twelve digits, so that steps of 0.1 give 0.3.
std::string text_of(double value) { return fmt::format("{:.12g}", value + 0.0); }

std::int64_t index_at(double share, std::int64_t count) {
  return std::min(count - 1, static_cast<std::int64_t>(share * static_cast<double>(count)));
}

Range range_of(const Node& holder) {
  const double low = holder["Range"].number("lowerLimit");
  return {low, holder["Range"].number("upperLimit", {low, any_number.high})};
}

/// Picks one of the children by their weights. Returns its index, and where in its part the share lies.
std::function<std::pair<std::size_t, double>(double)> weighted_choice(const Node& node, const char* child) {
  std::vector<double> sums{0};
  for (const Node& part : node.all(child)) sums.push_back(sums.back() + part.number("weight", not_negative));
  if (sums.back() <= 0) throw node.error(fmt::format("it needs a <{}> with a weight", child));
  return [sums](double share) {
    const auto end = std::lower_bound(sums.begin() + 1, sums.end() - 1, share * sums.back());
    return std::pair<std::size_t, double>(end - sums.begin() - 1,
                                          (share * sums.back() - *(end - 1)) / (*end - *(end - 1)));
  };
}

// The value and the variance of a log-normal distribution are taken as those of its logarithm.
Quantile normal_distribution(const Node& node) {
  const bool is_log = node.name() == "LogNormalDistribution";
  const double mean = node.number("expectedValue");
  const double deviation = std::sqrt(node.number("variance", not_negative));
  const Range range = node.has("Range") ? range_of(node) : Range();
  const auto share_below = [&](double value) {
    const double normal = is_log ? std::log(std::max(0.0, value)) : value;
    return std::erfc((mean - normal) / std::max(deviation, 1e-100) / std::numbers::sqrt2) / 2;
  };
  return [=, low = share_below(range.low), high = share_below(range.high)](double share) {
    const double value = mean + deviation * normal_quantile(std::clamp(std::lerp(low, high, share), 1e-300, 1 - 1e-16));
    return text_of(range.nearest(is_log ? std::exp(value) : value));
  };
}

Quantile poisson_distribution(const Node& node) {
  namespace policies = boost::math::policies;
  using Poisson =
      boost::math::poisson_distribution<double,
                                        policies::policy<policies::discrete_quantile<policies::integer_round_up>>>;
  const Poisson poisson(node.number("expectedValue", {1e-9, 1e6}));
  const Range range = node.has("Range") ? range_of(node) : any_number;
  const auto share_up_to = [&](double value) { return value < 0 ? 0 : cdf(poisson, std::min(value, 1e7)); };
  return [=, low = share_up_to(std::ceil(range.low) - 1), high = share_up_to(std::floor(range.high))](double share) {
    return text_of(range.nearest(quantile(poisson, std::min(std::lerp(low, high, share), 1 - 1e-15))));
  };
}

Quantile stochastic(const Node& node) {
  const std::string_view kind = node.name();
  if (kind == "NormalDistribution" || kind == "LogNormalDistribution") return normal_distribution(node);
  if (kind == "PoissonDistribution") return poisson_distribution(node);
  if (kind == "UniformDistribution")
    return [range = range_of(node)](double share) { return text_of(std::lerp(range.low, range.high, share)); };
  if (kind == "ProbabilityDistributionSet") {
    std::vector<std::string> values;
    for (const Node& element : node.all("Element")) values.push_back(element.element.attribute("value"));
    return [values, choose = weighted_choice(node, "Element")](double share) { return values[choose(share).first]; };
  }
  if (kind != "Histogram") throw node.unsupported();
  std::vector<Range> bins;
  for (const Node& bin : node.all("Bin")) bins.push_back(range_of(bin));
  return [bins, choose = weighted_choice(node, "Bin")](double share) {
    const auto [bin, within] = choose(share);
    return text_of(std::lerp(bins[bin].low, bins[bin].high, within));
  };
}

std::pair<std::int64_t, Quantile> deterministic(const Node& node) {
  if (node.name() == "DistributionRange") {
    const Range range = range_of(node);
    const double step = node.number("stepWidth", positive);
    const auto count = static_cast<std::int64_t>(std::min(1e15, (range.high - range.low) / step + 1e-9)) + 1;
    return {count, [=](double share) {
              const double value = range.low + static_cast<double>(index_at(share, count)) * step;
              return text_of(std::abs(value) < 1e-9 * step ? 0 : value);
            }};
  }
  if (node.name() != "DistributionSet") throw node.unsupported();
  std::vector<std::string> values;
  for (const Node& element : node.all("Element")) values.push_back(element.element.attribute("value"));
  if (values.empty()) throw node.error("<Element> is missing");
  return {std::ssize(values), [values](double share) { return values[index_at(share, std::ssize(values))]; }};
}

Distribution value_sets(const Node& node) {
  std::vector<Assignments> sets;
  std::vector<std::string> names;
  for (const Node& set : node.all("ParameterValueSet")) {
    sets.emplace_back();
    for (const Node& assignment : set.all("ParameterAssignment")) {
      const std::string name = parameter_name(assignment, "parameterRef");
      sets.back()[name] = {assignment.element.attribute("value"), assignment.element.origin()};
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  if (names.empty()) throw node.error("it assigns no parameter");
  return {names, std::ssize(sets), [sets](double share) { return sets[index_at(share, std::ssize(sets))]; }};
}

Distribution of_one(const std::string& name, std::int64_t count, const Quantile& quantile, const Node& node) {
  return {{name}, count, [=, origin = node.element.origin()](double share) {
            return Assignments{{name, {quantile(share), origin}}};
          }};
}

}  // namespace

Distribution read_distribution(const Node& node) {
  if (node.name() == "DeterministicMultiParameterDistribution") return value_sets(node["ValueSetDistribution"]);
  const std::string name = parameter_name(node, "parameterName");
  if (node.name() == "StochasticDistribution") return of_one(name, 0, stochastic(node.choice()), node);
  const auto [count, quantile] = deterministic(node.choice());
  return of_one(name, count, quantile, node);
}

std::optional<Distribution> distribution_within_constraints(const Node& declaration) {
  using enum storyboard::Rule;
  const std::vector<Node> groups = declaration.all("ConstraintGroup");
  const bool is_derived = declaration.element.attribute("value").starts_with('$');
  if (groups.size() != 1 || is_derived || declaration.text("parameterType") != "double") return std::nullopt;
  Range range;
  for (const Node& constraint : groups.front().all("ValueConstraint")) {
    const storyboard::Rule rule = constraint.rule();
    if (rule == greater || rule == greater_or_equal) range.low = constraint.number("value");
    if (rule == less || rule == less_or_equal) range.high = constraint.number("value");
  }
  if (!std::isfinite(range.high - range.low)) return std::nullopt;
  return of_one(
      parameter_name(declaration, "name"), 0,
      [range](double share) { return text_of(std::lerp(range.low, range.high, share)); }, declaration);
}

}  // namespace riskway::openscenario
