#include "sim/experiments/campaign/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

#include "planner/base/random.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/programs.hpp"
#include "sim/log/json.hpp"

namespace riskway {
namespace {

constexpr std::int64_t most_settings = 10'000;
constexpr std::int64_t most_runs = 1'000'000'000;

bool is_for(const Variation& variation, const NamedPlanner* planner) {
  return variation.planners.empty() ||
         (planner != nullptr && std::ranges::count(variation.planners, planner->name) > 0);
}

std::int64_t settings_with(const Campaign& campaign, const NamedPlanner* planner) {
  std::int64_t count = 1;
  for (const Variation& variation : campaign.variations) {
    if (is_for(variation, planner)) count = std::min(count * std::ssize(variation.values), most_settings + 1);
  }
  return count;
}

void check_each_key_is_varied_once(const Campaign& campaign, const NamedPlanner* planner) {
  std::set<std::string> keys;
  for (const Variation& variation : campaign.variations) {
    if (is_for(variation, planner) && !keys.insert(variation.key).second)
      throw InputError("--vary names " + quoted_input(variation.key) + " twice");
  }
}

/// Settles how many cases there are, and how many of them are left out.
void count_cases(const Campaign& campaign, const VariationFile& file, CampaignScenario& scenario) {
  for (const std::string& name : file.names()) {
    if (std::ranges::count(campaign.variations, name, &Variation::key) > 0)
      throw InputError(fmt::format("--vary: the variation file sets {}; fix it with --set first", quoted_input(name)));
  }
  const std::int64_t wanted = scenario.cases;
  scenario.is_sample = wanted > 0 && !file.is_stochastic();
  if (std::max(wanted, wanted == 0 ? file.cases() : 0) > VariationFile::most_cases) {
    throw InputError(
        fmt::format("a sweep takes up to {} cases of a variation file, and this has {}; take a sample with --runs",
                    VariationFile::most_cases, file.cases()));
  }
  for (scenario.cases = 0; wanted == 0 ? scenario.cases < file.cases() : scenario.cases - scenario.left_out < wanted;) {
    scenario.left_out += static_cast<int>(!file.is_within_constraints(scenario.combination_of(scenario.cases++)));
    if (scenario.left_out > VariationFile::most_cases)
      throw InputError(fmt::format("more than {} of the cases are outside the constraints", VariationFile::most_cases));
  }
}

/// Reads it with each setting, and mixes what it reads into the hash.
void complete_scenario(const Campaign& campaign, const CampaignPrograms& programs, CampaignScenario& entry,
                       std::uint64_t& hash) {
  std::vector<std::string> first_case;
  entry.variation_file = VariationFile::of(entry.text);
  if (const std::optional<VariationFile>& file = entry.variation_file) {
    first_case = {VariationFile::choice_of(file->first_case())};
    count_cases(campaign, *file, entry);
  }
  if (entry.cases == 0) throw InputError("--runs is required, unless each file is a variation file");
  if (entry.first_seed > std::numeric_limits<std::int64_t>::max() - entry.cases)
    throw InputError("the seed is too large to count on from");
  std::set<std::string> files;
  for (std::int64_t number = 0; number < campaign.settings(); ++number) {
    const CampaignSetting setting = campaign.setting(number);
    std::vector<std::string> overrides = setting.overrides();
    for (const std::filesystem::path& file : entry.text.with(overrides).data_files()) files.insert(file);
    std::ranges::copy(first_case, std::back_inserter(overrides));
    Scenario scenario = entry.text.read(overrides);
    if (scenario.openscenario) files.insert(scenario.openscenario->files.begin(), scenario.openscenario->files.end());
    give_programs(scenario, setting.programs(programs));
    hash = random_stream(hash, json_text(scenario_json(scenario)), RISKWAY_VERSION)();
    if (number > 0) continue;
    entry.name = scenario.name;
    entry.spread = scenario.parameters;
    std::erase_if(entry.spread, [](const Parameter& parameter) { return parameter.spread == Spread::none; });
  }
  entry.files.assign(files.begin(), files.end());
}

/// Scenarios of one name also get as much of their paths as tells them apart.
void make_names_unique(std::vector<CampaignScenario>& scenarios) {
  std::map<std::string, std::vector<CampaignScenario*>> by_name;
  for (CampaignScenario& scenario : scenarios) by_name[scenario.name].push_back(&scenario);
  for (const auto& [name, same] : by_name) {
    if (same.size() == 1) continue;
    const auto path_of = [](const CampaignScenario* scenario) {
      return absolute(scenario->text.file).lexically_normal();
    };
    std::filesystem::path above = path_of(same.front()).parent_path();
    for (const CampaignScenario* scenario : same) {
      while (*path_of(scenario).lexically_relative(above).begin() == "..") above = above.parent_path();
    }
    for (CampaignScenario* scenario : same)
      scenario->name += fmt::format(" ({})", path_of(scenario).lexically_relative(above).string());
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

std::vector<std::string> CampaignSetting::overrides() const {
  std::vector<std::string> all = planner != nullptr ? planner->overrides : std::vector<std::string>();
  all.insert(all.end(), varied.begin(), varied.end());
  return all;
}

Programs CampaignSetting::programs(const CampaignPrograms& all) const {
  Programs own = all.common;
  if (planner != nullptr && all.planners.contains(planner->name)) own.planner = all.planners.at(planner->name);
  if (planner != nullptr && all.predictors.contains(planner->name)) own.predictor = all.predictors.at(planner->name);
  return own;
}

std::string CampaignSetting::name() const {
  std::vector<std::string> words = varied;
  if (planner != nullptr) words.insert(words.begin(), planner->name);
  return words.empty() ? "all runs" : fmt::format("{}", fmt::join(words, " "));
}

std::string Campaign::name() const {
  return scenarios.size() == 1 ? scenarios.front().name : fmt::format("{} scenarios", scenarios.size());
}

std::int64_t Campaign::settings() const {
  std::int64_t count = planners.empty() ? settings_with(*this, nullptr) : 0;
  for (const NamedPlanner& planner : planners) count += settings_with(*this, &planner);
  return count;
}

CampaignSetting Campaign::setting(std::int64_t number) const {
  CampaignSetting chosen;
  for (const NamedPlanner& planner : planners) {
    chosen.planner = &planner;
    if (number < settings_with(*this, &planner)) break;
    number -= settings_with(*this, &planner);
  }
  for (std::size_t k = variations.size(); k-- > 0;) {
    const Variation& variation = variations[k];
    if (!is_for(variation, chosen.planner)) continue;
    chosen.varied.insert(chosen.varied.begin(),
                         variation.key + "=" + variation.values[number % variation.values.size()]);
    number /= std::ssize(variation.values);
  }
  return chosen;
}

std::int64_t Campaign::runs_to_do() const {
  std::int64_t count = 0;
  for (const CampaignScenario& scenario : scenarios) count += scenario.cases - scenario.left_out;
  return count * settings();
}

RunPlace Campaign::place_of(std::int64_t run) const {
  const std::int64_t count = settings();
  return {run / count / std::ssize(scenarios), static_cast<std::size_t>(run / count) % scenarios.size(), run % count};
}

void complete(Campaign& campaign, const CampaignPrograms& programs) {
  check_each_key_is_varied_once(campaign, nullptr);
  for (const NamedPlanner& planner : campaign.planners) check_each_key_is_varied_once(campaign, &planner);
  const auto check_size = [&](std::int64_t cases) {
    campaign.cases = std::max(campaign.cases, cases);
    if (campaign.settings() <= most_settings &&
        campaign.cases <= most_runs / campaign.settings() / std::ssize(campaign.scenarios))
      return;
    throw InputError(fmt::format("a campaign may have up to {} settings and {} runs", most_settings, most_runs));
  };
  std::uint64_t hash = 0;
  std::vector<std::filesystem::path> files{own_program};
  campaign.cases = 1;
  for (CampaignScenario& scenario : campaign.scenarios) {
    check_size(scenario.cases);
    complete_scenario(campaign, programs, scenario, hash);
    check_size(scenario.cases);
    files.insert(files.end(), scenario.files.begin(), scenario.files.end());
    // A grid that has too few cases says so here.
    static_cast<void>(campaign.shares_of((&scenario - campaign.scenarios.data()) * campaign.settings()));
  }
  make_names_unique(campaign.scenarios);
  std::vector<std::vector<std::string>> commands{programs.common.planner, programs.common.predictor};
  for (const auto& [name, command] : programs.planners) commands.push_back(command);
  for (const auto& [name, command] : programs.predictors) commands.push_back(command);
  for (const std::vector<std::string>& command : commands) {
    const CommandFiles named = files_of_command(command);
    std::ranges::copy(named.code, std::back_inserter(files));
    campaign.argument_files.merge(hash_files(named.others));
  }
  campaign.files = hash_files(files);
  campaign.fingerprint = fmt::format("{:016x}", hash);
}

}  // namespace riskway
