#include "sim/experiments/comparison/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/results.hpp"

namespace riskway {
namespace {

constexpr double no_figure = std::numeric_limits<double>::quiet_NaN();

template <class Visit>
void for_each_line(const Benchmark& benchmark, bool by_scenario, const Visit& visit) {
  for (std::size_t k = 0; k < (by_scenario ? benchmark.scenarios.size() : 1); ++k) {
    for (const ComparedSetting& setting : benchmark.settings)
      visit(benchmark.scenarios[k], setting.name, by_scenario ? setting.scenarios[k] : setting.overall);
  }
}

Estimate change_in(const SettingFigures& figures, std::string_view measure) {
  if (figures.differences.empty()) return {no_figure, no_figure, no_figure};
  const Difference& difference = figures.difference(measure);
  return difference.pairs > 0 ? difference.change : Estimate{no_figure, no_figure, no_figure};
}

std::vector<std::pair<std::string, Estimate>> estimates_in(const SettingFigures& figures, const Benchmark& benchmark) {
  std::vector<std::pair<std::string, Estimate>> all{{"passed", figures.passed},       {"collision", figures.collision},
                                                    {"goal", figures.goal},           {"error", figures.error},
                                                    {"trip_time", figures.trip_time}, {"score", figures.score}};
  for (const std::string measure : {"failed", "collision", "trip_time", "score"})
    all.emplace_back(measure + "_change", change_in(figures, measure));
  for (std::size_t k = 0; k < benchmark.columns.size(); ++k) {
    all.emplace_back(benchmark.columns[k], figures.columns[k]);
    all.emplace_back(benchmark.columns[k] + "_change", change_in(figures, benchmark.columns[k]));
  }
  return all;
}

std::string figure_text(double value, int decimals) {
  return std::isfinite(value) ? fmt::format("{:.{}f}", value, decimals) : "";
}

std::string change_text(const Estimate& change, double scale, int decimals, std::string_view between = ", ") {
  const auto signed_text = [&](double value) {
    return fmt::format("{:+.{}f}", std::round(scale * value * std::pow(10, decimals)) / std::pow(10, decimals) + 0.0,
                       decimals);
  };
  if (!std::isfinite(change.lower)) return std::isfinite(change.value) ? signed_text(change.value) : "";
  return fmt::format("{} ({}{}{})", signed_text(change.value), signed_text(change.lower), between,
                     signed_text(change.upper));
}

/// Every test of the second setting against the first.
std::string tests_text(const Benchmark& benchmark) {
  std::string text = fmt::format("A is {}, and B is {}.\n{:<22}{:>7}{:>9}{:>9}   {:<28}{:>8}\n",
                                 quoted_input(benchmark.settings[0].name), quoted_input(benchmark.settings[1].name), "",
                                 "pairs", "A", "B", "B - A (95 % interval)", "p");
  for (const auto& [name, unit, pairs, first, change, p_value, weight, is_regression] :
       benchmark.settings[1].overall.differences) {
    if (weight == 0) continue;
    const double scale = unit == "%" ? 100 : 1;
    text += fmt::format("{:<22}{:>7}", unit.empty() ? name : fmt::format("{} ({})", name, unit), pairs);
    if (pairs > 0) {
      text +=
          fmt::format("{:>9.2f}{:>9.2f}   {:<28}{:>8.2g}{}", scale * first, std::abs(scale * (first + change.value)),
                      change_text(change, scale, 2, " to "), p_value, is_regression ? "  WORSE" : "");
    }
    text += '\n';
  }
  return text;
}

Json figures_json(const std::string& name, const SettingFigures& figures, const Benchmark& benchmark) {
  Json json{{"name", name}, {"runs", figures.runs}};
  for (const auto& [key, estimate] : estimates_in(figures, benchmark))
    json[key] = std::isnan(estimate.value) ? Json() : estimate_json(estimate);
  json["worse_in"] = figures.regressions();
  return json;
}

Json measures_json(const SettingFigures& figures) {
  Json json = Json::object();
  for (const auto& [name, unit, pairs, first, change, p_value, weight, is_regression] : figures.differences) {
    if (weight == 0) continue;
    json[name] = {{"pairs", pairs},
                  {"a", first},
                  {"b", first + change.value},
                  {"difference", estimate_json(change)},
                  {"p_value", p_value},
                  {"regression", is_regression}};
  }
  return json;
}

}  // namespace

TextTable benchmark_table(const Benchmark& benchmark, bool by_scenario) {
  const std::string change = "Change (95 % interval)";
  TextTable table{2,
                  {{"Scenario", "Setting", "Runs", "No result (%)", "Passed (%)", "Collisions (%)", change,
                    "Trip time (s)", change, "Score", change}}};
  for (const std::string& key : benchmark.columns)
    table.rows.front().insert(table.rows.front().end(), {key == "injury_risk" ? "Injury risk (%)" : key, change});
  for_each_line(
      benchmark, by_scenario,
      [&](const std::string& scenario, const std::string& setting, const SettingFigures& figures) {
        table.rows.push_back(
            {figures.differences.empty() ? scenario : "", setting, std::to_string(figures.runs),
             figure_text(100 * figures.error.value, 1), figure_text(100 * figures.passed.value, 1),
             figure_text(100 * figures.collision.value, 1), change_text(change_in(figures, "collision"), 100, 1),
             figure_text(figures.trip_time.value, 2), change_text(change_in(figures, "trip_time"), 1, 2),
             figure_text(figures.score.value, 2), change_text(change_in(figures, "score"), 1, 2)});
        for (std::size_t k = 0; k < benchmark.columns.size(); ++k) {
          const double scale = benchmark.columns[k] == "injury_risk" ? 100 : 1;
          const int decimals =
              std::abs(scale * figures.columns[k].value) < 0.1 && figures.columns[k].value != 0 ? 4 : 2;
          table.rows.back().push_back(figure_text(scale * figures.columns[k].value, decimals));
          table.rows.back().push_back(change_text(change_in(figures, benchmark.columns[k]), scale, decimals));
        }
      });
  const bool has_errors = std::ranges::any_of(
      benchmark.settings, [](const ComparedSetting& setting) { return setting.overall.error.value > 0; });
  for (std::vector<std::string>& row : table.rows) {
    if (!has_errors) row.erase(row.begin() + 3);
    if (!by_scenario) row.erase(row.begin());
  }
  return {by_scenario ? 2U : 1U, std::move(table.rows)};
}

TextTable narrow_table(const TextTable& wide) {
  // The last columns are pairs of a figure and its change.
  const auto changes = std::ranges::count(wide.rows.front(), wide.rows.front().back());
  TextTable narrow{1, {}};
  for (const std::vector<std::string>& row : wide.rows) {
    const bool is_heading = &row == wide.rows.data();
    if (wide.name_columns > 1 && !is_heading && !row.front().empty()) narrow.rows.push_back({row.front()});
    std::vector<std::string> figures(row.begin() + static_cast<std::ptrdiff_t>(wide.name_columns) - 1,
                                     row.end() - 2 * changes);
    std::vector<std::string> below(figures.size());
    for (std::size_t k = row.size() - 2 * changes; k < row.size(); k += 2) {
      figures.push_back(row[k]);
      below.push_back(row[k + 1]);
    }
    narrow.rows.push_back(figures);
    if (!is_heading && !below[below.size() - changes].empty()) narrow.rows.push_back(below);
  }
  narrow.rows.push_back({"Below a figure: its change from the first setting, with the 95 % interval."});
  return narrow;
}

std::string benchmark_csv(const Benchmark& benchmark, bool by_scenario) {
  std::vector<std::string> columns{"setting", "runs"};
  if (by_scenario) columns.insert(columns.begin(), "scenario");
  for (const auto& [key, estimate] : estimates_in(benchmark.settings.front().overall, benchmark))
    columns.insert(columns.end(), {key, key + "_lower", key + "_upper"});
  columns.emplace_back("worse_in");
  std::string text = fmt::format("{}\n", fmt::join(columns, ","));
  for_each_line(benchmark, by_scenario,
                [&](const std::string& scenario, const std::string& setting, const SettingFigures& figures) {
                  Row row{{"scenario", scenario},
                          {"setting", setting},
                          {"runs", figures.runs},
                          {"worse_in", fmt::format("{}", fmt::join(figures.regressions(), " "))}};
                  for (const auto& [key, estimate] : estimates_in(figures, benchmark)) {
                    for (const auto& [end, value] :
                         {std::pair("", estimate.value), {"_lower", estimate.lower}, {"_upper", estimate.upper}}) {
                      if (std::isfinite(value)) row[key + end] = value;
                    }
                  }
                  text += table_line(columns, row);
                });
  return text;
}

std::vector<std::string> verdicts_of(const Benchmark& benchmark) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string> verdicts;
  for (const ComparedSetting& setting : benchmark.settings) {
    std::vector<std::string> places;
    const auto add = [&](const std::string& place, const SettingFigures& figures) {
      if (!figures.regressions().empty())
        places.push_back(fmt::format("{} ({})", place, fmt::join(figures.regressions(), ", ")));
    };
    add("overall", setting.overall);
    for (std::size_t k = 0; benchmark.scenarios.size() > 1 && k < benchmark.scenarios.size(); ++k)
      add("in " + quoted_input(benchmark.scenarios[k]), setting.scenarios[k]);
    if (places.size() > most_named + 1)
      places[most_named] = fmt::format("and in {} more scenarios", places.size() - most_named);
    places.resize(std::min(places.size(), most_named + 1));
    if (!places.empty())
      verdicts.push_back(fmt::format("{} is worse {}.", quoted_input(setting.name), fmt::join(places, ", ")));
  }
  const auto is_untested = [&](const Difference& one) {
    return one.is_regression && one.p_value > benchmark.options.level;
  };
  if (std::ranges::any_of(benchmark.settings, [&](const ComparedSetting& setting) {
        return std::ranges::any_of(setting.overall.differences, is_untested);
      })) {
    verdicts.emplace_back("That needs no test: a case without randomness fails anew, or no run has a result.");
    return verdicts;
  }
  const bool is_pair = benchmark.settings.size() == 2;
  const std::array<std::string_view, 4> subjects{"No setting is", "Some settings are", "B is not", "B is"};
  verdicts.push_back(
      fmt::format("{} significantly worse than {}, at a level of {:g} % for all tests together.",
                  subjects.at(2 * static_cast<int>(is_pair) + static_cast<int>(benchmark.has_regression())),
                  is_pair ? "A" : quoted_input(benchmark.settings.front().name), 100 * benchmark.options.level));
  return verdicts;
}

