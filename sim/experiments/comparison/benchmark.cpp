#include "sim/experiments/comparison/benchmark.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <ranges>
#include <tuple>

#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/campaign/sweep.hpp"
#include "sim/experiments/comparison/paired_runs.hpp"

namespace riskway {
namespace {

Campaign finished_campaign(const std::filesystem::path& folder) {
  Campaign campaign = read_campaign(folder);
  if (campaign.proposal)
    throw InputError(fmt::format("{} is part of an estimate, whose runs need their weights", folder.string()));
  if (const std::int64_t missing = find_backlog(folder, campaign, false).runs; missing > 0) {
    throw InputError(
        fmt::format("{}: {} runs are missing; repeat its sweep command to finish it", folder.string(), missing));
  }
  return campaign;
}

ComparedSetting named_setting(const Benchmark& benchmark, std::size_t campaign, std::int64_t number) {
  const CampaignSetting setting = benchmark.campaigns[campaign].setting(number);
  ComparedSetting named{campaign, number, "", "", ""};
  std::vector<std::string> words;
  const std::filesystem::path folder = (absolute(benchmark.folders[campaign]) / "").lexically_normal().parent_path();
  if (benchmark.campaigns.size() > 1) words.push_back(folder.filename());
  if (setting.planner != nullptr) words.push_back(setting.planner->name);
  for (std::string word : setting.varied) {
    const Json value = Json::parse(word.substr(word.find('=') + 1), nullptr, false);
    for (const std::string_view plain : {"planner.", "options.", "kind="})
      word.erase(0, word.starts_with(plain) ? plain.size() : 0);
    if (value.is_number()) std::tie(named.point, named.place) = std::pair(word, value.get<double>());
    words.push_back(word);
  }
  named.name = fmt::format("{}", fmt::join(words, " "));
  std::erase(words, named.point);
  named.curve = fmt::format("{}", fmt::join(words, " "));
  return named;
}

void list_settings(Benchmark& benchmark, const std::string& baseline) {
  std::map<std::string, int> uses;
  std::vector<std::string> names;
  for (std::size_t campaign = 0; campaign < benchmark.campaigns.size(); ++campaign) {
    for (std::int64_t number = 0; number < benchmark.campaigns[campaign].settings(); ++number) {
      ComparedSetting& setting = benchmark.settings.emplace_back(named_setting(benchmark, campaign, number));
      if (const int use = ++uses[setting.name]; use > 1) {
        for (std::string* name : {&setting.name, &setting.curve}) *name += fmt::format(" ({})", use);
      }
      names.push_back(setting.name);
    }
  }
  if (names.size() < 2)
    throw InputError("there is nothing to compare with; give another campaign, or one with --planner or --vary");
  if (baseline.empty()) return;
  const auto found = std::ranges::find(benchmark.settings, baseline, &ComparedSetting::name);
  if (found == benchmark.settings.end()) throw InputError("--baseline: " + unknown_name("setting", baseline, names));
  std::rotate(benchmark.settings.begin(), found, found + 1);
}

/// Runs of one scenario are alike, and so may be those of one seed, as scenarios can have random actors and parameters
/// in common.
struct GroupedPairs {
  GroupedPairs(std::span<const ScenarioRuns> scenarios, std::size_t setting) : by_scenario(scenarios.size()) {
    std::map<std::int64_t, std::size_t> seeds;
    for (std::size_t k = 0; k < scenarios.size(); ++k) {
      for (std::size_t place = 0; place < scenarios[k][setting].size(); ++place) {
        const CaseRun& baseline = scenarios[k].front()[place];
        const CaseRun& own = scenarios[k][setting][place];
        const bool is_random = own.is_random.value_or(baseline.is_random.value_or(true)) || baseline.is_random == true;
        const RunPair& pair = by_scenario[k].emplace_back(
            RunPair{&baseline.result, &own.result, is_random ? std::nullopt : std::optional(own.values + k)});
        const std::size_t group =
            is_random ? seeds.try_emplace(own.seed, by_draw.size()).first->second : by_draw.size();
        by_draw.resize(std::max(by_draw.size(), group + 1));
        by_draw[group].push_back(pair);
      }
    }
    draws = seeds.size();
  }

