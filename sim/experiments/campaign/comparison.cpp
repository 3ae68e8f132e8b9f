#include "sim/experiments/campaign/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/campaign/sweep.hpp"

namespace riskway {
namespace {

RunResult result_in(const Row& row) {
  return {row.at("outcome") == "collision",   row.at("outcome") == "goal",
          number_at(row, "comfortable") == 1, number_at(row, "time"),
          number_at(row, "max_jerk"),         row.at("passed") == true,
          row.at("outcome") == "off_road",    is_error(row)};
}

Campaign finished_campaign(const std::filesystem::path& folder) {
  Campaign campaign = read_campaign(folder);
  if (const std::int64_t missing = find_backlog(folder, campaign, false).runs; missing > 0) {
    throw InputError(
        fmt::format("{}: {} runs are missing; repeat its sweep command to finish it", folder.string(), missing));
  }
  return campaign;
}

/// A parameter that only one of them samples is a setting that they differ in.
bool is_same_case(const Campaign& campaign, const Row& row, const Campaign& other, const Row& other_row) {
  if (row.value("case", Json()) != other_row.value("case", Json())) return false;
  return std::ranges::all_of(campaign.spread, [&](const Parameter& parameter) {
    const std::string column = "parameters." + parameter.name;
    return std::ranges::count(other.spread, parameter.name, &Parameter::name) == 0 ||
           row.value(column, Json()) == other_row.value(column, Json());
  });
}

}  // namespace

void Comparison::PairedRate::add(bool first, bool second) {
  ++counts.pairs;
  in_first += static_cast<int>(first);
  counts.only_first += static_cast<int>(first && !second);
  counts.only_second += static_cast<int>(second && !first);
}

void Comparison::PairedMean::add(double first_value, double second_value, double tolerance) {
  first.add(first_value);
  change.add(second_value - first_value);
  excess.add(second_value - (1 + tolerance) * first_value);
}

void Comparison::add(const RunResult& first, const RunResult& second) {
  failures_.add(!first.passed, !second.passed);
  errors_.add(first.has_error, second.has_error);
  departures_.add(first.left_road, second.left_road);
  collisions_.add(first.collided, second.collided);
  misses_.add(!first.reached_goal, !second.reached_goal);
  if (!first.reached_goal || !second.reached_goal) return;
  discomfort_.add(!first.comfortable, !second.comfortable);
  time_.add(first.time, second.time, options_.tolerance);
  jerk_.add(first.max_jerk, second.max_jerk, options_.tolerance);
}

std::vector<Difference> Comparison::differences() const {
  const auto rate = [](const char* name, const PairedRate& paired) {
    const double first = static_cast<double>(paired.in_first) / std::max(1.0, static_cast<double>(paired.counts.pairs));
    return Difference{name, "", paired.counts.pairs, first, paired.counts.difference(), paired.counts.p_value()};
  };
  const auto mean = [](const char* name, const char* unit, const PairedMean& paired) {
    return Difference{name,
                      unit,
                      paired.change.count(),
                      paired.first.mean().value,
                      paired.change.mean(),
                      paired.excess.p_value_above(0)};
  };
  std::vector<Difference> all{rate("failed", failures_),          rate("error", errors_),
                              rate("collision", collisions_),     rate("off_road", departures_),
                              rate("goal_missed", misses_),       mean("trip_time", "s", time_),
                              rate("uncomfortable", discomfort_), mean("max_jerk", "m/s³", jerk_)};
  for (auto open = static_cast<double>(all.size()); open > 0; --open) {
    const auto next =
        std::ranges::min_element(all, {}, [](const Difference& one) { return one.is_regression ? 2 : one.p_value; });
    if (next->p_value > options_.level / open) break;
    next->is_regression = true;
  }
  // A campaign without a single result passes no gate, however few its runs are.
  const PairedCounts& errors = errors_.counts;
  if (errors.pairs > 0 && errors_.in_first - errors.only_first + errors.only_second == errors.pairs)
    std::ranges::find(all, "error", &Difference::name)->is_regression = true;
  return all;
}

ComparedCampaigns compare_campaigns(const std::filesystem::path& first, const std::filesystem::path& second,
                                    const CompareOptions& options) {
  const Campaign a = finished_campaign(first);
  const Campaign b = finished_campaign(second);
  if (a.settings() > 1 || b.settings() > 1) {
    throw InputError(
        "the runs of a campaign with --vary share their seeds, so they cannot be paired as independent "
        "cases; sweep each setting with --set");
  }
  Comparison comparison(options);
  std::map<std::int64_t, Row> b_rows;
  std::int64_t pairs = 0;
  std::int64_t errors = 0;
  for_each_row(first, a, [&](const Row& row) {
    const std::int64_t run = a.seed_of(row.at("run")) - b.first_seed;
    if (run < 0 || run >= b.runs() || b.is_left_out(run)) return;
    if (!b_rows.contains(run)) b_rows = read_chunk(second, b, run / b.chunk_size);
    const Row& other = b_rows.at(run);
    if (!is_same_case(a, row, b, other)) return;
    comparison.add(result_in(row), result_in(other));
    ++pairs;
    errors += static_cast<int>(is_error(row)) + static_cast<int>(is_error(other));
  });
  if (pairs == 0)
    throw InputError("no two runs have the same seed and parameters; sweep both with the same --seed and --sample");

  ComparedCampaigns result{comparison.differences(), {}};
  const auto warn = [&](bool condition, std::string text) {
    if (condition) result.warnings.push_back(std::move(text));
  };
  warn(pairs < std::max(a.runs_to_do(), b.runs_to_do()),
       fmt::format("only {} of {} and {} runs pair up", pairs, a.runs_to_do(), b.runs_to_do()));
  warn(errors > 0,
       fmt::format("{} runs crashed, hung or were refused; they count as failed, and as missing the goal", errors));
  // The smallest p-value that so many pairs can give is that of all being worse.
  const auto needed =
      static_cast<std::int64_t>(std::ceil(std::log2(static_cast<double>(result.differences.size()) / options.level)));
  warn(pairs < needed,
       fmt::format("{} pairs cannot show a rate to be worse even if B fails them all; that takes {}", pairs, needed));
  warn(a.version != b.version,
       fmt::format("the campaigns are from versions {} and {} of riskway, which may measure differently", a.version,
                   b.version));
  warn(a.name != b.name, fmt::format("the scenarios differ: {} and {}", quoted_input(a.name), quoted_input(b.name)));
  return result;
}

std::string comparison_text(const std::vector<Difference>& differences, const CompareOptions& options) {
  std::string text =
      fmt::format("{:<22}{:>7}{:>9}{:>9}   {:<28}{:>8}\n", "", "pairs", "A", "B", "B - A (95 % interval)", "p");
  for (const auto& [name, unit, pairs, first, change, p_value, is_regression] : differences) {
    const double scale = unit.empty() ? 100 : 1;
    text += fmt::format("{:<22}{:>7}", fmt::format("{} ({})", name, unit.empty() ? "%" : unit), pairs);
    if (pairs > 0) {
      text += fmt::format(
          "{:>9.2f}{:>9.2f}   {:<28}{:>8.2g}{}", scale * first, scale * (first + change.value),
          fmt::format("{:+.2f} ({:+.2f} to {:+.2f})", scale * change.value, scale * change.lower, scale * change.upper),
          p_value, is_regression ? "  WORSE" : "");
    }
    text += '\n';
  }
  return text + fmt::format("\nB is {}significantly worse than A, at a level of {:g} % for all tests together.\n",
                            std::ranges::any_of(differences, &Difference::is_regression) ? "" : "not ",
                            100 * options.level);
}

std::string comparison_document(const std::vector<Difference>& differences, const CompareOptions& options) {
  Json json{{"format", 1},
            {"regression", std::ranges::any_of(differences, &Difference::is_regression)},
            {"level", options.level},
            {"tolerance", options.tolerance}};
  for (const auto& [name, unit, pairs, first, change, p_value, is_regression] : differences) {
    json["measures"][name] = {{"pairs", pairs},
                              {"a", first},
                              {"b", first + change.value},
                              {"difference", estimate_json(change)},
                              {"p_value", p_value},
                              {"regression", is_regression}};
  }
  return json_text(json, 2) + "\n";
}

}  // namespace riskway