std::string benchmark_text(const Benchmark& benchmark) {
  constexpr std::size_t most_lines = 200;
  std::string text;
  if (benchmark.scenarios.size() > 1) {
    text = benchmark.scenarios.size() * benchmark.settings.size() <= most_lines
               ? benchmark_table(benchmark, true).plain()
               : "With --out, the table by scenario goes into files.\n";
    text += fmt::format("\nOver all {} scenarios:\n", benchmark.scenarios.size());
  }
  text += benchmark_table(benchmark, false).plain() + "A change is from the first row, on the same cases.\n\n";
  if (benchmark.settings.size() == 2) text += tests_text(benchmark) + "\n";
  return text + fmt::format("{}\n", fmt::join(verdicts_of(benchmark), "\n"));
}

std::string benchmark_document(const Benchmark& benchmark) {
  Json json{{"format", 1},
            {"regression", benchmark.has_regression()},
            {"level", benchmark.options.level},
            {"tolerance", benchmark.options.tolerance},
            {"measures", measures_json(benchmark.settings[1].overall)},
            {"settings", Json::array()},
            {"most_different", Json::array()},
            {"warnings", benchmark.warnings}};
  for (const ComparedSetting& setting : benchmark.settings) {
    Json own = figures_json(setting.name, setting.overall, benchmark);
    own["measures"] = measures_json(setting.overall);
    for (std::size_t k = 0; k < benchmark.scenarios.size(); ++k)
      own["scenarios"].push_back(figures_json(benchmark.scenarios[k], setting.scenarios[k], benchmark));
    json["settings"].push_back(std::move(own));
  }
  for (const auto& [scenario, runs] : benchmark.differing) {
    json["most_different"].push_back({{"scenario", benchmark.scenarios[scenario]},
                                      {"baseline_run", runs[0].run},
                                      {"setting", benchmark.settings[runs[1].setting].name},
                                      {"run", runs[1].run}});
  }
  return json_text(json, 2) + "\n";
}

}  // namespace riskway
