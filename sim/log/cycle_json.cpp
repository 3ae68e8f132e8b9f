#include <fmt/compile.h>

#include <cmath>
#include <functional>
#include <iterator>

#include "sim/log/json.hpp"
#include "sim/log/outline.hpp"

namespace riskway {
namespace {

/// For what is only drawn. What a cycle can be solved again from keeps every digit.
double thousandths(double value) { return std::round(value * 1000) / 1000 + 0.0; }

void add_indicator(Indicator indicator, Json& json) {
  if (indicator != Indicator::none) json["indicator"] = indicator_names.at(static_cast<std::size_t>(indicator));
}

Json costs_json(const std::vector<NamedCost>& terms, const auto& rounded) {
  Json costs = Json::object();
  for (const NamedCost& term : terms) costs[term.name] = rounded(term.value);
  return costs;
}

Json pose_json(const Pose& pose) { return {pose.position.x(), pose.position.y(), pose.heading}; }

Json path_json(const Plan& plan, const Vehicle& vehicle) {
  Json rows = Json::array();
  for (const VehicleState& state : plan.states) {
    rows.push_back({thousandths(state.pose.position.x()), thousandths(state.pose.position.y()),
                    thousandths(state.pose.heading), thousandths(state.speed), thousandths(state.steering)});
    if (vehicle.moves_sideways()) rows.back().push_back(thousandths(state.side_speed));
  }
  return rows;
}

Json plan_json(const Plan& plan, const Vehicle& vehicle) {
  Json controls = Json::array();
  for (const Control& control : plan.controls) controls.push_back(values_of(control, vehicle));
  return {{"step", plan.step}, {"states", path_json(plan, vehicle)}, {"controls", controls}};
}

Json candidate_json(const Candidate& candidate, const Vehicle& vehicle, bool is_chosen) {
  Json json{{"guess", candidate.guess},
            {"solver", candidate.solver},
            {"status", candidate.status_name()},
            {"iterations", candidate.iterations},
            {"costs", costs_json(candidate.costs, std::identity())},
            {"chosen", is_chosen}};
  if (candidate.objection) json["objection"] = candidate.objection->message;
  if (candidate.audit) json["audit"] = audit_json(*candidate.audit);
  if (!is_chosen) json["states"] = path_json(candidate.plan, vehicle);
  return json;
}

Json route_json(const RouteReport& route, const std::vector<RouteLeg>* known_legs) {
  Json json{{"status", route_status_names.at(static_cast<std::size_t>(route.status))}};
  if (!route.blocked_by.empty()) json["blocked_by"] = route.blocked_by;
  if (const std::optional<Wait>& wait = route.wait) {
    json["wait"] = {{"reason", wait_reason_names.at(static_cast<std::size_t>(wait->reason))},
                    {"id", wait->id},
                    {"pose", pose_json(wait->pose)}};
  }
  for (const auto& [name, terms, is_chosen] : route.manoeuvres) {
    json["manoeuvres"].push_back({{"name", name}, {"costs", costs_json(terms, thousandths)}, {"chosen", is_chosen}});
  }
  if (route.legs.get() == known_legs) return json;
  json["legs"] = Json::array();
  if (!route.legs) return json;
  for (const auto& [points, is_reverse] : *route.legs) {
    Json rows = Json::array();
    for (const Eigen::Vector2d& point : points) rows.push_back({thousandths(point.x()), thousandths(point.y())});
    json["legs"].push_back({{"reverse", is_reverse}, {"points", std::move(rows)}});
  }
  return json;
}

/// [i, j, value] for each entry that is not 0.
Json sparse_json(const Eigen::MatrixXd& matrix) {
  Json entries = Json::array();
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) {
      if (matrix(i, j) != 0) entries.push_back({i, j, matrix(i, j)});
    }
  }
  return entries;
}

void append_outline(const Manoeuvre& manoeuvre, std::string& text) {
  for (const auto& [time, pose, spread] : outline_of(manoeuvre)) {
    text += '[';
    for (const double value : {time, pose.position.x(), pose.position.y(), pose.heading, spread.x(), spread.y()}) {
      if (std::isfinite(value)) {
        fmt::format_to(std::back_inserter(text), FMT_COMPILE("{},"), thousandths(value));
      } else {
        text += "null,";
      }
    }
    text.back() = ']';
    text += ',';
  }
}

/// Closes a list whose items each end in a comma.
void close_list(std::string& text) {
  if (text.back() == ',') text.pop_back();
  text += ']';
}

// These are most of a log, and building them as Json would take as long as planning.
void append_predictions(std::span<const Prediction> predictions, bool with_maps, std::string& text) {
  text += R"("predictions":[)";
  for (const Prediction& prediction : predictions) {
    text += R"({"id":)" + json_text(prediction.actor_id) + R"(,"manoeuvres":[)";
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
      text += R"({"name":)" + json_text(manoeuvre.name) + R"(,"weight":)" + json_text(manoeuvre.map.weight);
      text += R"(,"outline":[)";
      append_outline(manoeuvre, text);
      close_list(text);
      if (with_maps) text += R"(,"slices":)" + json_text(slices_json(manoeuvre.map, manoeuvre.pmfs));
      text += "},";
    }
    close_list(text);
    text += "},";
  }
  close_list(text);
}

}  // namespace

Json audit_json(const Audit& audit) {
  Json actors = Json::object();
  for (const auto& [id, probability] : audit.actors) actors[id] = probability;
  Json json{{"probability", audit.probability},
            {"interval", {audit.lower, audit.upper}},
            {"samples", audit.samples},
            {"actors", std::move(actors)}};
  if (audit.hidden > 0) json["hidden"] = audit.hidden;
  return json;
}

