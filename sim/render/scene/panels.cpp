#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/analysis/log_queries.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

constexpr double row_height = 18;
constexpr std::size_t panel_rows = 4;
constexpr Font heading_font{theme::quiet_text, 10};

std::string cost_text(double cost) { return cost < 1e4 ? fmt::format("{:.2f}", cost) : fmt::format("{:.2g}", cost); }

std::string percent_text(double share) {
  return share > 0 && share < 1e-4 ? "< 0.01 %" : fmt::format("{:.{}g} %", 100 * share, share < 0.99 ? 2 : 3);
}

void draw_title(Canvas& canvas, const Frame& frame, const std::string& status) {
  const Box& box = frame.layout.title;
  const double baseline = box.top + 25;
  double right = box.right() - 18;
  if (const auto& summary = frame.log.summary) {
    right -= 24 + canvas.text({right, baseline},
                              fmt::format("{}: {} at {:.1f} s", summary->passed ? "passed" : "failed",
                                          name_of(summary->outcome), summary->time),
                              {summary->passed ? theme::good : theme::bad, 12, Align::right});
  }
  right -= 24 + canvas.text({right, baseline}, status, {theme::quiet_text, 12, Align::right});
  canvas.text({18, baseline}, frame.log.scenario.name, {theme::text, 15, Align::left, true}, right - 18);
}

void draw_figures(Canvas& canvas, const Frame& frame, const Box& box) {
  const double gap = least_clearance(frame.log.scenario.task, frame.truth);
  std::vector<std::pair<std::string, std::string>> figures{
      {"TIME", fmt::format("{:.1f} s", frame.view.time)},
      {"SPEED", fmt::format("{:.1f} m/s", frame.truth.ego.speed)},
      {"CLEARANCE", std::isfinite(gap) ? fmt::format("{:.{}f} m", gap, gap < 10 ? 2 : 0) : "–"}};
  if (const LoggedCycle* cycle = frame.cycle) {
    const double steering = cycle->observation.ego.steering / degree;
    if (frame.log.scenario.task.vehicle.turns_on_the_spot()) {
      figures.emplace_back("YAW RATE", fmt::format("{:.0f}°/s", std::round(steering) + 0.0));
    } else {
      figures.emplace_back("STEERING", fmt::format("{:.1f}°", std::round(steering * 10) / 10 + 0.0));
    }
    if (const std::optional<RunRisk>& run = cycle->run_risk) {
      figures.emplace_back("RUN'S RISK", percent_text(run->probability));
      figures.emplace_back("OF INJURY", percent_text(run->harm));
    }
    if (const std::optional<Audit>& audit = cycle->audit) {
      const bool is_breach = !cycle->decision.within_budget.value_or(true);
      figures.emplace_back(is_breach ? "OVER BUDGET" : "PLAN'S RISK", audit->probability > 0
                                                                          ? percent_text(audit->probability)
                                                                          : "< " + percent_text(audit->upper));
    }
    if (cycle->is_scripted) figures.emplace_back("DRIVEN BY", "storyboard");
    if (!cycle->is_scripted) figures.emplace_back("CYCLE", fmt::format("{:.0f} ms", 1000 * cycle->times.total()));
  }
  for (int k = 0; k < std::ssize(figures); ++k) {
    const int row = k / 4;
    const Point corner(box.left + (k % 4) * box.width / 4, box.top + 46 * row);
    canvas.text(corner, figures[k].first, heading_font);
    canvas.text(corner + Point(0, 22), figures[k].second,
                {figures[k].first == "OVER BUDGET" ? theme::bad : theme::text, 18});
  }
}

void draw_candidates(Canvas& canvas, const Decision& decision, const Box& box) {
  const double cost_right = box.left + 185;
  const double risk_right = cost_right + 58;
  const double solver_left = risk_right + 16;
  canvas.text({box.left, box.top}, "PLANS TRIED", heading_font);
  canvas.text({cost_right, box.top}, "COST", {theme::quiet_text, 10, Align::right});
  canvas.text({risk_right, box.top}, "RISK", {theme::quiet_text, 10, Align::right});
  canvas.text({solver_left, box.top}, "SOLVER", heading_font);
  std::vector<int> order{};
  for (int k = 0; k < std::ssize(decision.candidates); ++k)
    order.insert(k == decision.chosen ? order.begin() : order.end(), k);
  order.resize(std::min(order.size(), panel_rows));
  double y = box.top + 2;
  for (const int index : order) {
    const Candidate& candidate = decision.candidates[index];
    const Pen pen = pen_of(candidate, index == decision.chosen);
    const Font font{pen.colour, 12};
    const Font number{pen.colour, 12, Align::right};
    y += row_height;
    canvas.stroke(Points{{box.left + 1, y - 4}, {box.left + 13, y - 4}}, pen);
    canvas.text({box.left + 20, y}, candidate.guess, font, 112);
    canvas.text({cost_right, y}, cost_text(candidate.cost()), number);
    const auto risk = std::ranges::find(candidate.costs, "risk", &NamedCost::name);
    if (risk != candidate.costs.end()) canvas.text({risk_right, y}, cost_text(risk->value), number);
    const std::string state = !candidate.objection ? fmt::format("{} {}, {} it.", candidate.solver,
                                                                 candidate.status_name(), candidate.iterations)
                                                   : candidate.objection->message;
    canvas.text({solver_left, y}, state, font, box.right() - solver_left);
  }
}

