#include <fmt/format.h>

#include <algorithm>

#include "sim/paper/documents.hpp"
#include "sim/paper/figures.hpp"
#include "sim/paper/findings.hpp"
#include "sim/render/charts/html.hpp"

namespace riskway::paper {
namespace {

using Row = std::vector<std::string>;

std::string table_of(const Row& headings, const std::vector<Row>& rows) {
  std::string html =
      fmt::format("<div class=\"scroll\"><table>\n<tr><th>{}</th></tr>\n", fmt::join(headings, "</th><th>"));
  for (const Row& row : rows) html += fmt::format("<tr><td>{}</td></tr>\n", fmt::join(row, "</td><td>"));
  return html + "</table></div>\n";
}

/// Marks a figure as the paper's.
std::string theirs(std::string_view text) { return fmt::format("<i class=\"paper\">{}</i>", text); }
std::string scientific(double value) { return fmt::format("{:.2e}", value); }
std::string percent_change(double share) { return fmt::format("{:+.1f} %", 100 * share); }
std::string by(const std::array<int, 2>& pair) { return fmt::format("{} × {}", pair[0], pair[1]); }

std::string finding_html(const Finding& finding) {
  std::string checks;
  for (const Check& check : finding.checks) {
    checks += fmt::format("<li>{}{}: {}</li>", check.holds ? R"(<b class="yes">✓</b>)" : R"(<b class="no">✗</b>)",
                          check.subject, check.measured);
  }
  const std::string_view partly = finding.held() == 0 ? "none" : "some";
  return fmt::format(
      "<div class=\"finding\"><span class=\"verdict "
      "{}\">{}</span><div><b>{}</b><small>Our test: {}</small></div><ul>{}</ul></div>\n",
      finding.held() == std::ssize(finding.checks) ? "all" : partly, finding.verdict(), finding.claim,
      finding.criterion, checks);
}

std::string findings_section(const Study& study) {
  std::string html =
      "<h2>What repeats</h2>\n<p>Each of the paper's findings stands beside the test that we put it to. Weights are in "
      "the order MSE, TV, Tikhonov. The paper's data for TC3 and many of its parameters are unpublished, so a finding "
      "that does not repeat here may still hold for them.</p>\n";
  for (const Finding& finding : findings_of(study)) html += finding_html(finding);
  return html;
}

std::string knots_section(const Study& study) {
  std::vector<Row> rows;
  for (const CaseStudy& result : study.cases) {
    const PublishedCase& published = result.test_case.published;
    const auto ours = [&](const std::string& label, const FitTrial& trial) {
      rows.push_back({label, by(trial.options.knots), by(trial.options.degree),
                      percent_change(trial.metrics.support_growth), scientific(trial.metrics.mse)});
    };
    ours(fmt::format("<b>{}</b>, our choice of {} fits", result.test_case.name, result.knots.trials.size()),
         result.knots.trials.at(result.knots.chosen));
    ours("our fit on the paper's knots", result.trial({10, 0, 0}));
    rows.push_back({theirs("the paper"), theirs(by(published.knots)), theirs("3 × 3"),
                    theirs(percent_change(published.support_growth)), theirs(scientific(published.mse))});
  }
  return "<h2>Knots</h2>\n<p>Unsmoothed fits over the paper's ranges, with degrees 2 and 3. We choose the fewest "
         "coefficients that come close to the best in error and in support, which is the cells above 0.1 % of the "
         "PMF's peak. The sweep and the optimal control problem use the paper's knots, so that the tables compare, "
         "although our TC3 has finer detail than those knots resolve.</p>\n" +
         table_of({"", "knots", "degree", "growth of the support", "M1, MSE"}, rows);
}

std::string case_section(const CaseStudy& result) {
  const TestCase& test = result.test_case;
  std::vector<Row> rows;
  for (const WeightSet set : weight_sets) {
    const auto& [options, metrics] = result.chosen(set);
    rows.push_back({std::string(weight_set_names[set]), weights_text(options.weights),
                    theirs(weights_text(test.published.weights[set])), scientific(metrics.mse),
                    scientific(metrics.max_gradient), scientific(metrics.max_curvature), scientific(metrics.tv),
                    percent_change(metrics.support_growth)});
  }
  return fmt::format("<h3>{}</h3>\n<p>{} {} cells.</p>\n", test.name, test.description,
                     by({test.pmf.grid.x.cells, test.pmf.grid.y.cells})) +
         contour_figures(result) +
         table_of({"", "our weights", theirs("the paper's"), "M1, MSE", "M2, gradient", "M3, curvature", "M4, TV",
                   "support"},
                  rows);
}

std::string weights_section(const Study& study) {
  std::string html =
      "<h2>Weights</h2>\n<p>Every set of weights in steps of 0.5 that sums to 10. Balanced is the fit on the Pareto "
      "front "
      "that is nearest to the ideal, once the front spans 0 to 1 on both axes.</p>\n" +
      pareto_figures(study);
  for (const CaseStudy& result : study.cases) html += case_section(result);
  return html;
}

std::string automatic_section(const Study& study) {
  std::vector<Row> rows;
  double worst = -1;
  for (const CaseStudy& result : study.cases) {
    for (const AutoWeightsTrial& trial : result.automatic) {
      worst = std::max(worst, trial.excess());
      rows.push_back({result.test_case.name, std::to_string(trial.samples), weights_text(trial.best_weights),
                      scientific(trial.best_fixed), "<b>" + percent_change(trial.excess()) + "</b>",
                      percent_change(trial.unsmoothed / trial.best_fixed - 1),
                      percent_change(trial.balanced / trial.best_fixed - 1)});
    }
  }
  return fmt::format(
             "<h2>Weights from the data</h2>\n<p>The paper leaves open how to choose weights for each slice. "
             "<code>riskway fit --weights auto</code> estimates the error from the PMF alone. Each row averages {} "
             "PMFs that were sampled from a test case, fits them on the finest knots of the paper's ranges, and "
             "measures the maps against that case. The best fixed weights are found in hindsight, with the truth at "
             "hand; the last three columns are the MSE relative to theirs. The automatic choice is at worst <b>{}</b> "
             "from it.</p>\n",
             study.cases.at(0).automatic.at(0).repeats, percent_change(worst)) +
         table_of({"", "samples", "best fixed weights", "their MSE", "automatic", "with 10, 0, 0", "with 2.5, 7.5, 0"},
                  rows);
}

std::string statistics_table(std::string_view title, const std::array<Statistics, 3>& ours,
                             const std::array<Statistics, 3>& published, std::string (*text)(double)) {
  Row headings{std::string(title)};
  for (const std::string_view name : weight_set_names)
    headings.insert(headings.end(), {std::string(name), theirs("paper")});
  std::vector<Row> rows;
  for (const auto& [name, member] : {std::pair{"min", &Statistics::min},
                                     {"mean", &Statistics::mean},
                                     {"std", &Statistics::deviation},
                                     {"median", &Statistics::median},
                                     {"max", &Statistics::max}}) {
    Row& row = rows.emplace_back(Row{name});
    for (const WeightSet set : weight_sets)
      row.insert(row.end(), {text(ours[set].*member), theirs(text(published[set].*member))});
  }
  return "<div class=\"even\">" + table_of(headings, rows) + "</div>\n";
}

std::string variant_tables(const OcpVariant& variant) {
  const auto plain = [](double value) { return fmt::format("{:.2f}", value); };
  return statistics_table("M5, iterations", variant.iterations, published_iterations, plain) +
         statistics_table("M6, runtime", variant.runtime, published_runtime, plain) +
         statistics_table("M7, objective", variant.objective, published_objective, scientific);
}

std::string variants_overview(const OcpStudy& ocp) {
  const auto means = [](const std::array<Statistics, 3>& metric) {
    return fmt::format("{:.3g} / {:.3g} / {:.3g}", metric[0].mean, metric[1].mean, metric[2].mean);
  };
  std::vector<Row> rows{{theirs("the paper"), theirs("not given"), theirs("about 3"), "",
                         theirs(means(published_iterations)), theirs(means(published_runtime))}};
  for (const OcpVariant& variant : ocp.variants) {
    rows.push_back({variant.description, fmt::format("{:.2g}", variant.control_weight),
                    fmt::format("{:.2g}", fmt::join(variant.risk_over_control, " / ")),
                    fmt::format("{}", fmt::join(variant.converged, " / ")), means(variant.iterations),
                    means(variant.runtime)});
  }
  return table_of({"min-MSE / balanced / min-TV", "control weight", "risk over control", "converged", "mean iterations",
                   "mean runtime"},
                  rows);
}

std::string ocp_section(const OcpStudy& ocp) {
  const PaperProblem problem;
  std::string html = fmt::format(
      "<h2>The optimal control problem</h2>\n<p>The ego drives from near the origin to (60, 0) in 5 s, past two cars "
      "that "
      "share TC3's time series and start at (10, −10) northward and at (20, 40) southward. The paper gives no values "
      "for "
      "these, so they are ours: a disk of {} m, a wheelbase of {} m, at most {} m/s and {} rad, and a control weight "
      "of {:g}. "
      "Below is the solution from the origin under the balanced weights; the circle is the ego's disk.</p>\n",
      disk_radius, problem.wheelbase, problem.max_speed, problem.max_steering, problem.control_weight);
  html += snapshot_figures(ocp);
  html += fmt::format(
      "<h3>Solver effort</h3>\n<p>IPOPT with exact Hessians, from {} sampled starts under each of the paper's weight "
      "sets "
      "for TC3. Our runtime is processor time in ms; the paper does not give its unit.</p>\n",
      ocp.starts);
  html += variant_tables(ocp.variants.at(0));
  html += fmt::format(
      "<h3>Other settings</h3>\n<p>The paper wants about three times as much risk as control cost. That can mean in "
      "the first guess, here under the balanced weights, or in the solutions, here on average over the three weight "
      "sets. A solve ends after {} iterations, and one that has not converged counts as it stands.</p>\n",
      iteration_limit);
  html += variants_overview(ocp);
  for (const OcpVariant& variant : std::span(ocp.variants).subspan(1)) {
    html += fmt::format("<details><summary>M5 to M7: {}</summary>{}</details>\n", variant.description,
                        variant_tables(variant));
  }
  return html;
}

}  // namespace

std::string report_document(const Study& study) {
  const std::string body = fmt::format(
      R"html(<p>The evaluation of Florian Steppich and Matthias Gerdts, <i>Probability-Based Collision Risk Evaluation of Trajectories
for Optimal Control Problems with Moving Obstacles</i>, run afresh. Figures in <i class="paper">grey italics</i> are theirs.</p>
<small>riskway {}, seed {}, {:.0f} s. All numbers are in results.json.</small>
{}{}{}{}{})html",
      RISKWAY_VERSION, study.seed, study.seconds, findings_section(study), knots_section(study), weights_section(study),
      automatic_section(study), ocp_section(study.ocp));
  return html_page(fmt::format("{}, format 1 -->", report_opening), "The paper's study, repeated", body);
}

}  // namespace riskway::paper