Json slices_json(const IntensityMap& map, std::span<const Pmf> pmfs) {
  Json slices = Json::array();
  for (std::size_t k = 0; k < map.slices.size(); ++k) {
    const auto& [time, pose, density] = map.slices[k];
    Json slice{{"t", time},
               {"pose", pose_json(pose)},
               {"window", {density.x.lower(), density.x.upper(), density.y.lower(), density.y.upper()}},
               {"knots", {density.x.knots(), density.y.knots()}},
               {"degree", {density.x.degree(), density.y.degree()}},
               {"coefficients", sparse_json(density.coefficients)}};
    if (k < pmfs.size()) {
      const Pmf& pmf = pmfs[k];
      slice["cells"] = {pmf.grid.x.cells, pmf.grid.y.cells};
      slice["pmf"] = sparse_json(pmf.mass);
    }
    slices.push_back(std::move(slice));
  }
  return slices;
}

std::vector<OutlinePoint> outline_of(const Manoeuvre& manoeuvre) {
  const IntensityMap& map = manoeuvre.map;
  const std::size_t last = map.slices.size() - 1;
  const std::size_t stride = std::max<std::size_t>(1, (last + 3) / 4);
  std::vector<OutlinePoint> points;
  for (std::size_t k = 0; k < last + stride; k += stride) {
    const std::size_t node = std::min(k, last);
    points.push_back({map.slices[node].time, map.slices[node].pose,
                      manoeuvre.local_moments(node).covariance.diagonal().cwiseSqrt()});
  }
  return points;
}

Json observation_json(const Observation& observation) {
  const VehicleState& ego = observation.ego;
  Json actors = Json::array();
  for (const ObservedActor& actor : observation.actors) {
    const auto& [pose, shape] = actor.footprint;
    actors.push_back({{"id", actor.id},
                      {"type", name_of(actor.type)},
                      {"shape", {2 * shape.half_length, 2 * shape.half_width, shape.radius}},
                      {"pose", pose_json(pose)},
                      {"speed", actor.speed}});
    if (actor.acceleration != 0) actors.back()["acceleration"] = actor.acceleration;
    if (actor.unseen_time > 0) actors.back()["unseen_time"] = actor.unseen_time;
    if (actor.tracked_time > 0)
      actors.back()["past"] = {actor.tracked_time, actor.velocity_lag.x(), actor.velocity_lag.y(), actor.unsteadiness};
    if (!actor.group_lag.isZero(0)) actors.back()["group"] = {actor.group_lag.x(), actor.group_lag.y()};
    if (!actor.motion_known) actors.back()["motion_known"] = false;
    add_indicator(actor.indicator, actors.back());
  }
  Json json{{"t", observation.time},
            {"ego",
             {{"pose", pose_json(ego.pose)},
              {"speed", ego.speed},
              {"steering", ego.steering},
              {"acceleration", ego.acceleration}}},
            {"actors", std::move(actors)}};
  if (ego.side_speed != 0) json["ego"]["side_speed"] = ego.side_speed;
  if (observation.via_passed > 0) json["via_passed"] = observation.via_passed;
  if (!observation.scan.empty()) json["scan"] = observation.scan;
  if (!observation.signals.empty()) json["signals"] = signals_json(observation.signals);
  return json;
}

std::string cycle_text(const CycleRecord& record, const Vehicle& vehicle, bool with_maps,
                       const std::vector<RouteLeg>* known_legs) {
  const Decision& decision = record.decision;
  Json json{{"record", "cycle"}, {"index", record.index}};
  json.update(observation_json(record.observation));
  if (!record.discovered.empty()) json["discovered"] = record.discovered;
  if (!record.happenings.empty()) json["events"] = happenings_json(record.happenings);
  if (record.is_scripted) json["scripted"] = true;
  if (record.mission) json["mission"] = mission_json(*record.mission);
  std::string text = json_text(json);
  text.back() = ',';
  append_predictions(record.predictions, with_maps, text);
  json.clear();
  json["candidates"] = Json::array();
  for (int k = 0; k < std::ssize(decision.candidates); ++k) {
    json["candidates"].push_back(candidate_json(decision.candidates[k], vehicle, k == decision.chosen));
  }
  if (decision.route) json["route"] = route_json(*decision.route, known_legs);
  json["plan"] = plan_json(decision.plan, vehicle);
  json["risk"] = decision.risk.value_or(0);
  if (record.audit) json["audit"] = audit_json(*record.audit);
  if (const std::optional<RunRisk>& run = record.run_risk)
    json["run_risk"] = {{"probability", run->probability}, {"harm", run->harm}, {"at_rest", run->at_rest}};
  if (decision.within_budget) json["budget"] = {{"kept", *decision.within_budget}, {"level", decision.risk_level}};
  if (decision.budget_spent) json["budget"]["spent"] = *decision.budget_spent;
  if (!decision.fallback_reason.empty()) json["fallback"] = decision.fallback_reason;
  if (!decision.info.entries.empty()) json["info"] = user_table_json(decision.info);
  add_indicator(decision.indicator, json);
  json["control"] = values_of(record.control, vehicle);
  json["timing"] = {{"predict_ms", thousandths(1000 * record.times.predict)},
                    {"fit_ms", thousandths(1000 * record.times.fit)},
                    {"solve_ms", thousandths(1000 * record.times.solve)},
                    {"plan_ms", thousandths(1000 * record.times.plan)},
                    {"audit_ms", thousandths(1000 * record.times.audit)}};
  return text + ',' + json_text(json).substr(1);
}

}  // namespace riskway
