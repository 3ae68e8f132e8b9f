#include "sim/experiments/comparison/benchmark.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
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

using RunPair = std::pair<const RunResult*, const RunResult*>;  // the baseline's, and the setting's
using RunGroups = std::vector<std::vector<RunPair>>;

/// Of `value_of`, over the runs for which that is a number.
ClusteredMean clustered_mean(const RunGroups& groups, double (*value_of)(const RunResult&)) {
  ClusteredMean mean;
  for (const std::vector<RunPair>& group : groups) {
    RatioPart part;
    for (const auto& [baseline, own] : group) {
      if (const double value = value_of(*own); !std::isnan(value))
        part = {part.numerator + value, part.denominator + 1};
    }
    mean.add(part);
  }
  return mean;
}

/// The tested differences, and then the score's.
std::vector<Difference> differences_of(const RunGroups& groups, const CompareOptions& options) {
  std::vector<Comparison> comparisons(groups.size(), Comparison(options));
  for (std::size_t k = 0; k < groups.size(); ++k) {
    for (const auto& [baseline, own] : groups[k]) comparisons[k].add(*baseline, *own);
  }
  std::vector<Difference> differences = Comparison::differences_over(comparisons);
  differences.push_back(Comparison::score_over(comparisons));
  return differences;
}

void add_own_figures(const RunGroups& by_seed, SettingFigures& figures) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const auto rate = [&](double (*hit)(const RunResult&)) {
    const ClusteredMean hits = clustered_mean(by_seed, hit);
    const double share =
        std::round(hits.mean().value * static_cast<double>(figures.runs)) / static_cast<double>(figures.runs);
    const double count = hits.effective_count(share * (1 - share));
    const Estimate estimate = binomial_estimate(share * count, count);
    return Estimate{share, estimate.lower, estimate.upper};
  };
  const auto mean = [&](double (*value_of)(const RunResult&), double highest) {
    const ClusteredMean values = clustered_mean(by_seed, value_of);
    if (values.effective_count(0) == 0) return Estimate{none, none, none};
    const auto [value, lower, upper] = values.mean();
    return std::isfinite(lower) ? Estimate{value, std::max(lower, 0.0), std::min(upper, highest)} : values.mean();
  };
  figures.passed = rate([](const RunResult& run) { return run.passed ? 1.0 : 0; });
  figures.collision = rate([](const RunResult& run) { return run.collided ? 1.0 : 0; });
  figures.goal = rate([](const RunResult& run) { return run.reached_goal ? 1.0 : 0; });
  figures.error = rate([](const RunResult& run) { return run.has_error ? 1.0 : 0; });
  figures.trip_time =
      mean([](const RunResult& run) { return run.reached_goal ? run.time : none; }, std::numeric_limits<double>::max());
  figures.score = mean([](const RunResult& run) { return run.score; }, 1);
}

// Runs of one scenario are alike, and so may be those of one seed, as scenarios can have actors and parameters in
// common.
SettingFigures figures_of(std::span<const ScenarioRuns> scenarios, std::size_t setting, const CompareOptions& options) {
  SettingFigures figures;
  RunGroups by_scenario(scenarios.size());
  RunGroups by_seed;
  std::map<std::int64_t, std::size_t> seeds;
  for (std::size_t k = 0; k < scenarios.size(); ++k) {
    for (std::size_t pair = 0; pair < scenarios[k][setting].size(); ++pair, ++figures.runs) {
      by_scenario[k].emplace_back(&scenarios[k].front()[pair].result, &scenarios[k][setting][pair].result);
      const std::size_t group = seeds.try_emplace(scenarios[k][setting][pair].seed, seeds.size()).first->second;
      by_seed.resize(seeds.size());
      by_seed[group].push_back(by_scenario[k].back());
    }
  }
  add_own_figures(by_seed, figures);
  if (setting == 0) return figures;
  figures.differences = differences_of(by_scenario, options);
  const std::vector<Difference> over_seeds =
      by_scenario.size() > 1 && by_seed.size() > 1 ? differences_of(by_seed, options) : std::vector<Difference>();
  for (std::size_t k = 0; k < over_seeds.size(); ++k) {
    Difference& own = figures.differences[k];
    if (own.change.value == 0 && own.p_value == 1) continue;  // no pair differs, so the seed plays no part
    own.change = {own.change.value, std::min(own.change.lower, over_seeds[k].change.lower),
                  std::max(own.change.upper, over_seeds[k].change.upper)};
    own.p_value = std::max(own.p_value, over_seeds[k].p_value);
  }
  figures.score_change = figures.differences.back();
  figures.differences.pop_back();
  return figures;
}

/// With several scenarios, the overall tests get one half of the level, and those of single scenarios the other.
void flag_all(Benchmark& benchmark) {
  std::vector<Difference*> overall;
  std::vector<Difference*> single;
  for (ComparedSetting& setting : std::span(benchmark.settings).subspan(1)) {
    for (Difference& difference : setting.overall.differences) {
      overall.push_back(&difference);
      // A campaign without a single result passes no gate, however few its runs are.
      difference.is_regression = difference.name == "error" && difference.first + difference.change.value > 1 - 1e-12;
    }
    for (SettingFigures& figures : setting.scenarios) {
      for (Difference& difference : figures.differences) single.push_back(&difference);
    }
  }
  const bool is_one = benchmark.scenarios.size() == 1;
  const double level = benchmark.options.level / (is_one ? 1 : 2);
  flag_regressions(overall, level);
  if (!is_one) flag_regressions(single, level);
  for (ComparedSetting& setting : benchmark.settings) {
    if (is_one) setting.scenarios = {setting.overall};
  }
  // The smallest p-value that so many pairs can give is that of all being worse.
  const std::int64_t pairs = benchmark.settings.front().overall.runs;
  const auto needed = static_cast<std::int64_t>(std::ceil(std::log2(static_cast<double>(overall.size()) / level)));
  if (pairs < needed)
    benchmark.warnings.push_back(fmt::format(
        "{} pairs cannot show a rate to be worse even if a setting fails them all; that takes {}", pairs, needed));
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
  benchmark.options = options;
  benchmark.folders.assign(folders.begin(), folders.end());
  for (const std::string& folder : folders) benchmark.campaigns.push_back(finished_campaign(folder));
  list_settings(benchmark, baseline);
  const std::vector<ScenarioRuns> scenarios = read_paired_runs(benchmark);
  for (std::size_t k = 0; k < benchmark.settings.size(); ++k) {
    benchmark.settings[k].overall = figures_of(scenarios, k, options);
    for (const ScenarioRuns& scenario : scenarios)
      benchmark.settings[k].scenarios.push_back(figures_of({&scenario, 1}, k, options));
  }
  add_warnings(scenarios, benchmark);
  flag_all(benchmark);
  benchmark.differing = most_differing(scenarios);
  return benchmark;
}

}  // namespace riskway
