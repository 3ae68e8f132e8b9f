#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/experiments/campaign/aggregate.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/render/charts/html.hpp"
#include "sim/render/charts/svg_plot.hpp"

namespace riskway {
namespace {

PlotAxis axis_round(double low, double high, std::string label, int pixels) {
  const double room = high > low ? 0.08 * (high - low) : std::max(1.0, std::abs(low));
  return {low - room, high + room, std::move(label), pixels};
}

Estimate failure_rate(const RunCounts& counts) {
  const Estimate passed = counts.pass_rate();
  return {1 - passed.value, 1 - passed.upper, 1 - passed.lower};
}

std::string rates_table(std::span<const RunCounts> groups, const Aggregate& aggregate,
                        const std::function<std::string(int)>& name_of_group) {
  std::string html = "<div class=\"scroll\"><table><tr><th></th><th>runs</th><th>passed</th>";
  std::map<std::string, std::int64_t> outcomes = aggregate.all.outcomes;
  outcomes.try_emplace("collision");
  for (const auto& entry : outcomes) html += fmt::format("<th>{}</th>", html_text(entry.first));
  html += "<th>trip time</th></tr>\n";
  for (int k = 0; k < std::ssize(groups); ++k) {
    const RunCounts& counts = groups[k];
    html += fmt::format(R"(<tr><td class="text">{}</td><td>{}</td><td>{}</td>)", html_text(name_of_group(k)),
                        counts.runs, rate_text(counts.pass_rate()));
    for (const auto& entry : outcomes) html += fmt::format("<td>{}</td>", rate_text(counts.rate_of(entry.first)));
    html += fmt::format("<td>{}</td></tr>\n", seconds_text(counts.trip_time()));
  }
  return html + "</table></div>\n";
}

std::string rates_section(const Campaign& campaign, const Aggregate& aggregate) {
  std::string html = "<h2>Rates</h2>\n" +
                     rates_table(aggregate.settings, aggregate, [&](int k) { return campaign.setting(k).name(); }) +
                     "<small>Rates have exact binomial 95 % intervals. The trip time is the mean over the runs that "
                     "reach the goal.</small>\n";
  if (campaign.scenarios.size() == 1) return html;
  return html + "<h2>Rates by scenario, over all settings</h2>\n" +
         rates_table(aggregate.scenarios, aggregate, [&](int k) { return campaign.scenarios[k].name; });
}

std::string trade_off_section(const Campaign& campaign, const Aggregate& aggregate) {
  std::vector<std::int64_t> shown;
  Range times{1e9, 0};
  double highest = 0;
  for (std::int64_t setting = 0; setting < campaign.settings(); ++setting) {
    const RunCounts& counts = aggregate.settings[setting];
    if (counts.trip_time().count() < 2) continue;
    shown.push_back(setting);
    times = {std::min(times.low, counts.trip_time().mean().lower),
             std::max(times.high, counts.trip_time().mean().upper)};
    highest = std::max(highest, 100 * counts.rate_of("collision").upper);
  }
  if (shown.size() < 2) return "";
  SvgPlot plot(axis_round(times.low, times.high + 0.25 * (times.high - times.low), "trip time (s)", 900),
               {-0.03 * highest, 1.1 * highest, "collisions (%)", 280});
  for (const std::int64_t setting : shown) {
    const Estimate time = aggregate.settings[setting].trip_time().mean();
    const Estimate rate = aggregate.settings[setting].rate_of("collision");
    const std::string name = campaign.setting(setting).name();
    plot.add_line({{time.lower, 100 * rate.value}, {time.upper, 100 * rate.value}},
                  fmt::format(R"(stroke="{}")", plot_colours[0]));
    plot.add_estimate({time.value, 100 * rate.value}, 100 * rate.lower, 100 * rate.upper, plot_colours[0], name);
    if (shown.size() <= 12) plot.add_label({time.value, 100 * rate.value}, name);
  }
  return "<h2>Collisions against trip time</h2>\n" +
         plot.figure("A dot for each setting; lower and further left is better.");
}

std::string parameter_figure(const Parameter& parameter, const std::map<int, RunCounts>& groups) {
  Range values{1e300, -1e300};
  double highest = 0;
  for (const auto& [part, counts] : groups) {
    values = {std::min(values.low, counts.value.mean().value), std::max(values.high, counts.value.mean().value)};
    highest = std::max({highest, 100 * failure_rate(counts).upper, 100 * counts.rate_of("collision").upper});
  }
  SvgPlot plot(axis_round(values.low, values.high, parameter.name, 300),
               {-0.03 * highest, 1.05 * highest, "runs (%)", 170});
  const double nudge = 2.5 / plot.pixels_per_unit();
  for (const auto& entry : groups) {
    const RunCounts& counts = entry.second;
    const auto add = [&](const Estimate& rate, double shift, std::string_view colour) {
      plot.add_estimate({counts.value.mean().value + shift, 100 * rate.value}, 100 * rate.lower, 100 * rate.upper,
                        colour, fmt::format("{} of {} runs", rate_text(rate), counts.runs));
    };
    add(failure_rate(counts), -nudge, plot_colours[0]);
    add(counts.rate_of("collision"), nudge, plot_colours[1]);
  }
  return plot.figure("");
}

std::string parameters_section(const Campaign& campaign, const Aggregate& aggregate) {
  std::string figures;
  for (std::size_t k = 0; k < aggregate.parameters.size(); ++k) {
    if (!aggregate.parameters[k].empty())
      figures += parameter_figure(campaign.scenarios.front().spread[k], aggregate.parameters[k]);
  }
  if (figures.empty()) return "";
  return fmt::format(
      R"html(<h2>Outcome against each parameter</h2>
<div class="figures of3">{}</div>
<p class="legend"><span><i style="background:{}"></i>fail an expectation</span><span><i style="background:{}"></i>collide</span>
<span>by tenths of the distribution, over all settings; an interval counts each case once</span></p>
)html",
      figures, plot_colours[0], plot_colours[1]);
}

std::string values_section(const Aggregate& aggregate) {
  std::string rows;
  for (const auto& [name, values] : aggregate.by_value) {
    if (values.size() < 2) continue;
    for (const auto& [value, counts] : values) {
      const auto collisions = counts.outcomes.find("collision");
      rows += fmt::format(R"(<tr><td class="text">{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td></tr>{})",
                          &value == &values.begin()->first ? html_text(name) : "",
                          html_text(value.is_string() ? value.get<std::string>() : json_text(value)), counts.runs,
                          counts.passed, collisions == counts.outcomes.end() ? 0 : collisions->second, '\n');
    }
  }
  if (rows.empty()) return "";
  return "<h2>Runs by each parameter's "
         "value</h2>\n<table><tr><th>parameter</th><th>value</th><th>runs</th><th>passed</th>"
         "<th>collisions</th></tr>\n" +
         rows + "</table>\n";
}

std::string worst_section(const Campaign& campaign, const Aggregate& aggregate) {
  std::string html =
      "<h2>The worst runs</h2>\n<table><tr><th>run</th><th>outcome</th><th>clearance</th><th></th></tr>\n";
  for (const NotableRun& run : aggregate.worst) {
    html += fmt::format(R"(<tr><td>{}</td><td>{}</td><td>{}</td><td class="text">{}{}<br><code>{}</code></td></tr>{})",
                        run.run, html_text(run.outcome),
                        std::isnan(run.min_clearance) ? "" : fmt::format("{:.2f} m", run.min_clearance),
                        campaign.scenarios.size() > 1 ? html_text(campaign.scenario_of(run.run).name) + ": " : "",
                        run.problems.empty() ? "passed" : html_text(run.problems), html_text(run.repeat), '\n');
  }
  return html + "</table>\n";
}

}  // namespace