  RunGroups by_scenario;
  RunGroups by_draw;
  std::size_t draws = 0;
};

Estimate complement_of(const Estimate& share) { return {1 - share.value, 1 - share.upper, 1 - share.lower}; }

SettingFigures figures_of(std::span<const ScenarioRuns> scenarios, std::size_t setting, const Benchmark& benchmark) {
  const CompareOptions& options = benchmark.options;
  const GroupedPairs pairs(scenarios, setting);
  const auto mean = [&](std::string_view name) { return mean_of(name, pairs.by_draw, options); };
  SettingFigures figures{0,
                         complement_of(mean("failed")),
                         mean("collision"),
                         complement_of(mean("goal_missed")),
                         mean("error"),
                         mean("trip_time"),
                         mean("score"),
                         {},
                         {}};
  if (std::isfinite(figures.trip_time.lower)) figures.trip_time.lower = std::max(figures.trip_time.lower, 0.0);
  for (const std::vector<RunPair>& group : pairs.by_scenario) figures.runs += std::ssize(group);
  std::ranges::transform(benchmark.columns, std::back_inserter(figures.columns), mean);
  if (setting == 0) return figures;
  figures.differences = differences_of(pairs.by_draw, options);
  if (scenarios.size() == 1) return figures;
  const std::vector<Difference> over_scenarios = differences_of(pairs.by_scenario, options);
  for (std::size_t k = 0; k < over_scenarios.size(); ++k) {
    Difference& own = figures.differences[k];
    own.change.lower = std::min(own.change.lower, over_scenarios[k].change.lower);
    own.change.upper = std::max(own.change.upper, over_scenarios[k].change.upper);
    // A single draw cannot show how alike the scenarios are in it.
    own.p_value = std::max(pairs.draws == 1 ? 0 : own.p_value, over_scenarios[k].p_value);
  }
  return figures;
}

/// With several scenarios, the tests of single ones get a fifth of the level between them.
void flag_all(bool has_random_cases, Benchmark& benchmark) {
  const bool is_one = benchmark.scenarios.size() == 1;
  const double single_share = is_one ? 0 : 0.2;
  std::vector<Difference*> overall;
  std::vector<Difference*> single;
  for (ComparedSetting& setting : std::span(benchmark.settings).subspan(1)) {
    for (Difference& difference : setting.overall.differences) {
      overall.push_back(&difference);
      // A campaign without a single result passes no gate, however few its runs are.
      difference.is_regression |= difference.name == "error" && difference.first + difference.change.value > 1 - 1e-12;
    }
    for (SettingFigures& figures : setting.scenarios) {
      for (Difference& difference : figures.differences) single.push_back(&difference);
    }
  }
  const double level = (1 - single_share) * benchmark.options.level;
  flag_regressions(overall, level);
  if (!is_one) flag_regressions(single, single_share * benchmark.options.level);
  for (ComparedSetting& setting : benchmark.settings) {
    if (is_one) setting.scenarios = {setting.overall};
  }
  // The smallest p-value that so many pairs can give is that of all being worse.
  const std::int64_t pairs = benchmark.settings.front().overall.runs;
  const double own_level = level * benchmark.settings[1].overall.difference("failed").weight /
                           static_cast<double>(benchmark.settings.size() - 1);
  const auto needed = static_cast<std::int64_t>(std::ceil(-std::log2(own_level)));
  if (pairs < needed && has_random_cases)
    benchmark.warnings.push_back(fmt::format(
        "{} pairs cannot show a rate to be worse even if a setting fails them all; that takes {}", pairs, needed));
}

/// Throws InputError unless each is a number or a truth value of the summary.
void check_columns(std::span<const std::string> columns) {
  Summary example;
  example.recorded.emplace();
  std::vector<std::string> keys;
  for (const Metric& metric : metrics_of(example)) {
    if (!std::holds_alternative<std::string>(metric.value)) keys.push_back(metric.key);
  }
  for (const std::string& column : columns) {
    if (std::ranges::count(keys, column) == 0) throw InputError("--column: " + unknown_name("number", column, keys));
  }
}

void choose_columns(std::span<const ScenarioRuns> scenarios, std::span<const std::string> wanted,
                    Benchmark& benchmark) {
  bool has_injuries = false;
  for (const std::vector<CaseRun>& runs : scenarios | std::views::join)
    has_injuries |= std::ranges::any_of(runs, [](const CaseRun& run) { return run.result.injury_risk > 0; });
  if (has_injuries) benchmark.columns.emplace_back("injury_risk");
  for (const std::string& key : wanted) {
    if (key != "score" && std::ranges::count(benchmark.columns, key) == 0) benchmark.columns.push_back(key);
  }
}

/// By the outcome, then the score, then the time. A case counts once, and further ones of a scenario count less.
std::vector<DifferingRuns> most_differing(std::span<const ScenarioRuns> scenarios) {
  constexpr std::size_t most = 8;
  using Ranked = std::pair<std::tuple<int, double, double>, DifferingRuns>;
  const auto keep_best = [&](std::vector<Ranked>& some) {
    std::ranges::stable_sort(some, std::greater(), &Ranked::first);
    some.resize(std::min(some.size(), most));
  };
  std::vector<Ranked> found;
  for (std::size_t k = 0; k < scenarios.size(); ++k) {
    std::vector<Ranked> own(scenarios[k].front().size());
    for (std::size_t setting = 1; setting < scenarios[k].size(); ++setting) {
      for (std::size_t pair = 0; pair < own.size(); ++pair) {
        const CaseRun& a = scenarios[k].front()[pair];
        const CaseRun& b = scenarios[k][setting][pair];
        const Ranked::first_type rank{2 * static_cast<int>(a.result.collided != b.result.collided) +
                                          static_cast<int>(a.result.passed != b.result.passed),
                                      std::fmax(std::abs(a.result.score - b.result.score), 0),
                                      std::fmax(std::abs(a.result.time - b.result.time), 0)};
        if (rank > own[pair].first) own[pair] = {rank, {k, {{{0, a.run}, {setting, b.run}}}}};
      }
    }
    std::erase_if(own, [](const Ranked& one) { return one.second.runs[1].setting == 0; });
    keep_best(own);
    for (int turn = 0; turn < std::ssize(own); ++turn) std::get<0>(own[turn].first) -= turn;
    found.insert(found.end(), own.begin(), own.end());
    keep_best(found);
  }
  std::vector<DifferingRuns> runs(found.size());
  std::ranges::transform(found, runs.begin(), &Ranked::second);
  return runs;
}

void add_warnings(std::span<const ScenarioRuns> scenarios, Benchmark& benchmark) {
  const std::int64_t pairs = benchmark.settings.front().overall.runs;
  std::vector<std::int64_t> cases;
  for (const Campaign& campaign : benchmark.campaigns) {
    cases.push_back(campaign.runs_to_do() / campaign.settings());
    if (const std::string& first = benchmark.campaigns.front().version; campaign.version != first)
      benchmark.warnings.push_back(
          fmt::format("the campaigns are from versions {} and {} of riskway, which may measure differently", first,
                      campaign.version));
  }
  if (pairs < std::ranges::max(cases))
    benchmark.warnings.push_back(fmt::format("only {} of {} runs pair up", pairs, fmt::join(cases, " and ")));
  std::int64_t errors = 0;
  for (const ScenarioRuns& scenario : scenarios) {
    for (const std::vector<CaseRun>& runs : scenario)
      errors += std::ranges::count_if(runs, [](const CaseRun& run) { return run.result.has_error; });
  }
  if (errors > 0)
    benchmark.warnings.push_back(
        fmt::format("{} runs crashed, hung or were refused; they count as failed, and as missing the goal", errors));
}

}  // namespace

const Difference& SettingFigures::difference(std::string_view name) const {
  return differences.at(std::ranges::find(differences, name, &Difference::name) - differences.begin());
}

std::vector<std::string> SettingFigures::regressions() const {
  std::vector<std::string> names;
  for (const Difference& one : differences) {
    if (one.is_regression) names.push_back(one.name);
  }
  return names;
}

bool Benchmark::has_regression() const {
  const auto is_worse = [](const SettingFigures& figures) { return !figures.regressions().empty(); };
  return std::ranges::any_of(settings, [&](const ComparedSetting& setting) {
    return is_worse(setting.overall) || std::ranges::any_of(setting.scenarios, is_worse);
  });
}

Benchmark compare_campaigns(std::span<const std::string> folders, const std::string& baseline,
                            const CompareOptions& options) {
  Benchmark benchmark;
  check_columns(options.columns);
  benchmark.options = options;
  benchmark.options.columns.clear();
  const std::vector<Difference> usual = differences_of({}, benchmark.options);
  for (const std::string& key : options.columns) {
    if (std::ranges::count(usual, key, &Difference::name) + std::ranges::count(benchmark.options.columns, key) == 0)
      benchmark.options.columns.push_back(key);
  }
  benchmark.folders.assign(folders.begin(), folders.end());
  for (const std::string& folder : folders) benchmark.campaigns.push_back(finished_campaign(folder));
  list_settings(benchmark, baseline);
  const std::vector<ScenarioRuns> scenarios = read_paired_runs(benchmark);
  choose_columns(scenarios, options.columns, benchmark);
  for (std::size_t k = 0; k < benchmark.settings.size(); ++k) {
    benchmark.settings[k].overall = figures_of(scenarios, k, benchmark);
    for (const ScenarioRuns& scenario : scenarios)
      benchmark.settings[k].scenarios.push_back(figures_of({&scenario, 1}, k, benchmark));
  }
  add_warnings(scenarios, benchmark);
  flag_all(GroupedPairs(scenarios, 1).draws > 0, benchmark);
  benchmark.differing = most_differing(scenarios);
  return benchmark;
}

}  // namespace riskway
