#include "sim/experiments/campaign/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <set>

#include "sim/base/random.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/programs.hpp"
#include "sim/log/json.hpp"

namespace riskway {
namespace {

constexpr std::int64_t most_settings = 10'000;
constexpr std::int64_t most_runs = 1'000'000'000;

/// Listed values are all taken. The other parameters get as many levels each as the cases have room for.
std::vector<std::int64_t> grid_levels(const Campaign& campaign) {
  double listed = 1;
  int continuous = 0;
  for (const Parameter& parameter : campaign.spread) {
    if (parameter.spread == Spread::values) listed *= static_cast<double>(parameter.numbers.size());
    if (parameter.spread != Spread::values) ++continuous;
  }
  const double room = static_cast<double>(campaign.cases) / listed;
  if (room < std::exp2(continuous)) {
    throw InputError(
        fmt::format("a grid over these parameters needs --runs of at least {}", listed * std::exp2(continuous)));
  }
  const auto each = static_cast<std::int64_t>(std::pow(room, 1.0 / std::max(continuous, 1)) + 1e-9);
  std::vector<std::int64_t> levels;
  levels.reserve(campaign.spread.size());
  for (const Parameter& parameter : campaign.spread) {
    levels.push_back(parameter.spread == Spread::values ? std::ssize(parameter.numbers) : each);
  }
  return levels;
}

/// A range is gridded with both its ends, and any other distribution in the middles of equally likely parts.
std::vector<double> grid_shares(const Campaign& campaign, std::int64_t index) {
  std::vector<double> shares;
  for (const std::int64_t levels : grid_levels(campaign)) {
    const auto level = static_cast<double>(index % levels);
    const auto count = static_cast<double>(levels);
    shares.push_back(campaign.spread[shares.size()].spread == Spread::uniform ? level / (count - 1)
                                                                              : (level + 0.5) / count);
    index /= levels;
  }
  return shares;
}

/// The first seed shifts the sequence's digits, which keeps its evenness.
std::vector<double> sobol_shares(const Campaign& campaign, std::int64_t index) {
  boost::random::sobol sequence(campaign.spread.size());
  if (index > 0) sequence.seed(index - 1);  // Boost leaves out the first point, which is 0
  std::vector<double> shares;
  for (const Parameter& parameter : campaign.spread) {
    const std::uint64_t digits =
        (index > 0 ? sequence() : 0) ^ random_stream(campaign.first_seed, "sobol", parameter.name)();
    shares.push_back((static_cast<double>(digits >> 12U) + 0.5) * 0x1p-52);
  }
  return shares;
}

/// Settles how many cases there are, and how many of them are left out.
void count_cases(Campaign& campaign, const VariationFile& file) {
  const std::int64_t wanted = campaign.cases;
  campaign.is_sample = wanted > 0 && !file.is_stochastic();
  if (std::max(wanted, wanted == 0 ? file.cases() : 0) > VariationFile::most_cases) {
    throw InputError(
        fmt::format("a sweep takes up to {} cases of a variation file, and this has {}; take a sample with --runs",
                    VariationFile::most_cases, file.cases()));
  }
  for (campaign.cases = 0; wanted == 0 ? campaign.cases < file.cases() : campaign.cases - campaign.left_out < wanted;
       ++campaign.cases) {
    campaign.left_out += static_cast<int>(campaign.is_left_out(campaign.cases * campaign.settings()));
    if (campaign.left_out > VariationFile::most_cases)
      throw InputError(fmt::format("more than {} of the cases are outside the constraints", VariationFile::most_cases));
  }
}

}  // namespace

Variation parse_variation(std::string_view text) {
  const std::size_t equals = text.find('=');
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("--vary {}: {}", quoted_input(text), why));
  };
  if (equals == 0 || equals == std::string_view::npos) throw refusal("write it as KEY=A,B,C");
  Variation variation{std::string(text.substr(0, equals)), {""}};
  int depth = 0;
  char quote = 0;
  for (const char letter : text.substr(equals + 1)) {
    if (quote == 0 && depth == 0 && letter == ',') {
      variation.values.emplace_back();
      continue;
    }
    if (quote == 0)
      depth += static_cast<int>(letter == '[' || letter == '{') - static_cast<int>(letter == ']' || letter == '}');
    if (letter == quote) {
      quote = 0;
    } else if (quote == 0 && (letter == '"' || letter == '\'')) {
      quote = letter;
    }
    if (letter != ' ' || !variation.values.back().empty()) variation.values.back() += letter;
  }
  const std::set<std::string> distinct(variation.values.begin(), variation.values.end());
  if (distinct.contains("") || distinct.size() < variation.values.size())
    throw refusal("a value is empty or given twice");
  if (variation.key == "seed") throw refusal("each run has a seed of its own; --seed gives the first");
  return variation;
}

