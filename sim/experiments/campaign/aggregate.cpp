#include "sim/experiments/campaign/aggregate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "sim/base/file_lock.hpp"
#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/campaign/sweep.hpp"

namespace riskway {
namespace {

constexpr std::size_t worst_shown = 10;
constexpr std::size_t most_values = 50;  // of a parameter that the report lists

std::vector<std::string> all_outcomes() {
  std::vector<std::string> names(outcome_names.begin(), outcome_names.end());
  names.insert(names.end(), error_outcomes.begin(), error_outcomes.end());
  return names;
}

std::vector<std::string> columns_of(const Campaign& campaign) {
  std::vector<std::string> columns{"run", "seed"};
  std::set<std::string> known{"seed", "format", "scenario"};
  const auto add = [&](const std::string& column) {
    if (known.insert(column).second) columns.push_back(column);
  };
  if (!campaign.planners.empty()) add("planner");
  for (const Variation& variation : campaign.variations) add("vary." + variation.key);
  for (const CampaignScenario& scenario : campaign.scenarios) {
    for (const Parameter& parameter : scenario.text.parameters()) add("parameters." + parameter.name);
    if (const std::optional<VariationFile>& file = scenario.variation_file) {
      const std::vector<std::string> names = file->names();
      add("case");
      for (const std::string& name : names) add("parameters." + name);
    }
  }
  for (const char* column : {"outcome", "passed", "problems", "warnings"}) add(column);
  for (const Metric& metric : metrics_of({})) add(metric.key);
  columns.insert(std::ranges::find(columns, "vector_target") + 1, "scenario");
  return columns;
}

/// Errors, collisions by their speed, other failures by their progress, and then the rest by their clearance.
std::array<double, 2> rank_of(const Row& row) {
  const auto finite = [&](const char* column) { return std::fmin(number_at(row, column), 1e9); };
  if (is_error(row)) return {0, 0};
  if (row.at("passed") == true) return {4, finite("min_clearance")};
  if (row.at("outcome") == "collision") return {1, -finite("impact_speed")};
  return row.at("outcome") == "goal" ? std::array{3.0, finite("min_clearance")} : std::array{2.0, finite("progress")};
}

void add_row(const Campaign& campaign, const Row& row, Aggregate& aggregate) {
  const std::int64_t run = row.at("run");
  const std::optional<std::int64_t> draw =
      row.value("is_random", Json()) == false ? std::nullopt : std::optional(campaign.place_of(run).case_number);
  const auto count_run = [&](RunCounts& counts) {
    counts.add(run / campaign.settings(), draw, row.at("outcome"), row.at("passed") == true, number_at(row, "time"));
  };
  count_run(aggregate.all);
  count_run(aggregate.settings.at(campaign.place_of(run).setting));
  count_run(aggregate.scenarios.at(campaign.place_of(run).scenario));
  aggregate.errors += static_cast<int>(is_error(row));
  if (const Json warnings = row.value("warnings", Json(""));
      warnings.is_string() && !warnings.get<std::string>().empty() && ++aggregate.warned == 1) {
    aggregate.first_warning = warnings;
  }
  aggregate.seconds += std::fmax(number_at(row, "timing.wall_s"), 0);
  const std::vector<double> shares = aggregate.parameters.empty() ? std::vector<double>() : campaign.shares_of(run);
  for (std::size_t k = 0; k < shares.size(); ++k) {
    const Parameter& parameter = campaign.scenario_of(run).spread[k];
    const double value = number_at(row, "parameters." + parameter.name);
    if (std::isnan(value)) continue;
    const int parts = parameter.spread == Spread::values ? static_cast<int>(parameter.numbers.size()) : 10;
    RunCounts& counts = aggregate.parameters[k][std::min(static_cast<int>(shares[k] * parts), parts - 1)];
    count_run(counts);
    counts.value.add(value);
  }
  for (auto& [name, values] : aggregate.by_value) count_run(values[row.value("parameters." + name, Json())]);
  std::erase_if(aggregate.by_value, [](const auto& entry) { return entry.second.size() > most_values; });
  const std::array<double, 2> rank = rank_of(row);
  const auto place = std::ranges::upper_bound(aggregate.worst, rank, {}, &NotableRun::rank);
  aggregate.worst.insert(
      place, {run, rank, row.at("outcome"), number_at(row, "min_clearance"), row.value("problems", ""), ""});
  if (aggregate.worst.size() > worst_shown) aggregate.worst.pop_back();
}

Json counts_json(const RunCounts& counts) {
  Json json{{"runs", counts.runs}, {"passed", estimate_json(counts.pass_rate())}};
  for (const std::string& name : all_outcomes()) json[name] = estimate_json(counts.rate_of(name));
  json["trip_time"] = counts.trip_time().count() > 0 ? estimate_json(counts.trip_time().mean()) : Json();
  return json;
}

}  // namespace

void RunCounts::add(std::int64_t case_number, std::optional<std::int64_t> draw, const std::string& outcome,
                    bool has_passed, double time) {
  if (std::exchange(case_number_, case_number) != case_number) {
    earlier_times_ = trip_time();
    case_times_ = {};
  }
  Cluster& cluster = open_.at(draw ? 1 : 0);
  if (cluster.number != draw.value_or(case_number)) {
    closed_[""].add({cluster.hits[""], cluster.runs});
    for (const std::string& name : all_outcomes()) closed_[name].add({cluster.hits[name], cluster.runs});
    cluster = {draw.value_or(case_number)};
  }
  ++cluster.runs;
  ++cluster.hits[outcome];
  cluster.hits[""] += static_cast<int>(has_passed);
  ++runs;
  ++outcomes[outcome];
  passed += static_cast<int>(has_passed);
  if (outcome == name_of(Outcome::goal)) case_times_.add(time);
}

Estimate RunCounts::rate(std::int64_t hits, const std::string& outcome) const {
  ClusteredMean all = closed_.contains(outcome) ? closed_.at(outcome) : ClusteredMean();
  for (Cluster cluster : open_) all.add({cluster.hits[outcome], cluster.runs});
  Estimate estimate = all.mean_within(0, 1);
  estimate.value = static_cast<double>(hits) / std::max(1.0, all.count());
  return estimate;
}

Estimate RunCounts::rate_of(const std::string& outcome) const {
  return rate(outcomes.contains(outcome) ? outcomes.at(outcome) : 0, outcome);
}

Tally RunCounts::trip_time() const {
  Tally times = earlier_times_;
  if (case_times_.count() > 0) times.add(case_times_.average());
  return times;
}

Aggregate collect_results(const std::filesystem::path& folder, const Campaign& campaign, const std::string& program) {
  const FileLock lock(folder, FileLock::Mode::wait);  // so that the three files are of the same rows
  Aggregate aggregate;
  aggregate.settings.resize(campaign.settings());
  aggregate.scenarios.resize(campaign.scenarios.size());
  if (const CampaignScenario& only = campaign.scenarios.front(); campaign.scenarios.size() == 1) {
    aggregate.parameters.resize(only.spread.size());
    for (const std::string& name : only.variation_file ? only.variation_file->names() : std::vector<std::string>())
      aggregate.by_value[name];
  }
  const std::vector<std::string> columns = columns_of(campaign);
  write_file(folder / campaign_files::table, [&](std::ostream& table) {
    for (const std::string& column : columns) table << csv_cell(column) << (&column == &columns.back() ? '\n' : ',');
    for_each_row(folder, campaign, [&](Row row) {
      row["scenario"] = campaign.scenario_of(row.at("run")).name;
      table << table_line(columns, row);
      add_row(campaign, row, aggregate);
    });
  });
  for (NotableRun& run : aggregate.worst) run.repeat = repeating_command(campaign, run.run, program);
  for (const CampaignScenario& scenario : campaign.scenarios) {
    if (scenario.left_out == 0) continue;
    aggregate.warnings.push_back(
        fmt::format("{}{} of {} cases are outside the scenario's constraints, and were left out",
                    campaign.scenarios.size() > 1 ? scenario.name + ": " : "", scenario.left_out, scenario.cases));
  }
  if (aggregate.warned > 0) {
    aggregate.warnings.push_back(
        fmt::format("{} runs have warnings, such as: {}", aggregate.warned, aggregate.first_warning));
  }
  if (const auto change = FileWatch(campaign.argument_files).change()) {
    aggregate.warnings.push_back(*change + " since the campaign began; if your program reads it, the rows are mixed");
  }
  write_file(folder / campaign_files::summary, rates_document(campaign, aggregate));
  write_file(folder / campaign_files::report, campaign_page(campaign, aggregate));
  return aggregate;
}

std::string rate_text(const Estimate& rate) {
  return fmt::format("{:.3g} % ({:.3g} to {:.3g})", 100 * rate.value, 100 * rate.lower, 100 * rate.upper);
}

std::string seconds_text(const Tally& times) {
  const Estimate mean = times.mean();
  if (times.count() < 2) return times.count() == 0 ? "none" : fmt::format("{:.2f} s", mean.value);
  return fmt::format("{:.2f} s ± {:.2f}", mean.value, mean.upper - mean.value);
}

std::string rates_document(const Campaign& campaign, const Aggregate& aggregate) {
  Json json{{"format", 1}, {"scenario", campaign.name()}, {"all", counts_json(aggregate.all)}};
  for (std::int64_t setting = 0; setting < campaign.settings(); ++setting) {
    const CampaignSetting one = campaign.setting(setting);
    json["settings"].push_back({{"set", one.overrides()}});
    if (one.planner != nullptr) json["settings"].back()["planner"] = one.planner->name;
    json["settings"].back().update(counts_json(aggregate.settings[setting]));
  }
  for (std::size_t k = 0; k < campaign.scenarios.size(); ++k) {
    const CampaignScenario& scenario = campaign.scenarios[k];
    json["scenarios"].push_back({{"name", scenario.name}});
    json["scenarios"].back().update(counts_json(aggregate.scenarios[k]));
    if (scenario.variation_file) json["left_out"] = json.value("left_out", 0) + scenario.left_out;
  }
  for (const NotableRun& run : aggregate.worst) {
    json["worst"].push_back({{"run", run.run},
                             {"scenario", campaign.scenario_of(run.run).name},
                             {"outcome", run.outcome},
                             {"problems", run.problems},
                             {"repeat", run.repeat}});
  }
  json["warnings"] = aggregate.warnings;
  json["timing"] = {{"runs_s", aggregate.seconds}};
  return json_text(json, 2) + "\n";
}

std::string rates_text(const Campaign& campaign, const Aggregate& aggregate) {
  std::string text = fmt::format("{}: {} of {} runs passed. Intervals are 95 %.\n", campaign.name(),
                                 aggregate.all.passed, aggregate.all.runs);
  for (std::int64_t setting = 0; setting < campaign.settings(); ++setting) {
    const RunCounts& counts = aggregate.settings[setting];
    text += fmt::format("{}\n  {:<11}{}\n", campaign.setting(setting).name(), "passed", rate_text(counts.pass_rate()));
    std::map<std::string, std::int64_t> outcomes = counts.outcomes;
    outcomes.try_emplace("collision");
    for (const auto& [outcome, count] : outcomes)
      text += fmt::format("  {:<11}{}\n", outcome, rate_text(counts.rate_of(outcome)));
    text += fmt::format("  {:<11}{}\n", "trip time", seconds_text(counts.trip_time()));
  }
  if (aggregate.all.passed < aggregate.all.runs) {
    const NotableRun& worst = aggregate.worst.front();
    text += fmt::format("The worst is run {}: {}\n  {}\n", worst.run, worst.problems, worst.repeat);
  }
  return text;
}

}  // namespace riskway
