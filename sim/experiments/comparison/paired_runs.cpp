#include "sim/experiments/comparison/paired_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "sim/experiments/campaign/results.hpp"

namespace riskway {
namespace {

/// A run without a result scores 0, in a campaign that has scores.
RunResult result_in(const Row& row, const Campaign& campaign, std::span<const std::string> keys) {
  std::vector<double> columns;
  for (const std::string& key : keys) columns.push_back(number_at(row, key));
  const bool has_scores = !campaign.version.starts_with("0.1.");
  return {row.at("outcome") == "collision",
          row.at("outcome") == "goal",
          number_at(row, "comfortable") == 1,
          number_at(row, "time"),
          number_at(row, "max_jerk"),
          row.at("passed") == true,
          row.at("outcome") == "off_road",
          is_error(row),
          is_error(row) && has_scores ? 0 : number_at(row, "score"),
          number_at(row, "injury_risk"),
          std::move(columns)};
}

struct SharedScenario {
  std::size_t campaigns = 0;
  std::map<std::string, std::size_t> parameters;  // how many of them sample each
  ScenarioRuns runs;
  std::map<std::string, std::string> world;  // in the first of them
  std::string differs_in;                    // a key of that, if another has it otherwise
};

/// Empty if they are the same.
std::string key_that_differs(const std::map<std::string, std::string>& a, const std::map<std::string, std::string>& b) {
  std::vector<std::pair<std::string, std::string>> apart;
  std::ranges::set_symmetric_difference(a, b, std::back_inserter(apart));
  return apart.empty() ? "" : apart.front().first;
}

/// A parameter that only some campaigns sample is a setting that they differ in.
std::size_t values_hash(const Row& row, const SharedScenario& scenario) {
  std::string values = json_text(row.value("case", Json()));
  for (const auto& [name, campaigns] : scenario.parameters) {
    if (campaigns == scenario.campaigns) values += "," + json_text(row.value("parameters." + name, Json()));
  }
  return std::hash<std::string>()(values);
}

/// By any of its settings.
std::set<std::string> keys_set_in(const Campaign& campaign) {
  constexpr std::string_view table = "parameters.";
  std::set<std::string> keys;
  for (std::int64_t setting = 0; setting < campaign.settings(); ++setting) {
    for (std::string text : campaign.setting(setting).overrides()) {
      text.erase(0, text.starts_with(table) ? table.size() : 0);
      keys.insert(text.substr(0, text.find_first_of(" =.")));
    }
  }
  return keys;
}

void keep_common_cases(ScenarioRuns& runs) {
  const auto case_of = [](const CaseRun& run) { return std::pair(run.seed, run.values); };
  const auto keep_those_in = [&](std::vector<CaseRun>& own, const std::vector<CaseRun>& other) {
    std::erase_if(own,
                  [&](const CaseRun& run) { return !std::ranges::binary_search(other, case_of(run), {}, case_of); });
  };
  for (std::size_t k = 1; k < runs.size(); ++k) keep_those_in(runs.front(), runs[k]);
  for (std::size_t k = 1; k < runs.size(); ++k) keep_those_in(runs[k], runs.front());
}

bool each_has_one_scenario(const std::vector<Campaign>& campaigns) {
  return std::ranges::all_of(campaigns, [](const Campaign& campaign) { return campaign.scenarios.size() == 1; });
}

/// Single scenarios pair up whatever their names.
const std::string& key_of(const std::vector<Campaign>& campaigns, const CampaignScenario& scenario) {
  return (each_has_one_scenario(campaigns) ? campaigns.front().scenarios.front() : scenario).name;
}

std::map<std::string, SharedScenario> shared_scenarios(Benchmark& benchmark) {
  const std::vector<Campaign>& campaigns = benchmark.campaigns;
  std::map<std::string, SharedScenario> shared;
  for (const Campaign& campaign : campaigns) {
    const std::set<std::string> fixed = keys_set_in(campaign);
    for (const CampaignScenario& scenario : campaign.scenarios) {
      SharedScenario& entry = shared[key_of(campaigns, scenario)];
      if (campaigns.size() > 1) {
        const std::map<std::string, std::string> world = scenario.text.world(campaign.files);
        if (entry.campaigns == 0) entry.world = world;
        if (entry.differs_in.empty()) entry.differs_in = key_that_differs(entry.world, world);
      }
      ++entry.campaigns;
      entry.runs.resize(benchmark.settings.size());
      for (const Parameter& parameter : scenario.spread)
        entry.parameters[parameter.name] += fixed.contains(parameter.name) ? 0 : 1;
      if (key_of(campaigns, scenario) != scenario.name)
        benchmark.warnings.push_back(fmt::format(
            "the scenarios differ: {} and {}", quoted_input(key_of(campaigns, scenario)), quoted_input(scenario.name)));
    }
  }
  return shared;
}

void read_runs_into(const Benchmark& benchmark, std::map<std::string, SharedScenario>& shared) {
  const std::vector<Campaign>& campaigns = benchmark.campaigns;
  std::map<std::pair<std::size_t, std::int64_t>, std::size_t> places;
  for (std::size_t k = 0; k < benchmark.settings.size(); ++k)
    places[{benchmark.settings[k].campaign, benchmark.settings[k].number}] = k;
  for (std::size_t k = 0; k < campaigns.size(); ++k) {
    for_each_row(benchmark.folders[k], campaigns[k], [&](const Row& row) {
      const std::int64_t run = row.at("run");
      SharedScenario& scenario = shared.at(key_of(campaigns, campaigns[k].scenario_of(run)));
      const double is_random = number_at(row, "is_random");
      scenario.runs[places.at({k, campaigns[k].place_of(run).setting})].push_back(
          {campaigns[k].seed_of(run), values_hash(row, scenario), run,
           result_in(row, campaigns[k], benchmark.options.columns),
           std::isnan(is_random) ? std::nullopt : std::optional(is_random == 1)});
    });
  }
}

}  // namespace

std::vector<ScenarioRuns> read_paired_runs(Benchmark& benchmark) {
  const std::vector<Campaign>& campaigns = benchmark.campaigns;
  const bool are_single = each_has_one_scenario(campaigns);
  std::map<std::string, SharedScenario> shared = shared_scenarios(benchmark);
  read_runs_into(benchmark, shared);
  std::vector<ScenarioRuns> paired;
  std::string difference;
  for (const CampaignScenario& scenario : campaigns.front().scenarios) {
    SharedScenario& entry = shared.at(key_of(campaigns, scenario));
    if (!entry.differs_in.empty()) {
      difference = fmt::format("the scenarios called {} differ in '{}'", quoted_input(scenario.name), entry.differs_in);
      benchmark.warnings.push_back(difference + (are_single ? "" : ", and are left out"));
      if (!are_single) continue;
    }
    ScenarioRuns runs = std::move(entry.runs);
    if (!runs.empty()) keep_common_cases(runs);
    if (runs.empty() || runs.front().empty()) continue;
    benchmark.scenarios.push_back(scenario.name);
    paired.push_back(std::move(runs));
  }
  if (paired.empty() && !are_single && !difference.empty())
    throw InputError("no two runs are of the same scenario: " + difference);
  if (paired.empty())
    throw InputError(
        "no two runs have the same seed and parameters in a scenario of the same name; sweep all with the same --seed "
        "and --sample");
  return paired;
}

}  // namespace riskway