std::string campaign_page(const Campaign& campaign, const Aggregate& aggregate) {
  const CampaignScenario& first = campaign.scenarios.front();
  const bool is_one = campaign.scenarios.size() == 1;
  std::string lead = fmt::format(
      "<p>{} of {} runs passed.</p>\n<small>{}; parameters: {}; vector target {}. Each run is a row of "
      "{}.</small>\n",
      aggregate.all.passed, aggregate.all.runs,
      is_one ? fmt::format("Seeds {} to {}", first.first_seed, campaign.seed_of(campaign.runs() - 1))
             : fmt::format("Up to {} seeds for each scenario", campaign.cases),
      is_one && first.variation_file ? "from the variation file"
                                     : sampling_names.at(static_cast<std::size_t>(campaign.sampling)),
      html_text(campaign.vector_target), campaign_files::table);
  for (const std::string& warning : aggregate.warnings)
    lead += fmt::format("<p><b>Warning:</b> {}.</p>\n", html_text(warning));
  return html_page("<!DOCTYPE html>\n<!-- The report of a riskway campaign -->", campaign.name(),
                   lead + rates_section(campaign, aggregate) + trade_off_section(campaign, aggregate) +
                       parameters_section(campaign, aggregate) + values_section(aggregate) +
                       worst_section(campaign, aggregate));
}

}  // namespace riskway
