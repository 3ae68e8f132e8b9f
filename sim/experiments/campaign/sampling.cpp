// Which values the parameters get in a campaign's runs.

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "planner/base/random.hpp"
#include "sim/experiments/campaign/campaign.hpp"

namespace riskway {
namespace {

/// Listed values are all taken. The other parameters get as many levels each as the cases have room for.
std::vector<std::int64_t> grid_levels(const CampaignScenario& scenario) {
  double listed = 1;
  int continuous = 0;
  for (const Parameter& parameter : scenario.spread) {
    if (parameter.spread == Spread::values) listed *= static_cast<double>(parameter.numbers.size());
    if (parameter.spread != Spread::values) ++continuous;
  }
  const double room = static_cast<double>(scenario.cases) / listed;
  if (room < std::exp2(continuous)) {
    throw InputError(
        fmt::format("a grid over these parameters needs --runs of at least {}", listed * std::exp2(continuous)));
  }
  const auto each = static_cast<std::int64_t>(std::pow(room, 1.0 / std::max(continuous, 1)) + 1e-9);
  std::vector<std::int64_t> levels;
  levels.reserve(scenario.spread.size());
  for (const Parameter& parameter : scenario.spread) {
    levels.push_back(parameter.spread == Spread::values ? std::ssize(parameter.numbers) : each);
  }
  return levels;
}

/// A range is gridded with both its ends, and any other distribution in the middles of equally likely parts.
std::vector<double> grid_shares(const CampaignScenario& scenario, std::int64_t index) {
  std::vector<double> shares;
  for (const std::int64_t levels : grid_levels(scenario)) {
    const auto level = static_cast<double>(index % levels);
    const auto count = static_cast<double>(levels);
    shares.push_back(scenario.spread[shares.size()].spread == Spread::uniform ? level / (count - 1)
                                                                              : (level + 0.5) / count);
    index /= levels;
  }
  return shares;
}

/// The first seed shifts the sequence's digits, which keeps its evenness.
std::vector<double> sobol_shares(const CampaignScenario& scenario, std::int64_t index) {
  boost::random::sobol sequence(scenario.spread.size());
  if (index > 0) sequence.seed(index - 1);  // Boost leaves out the first point, which is 0
  std::vector<double> shares;
  for (const Parameter& parameter : scenario.spread) {
    const std::uint64_t digits =
        (index > 0 ? sequence() : 0) ^ random_stream(scenario.first_seed, "sobol", parameter.name)();
    shares.push_back((static_cast<double>(digits >> 12U) + 0.5) * 0x1p-52);
  }
  return shares;
}

}  // namespace

// A stride near the golden section spreads best. Having no factor in common with the count, it reaches each once.
std::int64_t CampaignScenario::combination_of(std::int64_t case_number) const {
  if (!is_sample || !variation_file) return case_number;
  const std::int64_t count = variation_file->cases();
  auto stride = static_cast<std::int64_t>(static_cast<double>(count) / std::numbers::phi);
  while (std::gcd(stride, count) != 1) ++stride;
  __extension__ using Wide = __int128;
  return static_cast<std::int64_t>(Wide{case_number} * stride % count);
}

bool CampaignScenario::is_left_out(std::int64_t case_number) const {
  return case_number >= cases ||
         (variation_file && !variation_file->is_within_constraints(combination_of(case_number)));
}

std::vector<double> Campaign::shares_of(std::int64_t run) const {
  const CampaignScenario& scenario = scenario_of(run);
  if (sampling == Sampling::defaults || scenario.spread.empty()) return {};
  if (sampling == Sampling::grid) return grid_shares(scenario, place_of(run).case_number);
  if (sampling == Sampling::sobol) return sobol_shares(scenario, place_of(run).case_number);
  std::vector<double> shares;
  shares.reserve(scenario.spread.size());
  if (proposal) {
    constexpr double farthest = 8;  // standard deviations; a share beyond that would round to 1
    const Eigen::VectorXd point = proposal->draw(seed_of(run)).point;
    for (const double coordinate : point) shares.push_back(normal_share(std::clamp(coordinate, -farthest, farthest)));
    return shares;
  }
  for (const Parameter& parameter : scenario.spread) shares.push_back(drawn_share(seed_of(run), parameter.name));
  return shares;
}

std::vector<Parameter> Campaign::parameters_of(std::int64_t run) const {
  const CampaignScenario& scenario = scenario_of(run);
  const std::vector<double> shares = shares_of(run);
  if (shares.empty()) return scenario.text.parameters(setting_of(run).overrides());
  return scenario.text.parameters(setting_of(run).overrides(), [&](const std::string& parameter) {
    const auto found = std::ranges::find(scenario.spread, parameter, &Parameter::name);
    return found == scenario.spread.end() ? drawn_share(seed_of(run), parameter)
                                          : shares.at(found - scenario.spread.begin());
  });
}

}  // namespace riskway