void draw_risk_shares(Canvas& canvas, const Frame& frame, const Box& box) {
  canvas.text({box.left, box.top}, "SHARE OF THE PLAN'S RISK COST", heading_font);
  std::vector<ActorRisk> risks = frame.field.risks;
  const std::string& selected = frame.view.selected_actor;
  std::erase_if(risks, [](const ActorRisk& risk) { return risk.cost < least_shown_risk; });
  const auto found = std::ranges::find(risks, selected, &ActorRisk::actor_id);
  const ActorRisk selected_risk = found == risks.end() ? ActorRisk{selected} : *found;
  risks.resize(std::min(risks.size(), panel_rows));
  if (!selected.empty() && std::ranges::count(risks, selected, &ActorRisk::actor_id) == 0) {
    if (risks.size() == panel_rows) risks.pop_back();
    risks.push_back(selected_risk);
  }
  double y = box.top + 2;
  if (risks.empty()) canvas.text({box.left, y + row_height}, "next to no risk", {theme::quiet_text, 12});
  for (const ActorRisk& risk : risks) {
    const Colour colour = risk.actor_id == selected ? theme::notice : theme::text;
    y += row_height;
    const Box bar{box.left + 96, y - 8, box.width - 96 - 48, 7};
    canvas.text({box.left, y}, risk.actor_id, {colour, 12}, 90);
    canvas.fill(bar, theme::pavement, 3);
    canvas.fill(Box{bar.left, bar.top, bar.width * risk.share, bar.height}, theme::risk, 3);
    canvas.text({box.right(), y}, fmt::format("{:.0f} %", 100 * risk.share), {colour, 12, Align::right});
  }
}

/// The run from left to right, with its fallbacks and violations in red, its events in yellow, its breaches of the
/// budget underlined, and a line above the cycles without a route.
void draw_timeline(Canvas& canvas, const Frame& frame, double end) {
  const Box& box = frame.layout.timeline;
  const double y = box.top + 10;
  const auto x_at = [&](double time) {
    return box.left + box.width * std::clamp(time / std::max(end, 1e-9), 0.0, 1.0);
  };
  canvas.fill(Box{box.left, y - 2, box.width, 4}, theme::grid, 2);
  canvas.fill(Box{box.left, y - 2, x_at(frame.log.end_time()) - box.left, 4}, theme::marking, 2);
  canvas.fill(Box{box.left, y - 2, x_at(frame.view.time) - box.left, 4}, theme::ego, 2);
  for (const LoggedCycle& cycle : frame.log.cycles) {
    const double from = x_at(cycle.observation.time);
    const double width = std::max(2.0, x_at(cycle.observation.time + frame.log.scenario.planner.period) - from + 0.5);
    if (!cycle.decision.within_budget.value_or(true)) canvas.fill(Box{from, y + 5, width, 2}, theme::risk);
    if (!why_no_route(cycle.decision).empty()) canvas.fill(Box{from, y - 7, width, 2}, theme::bad);
    if (!cycle.decision.fallback_reason.empty()) canvas.fill(Box{from, y - 4, width, 8}, theme::bad);
  }
  for (const Happening& happening : frame.log.events) {
    canvas.fill(Box{x_at(happening.time) - 1, y - 6, 2, 12}, theme::notice);
  }
  for (const Violation& violation : frame.log.violations) canvas.disk({x_at(violation.time), y}, 4, theme::bad);
  canvas.disk({x_at(frame.view.time), y}, 5.5, theme::text);
}

}  // namespace

void draw_panels(Canvas& canvas, const Frame& frame, const std::string& status, double timeline_end) {
  const Box& panel = frame.layout.panel;
  const double top = panel.top + 22;
  draw_title(canvas, frame, status);
  draw_figures(canvas, frame, {18, top, 380, 0});
  if (frame.cycle != nullptr && !frame.cycle->is_scripted) {
    draw_candidates(canvas, frame.cycle->decision, {410, top, panel.width - 410 - 270, 0});
    draw_risk_shares(canvas, frame, {panel.right() - 250, top, 232, 0});
  }
  draw_timeline(canvas, frame, timeline_end);
}

}  // namespace riskway::render