std::int64_t Campaign::settings() const {
  std::int64_t count = 1;
  for (const Variation& variation : variations)
    count = std::min(count * std::ssize(variation.values), most_settings + 1);
  return count;
}

// A stride near the golden section spreads best. Having no factor in common with the count, it reaches each once.
std::int64_t Campaign::combination_of(std::int64_t run) const {
  if (!is_sample || !variation_file) return run / settings();
  const std::int64_t count = variation_file->cases();
  auto stride = static_cast<std::int64_t>(static_cast<double>(count) / std::numbers::phi);
  while (std::gcd(stride, count) != 1) ++stride;
  __extension__ using Wide = __int128;
  return static_cast<std::int64_t>(Wide{run / settings()} * stride % count);
}

bool Campaign::is_left_out(std::int64_t run) const {
  return variation_file && !variation_file->is_within_constraints(combination_of(run));
}

std::vector<std::string> Campaign::setting_of(std::int64_t run) const {
  std::vector<std::string> overrides(variations.size());
  for (std::size_t k = variations.size(); k-- > 0;) {
    const auto& [key, values] = variations[k];
    overrides[k] = key + "=" + values[run % values.size()];
    run /= std::ssize(values);
  }
  return overrides;
}

std::vector<double> Campaign::shares_of(std::int64_t run) const {
  if (sampling == Sampling::defaults || spread.empty()) return {};
  if (sampling == Sampling::grid) return grid_shares(*this, run / settings());
  if (sampling == Sampling::sobol) return sobol_shares(*this, run / settings());
  std::vector<double> shares;
  shares.reserve(spread.size());
  for (const Parameter& parameter : spread) shares.push_back(drawn_share(seed_of(run), parameter.name));
  return shares;
}

std::vector<Parameter> Campaign::parameters_of(std::int64_t run) const {
  const std::vector<double> shares = shares_of(run);
  if (shares.empty()) return scenario.parameters(setting_of(run));
  return scenario.parameters(setting_of(run), [&](const std::string& parameter) {
    const auto found = std::ranges::find(spread, parameter, &Parameter::name);
    return found == spread.end() ? drawn_share(seed_of(run), parameter) : shares[found - spread.begin()];
  });
}

void complete(Campaign& campaign, const Programs& programs) {
  std::set<std::string> keys;
  for (const Variation& variation : campaign.variations) {
    if (!keys.insert(variation.key).second) throw InputError("--vary names " + quoted_input(variation.key) + " twice");
  }
  std::vector<std::string> first_case;
  campaign.variation_file = VariationFile::of(campaign.scenario);
  if (const std::optional<VariationFile>& file = campaign.variation_file) {
    for (const std::string& name : file->names()) {
      if (keys.contains(name))
        throw InputError(
            fmt::format("--vary: the variation file sets {}; fix it with --set first", quoted_input(name)));
    }
    first_case = {VariationFile::choice_of(file->first_case())};
    count_cases(campaign, *file);
  }
  if (campaign.cases == 0) throw InputError("--runs is required, unless the file is a variation file");
  if (campaign.settings() > most_settings || campaign.cases > most_runs / campaign.settings()) {
    throw InputError(fmt::format("a campaign may have up to {} settings and {} runs", most_settings, most_runs));
  }
  if (campaign.first_seed > std::numeric_limits<std::int64_t>::max() - campaign.cases) {
    throw InputError("the seed is too large to count on from");
  }
  std::uint64_t hash = 0;
  std::vector<std::filesystem::path> files = campaign.scenario.data_files();
  for (std::int64_t setting = 0; setting < campaign.settings(); ++setting) {
    std::vector<std::string> overrides = campaign.setting_of(setting);
    std::ranges::copy(first_case, std::back_inserter(overrides));
    Scenario scenario = campaign.scenario.read(overrides);
    if (scenario.openscenario) std::ranges::copy(scenario.openscenario->files, std::back_inserter(files));
    give_programs(scenario, programs);
    hash = random_stream(hash, json_text(scenario_json(scenario)), RISKWAY_VERSION)();
    if (setting > 0) continue;
    campaign.name = scenario.name;
    campaign.spread = scenario.parameters;
    std::erase_if(campaign.spread, [](const Parameter& parameter) { return parameter.spread == Spread::none; });
  }
  files.emplace_back(own_program);
  for (const auto* command : {&programs.planner, &programs.predictor}) {
    const CommandFiles named = files_of_command(*command);
    std::ranges::copy(named.code, std::back_inserter(files));
    campaign.argument_files.merge(hash_files(named.others));
  }
  campaign.files = hash_files(files);
  campaign.fingerprint = fmt::format("{:016x}", hash);
  if (campaign.sampling == Sampling::grid) grid_levels(campaign);
}

}  // namespace riskway
