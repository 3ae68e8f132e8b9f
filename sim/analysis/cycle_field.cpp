#include "sim/analysis/cycle_field.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "planner/ocp/driving_ocp.hpp"
#include "sim/log/outline.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

bool matches(const Manoeuvre& manoeuvre, const ManoeuvreOutline& outline) {
  constexpr double tolerance = 0.01;  // m; outlines are rounded, and other instruction sets round otherwise
  const std::vector<OutlinePoint> points = outline_of(manoeuvre);
  const auto is_same = [](const OutlinePoint& a, const OutlinePoint& b) {
    return (a.pose.position - b.pose.position).norm() < tolerance &&
           (a.spread - b.spread).norm() < tolerance * (1 + b.spread.norm());
  };
  return manoeuvre.name == outline.name && std::abs(manoeuvre.map.weight - outline.weight) < 1e-6 &&
         std::ranges::equal(points, outline.points, is_same);
}

Spline gaussian_spline(const Eigen::Vector2d& spread) {
  constexpr int knots = 21;
  constexpr int order = 3;
  constexpr double reach = 5;  // standard deviations
  const Eigen::Vector2d half = reach * spread.cwiseMax(0.01);
  Spline spline{{-half.x(), half.x(), knots, order}, {-half.y(), half.y(), knots, order}, {}};
  const SplineBasis unit(-reach, reach, knots, order);
  // The basis functions add a variance of their own.
  const double variance = 1 - square(unit.spacing()) * (order + 1) / 12;
  Eigen::VectorXd bell = Eigen::VectorXd::Zero(unit.size());
  for (int k = order; k < unit.size() - order; ++k) bell[k] = std::exp(-square(unit.centroid(k)) / (2 * variance));
  spline.coefficients = bell * bell.transpose();
  spline.coefficients /= spline.volume();
  return spline;
}

Manoeuvre gaussian_manoeuvre(const ManoeuvreOutline& outline, const Horizon& horizon) {
  Manoeuvre manoeuvre{outline.name, {outline.weight, {}}, {}};
  const std::vector<OutlinePoint>& points = outline.points;
  for (int node = 0; node < horizon.nodes(); ++node) {
    const double time = node * horizon.step();
    const auto next = std::ranges::upper_bound(points, time, {}, &OutlinePoint::time);
    const OutlinePoint& before = next == points.begin() ? *next : *std::prev(next);
    const OutlinePoint& after = next == points.end() ? before : *next;
    const double share = after.time > before.time ? (time - before.time) / (after.time - before.time) : 0;
    manoeuvre.map.slices.push_back({time, interpolate(before.pose, after.pose, share),
                                    gaussian_spline(before.spread + share * (after.spread - before.spread))});
  }
  return manoeuvre;
}

}  // namespace

FieldSource::FieldSource(RunLog& log) : log_(log), scene_(log.scenario.task, log.scenario.planner) {
  const std::vector<std::string> known = predictors().names();
  if (log.has_maps || std::ranges::find(known, log.scenario.prediction.kind) == known.end()) return;
  PredictionSetup setup = planning_setup(log.scenario);
  setup.keep_pmfs = true;
  try {
    predictor_ = predictors().make(setup.settings.kind, setup);
  } catch (const std::invalid_argument& error) {
    throw InputError(std::string("run.jsonl:1: cannot use the prediction's settings: ") + error.what());
  }
}

const CycleField& FieldSource::at(int cycle) {
  if (cycle == field_.cycle) return field_;
  field_ = {cycle, {}, {}, {}};
  if (cycle < 0) return field_;
  const LoggedCycle& logged = log_.cycles.at(cycle);
  const Plan& plan = logged.decision.plan;
  const bool is_delayed = log_.scenario.sensor.delay > 0 && !plan.states.empty();
  const VehicleState& ego = is_delayed ? plan.states.front() : logged.observation.ego;
  field_.predictions = log_.has_maps ? log_.stored_predictions(cycle) : recompute(logged, ego);
  scene_.set_risk_level(logged.decision.risk_level);
  // The log has the controls exactly, and the states only to a millimetre.
  if (!plan.states.empty())
    field_.risks = share_out_risk(scene_, field_.predictions,
                                  continued(plan, 0, scene_.task.vehicle, ego, scene_.settings.horizon));
  make_maps_whole(field_.predictions);
  const HiddenSettings hidden = hidden_settings(prediction_setup(log_.scenario), log_.scenario.planner);
  if (hidden.rate == 0 || logged.is_scripted) return field_;
  std::vector<Viewpoint> viewpoints;
  for (int k = 0; k <= cycle; ++k) add_viewpoint(log_.cycles[k].observation, viewpoints);
  field_.hidden.emplace(hidden, logged.observation, log_.scenario.task.fixed, viewpoints);
  return field_;
}

std::vector<Prediction> FieldSource::recompute(const LoggedCycle& cycle, const VehicleState& ego) {
  Observation seen{cycle.observation.time, ego, cycle.observation.actors, 0, cycle.observation.signals,
                   cycle.observation.ego};
  std::erase_if(seen.actors, [&](const ObservedActor& actor) { return log_.occupancy_actors.contains(actor.id); });
  std::vector<Prediction> fresh;
  if (predictor_) predictor_->predict(seen, fresh);

  std::vector<Prediction> predictions;
  for (const auto& [id, outlines] : cycle.outlines) {
    const auto found = std::ranges::find(fresh, id, &Prediction::actor_id);
    if (found != fresh.end() && std::ranges::equal(found->manoeuvres, outlines, matches)) {
      predictions.push_back(std::move(*found));
    } else if (const ObservedActor* actor = find_actor(cycle.observation, id)) {
      field_.approximated.push_back(id);
      predictions.push_back({id, actor->footprint.shape, {}, actor->type});
      for (const ManoeuvreOutline& outline : outlines) {
        predictions.back().manoeuvres.push_back(gaussian_manoeuvre(outline, scene_.settings.horizon));
      }
    }
  }
  return predictions;
}

std::vector<ActorRisk> share_out_risk(DrivingScene& scene, std::span<const Prediction> predictions, const Plan& plan) {
  const Horizon& horizon = scene.settings.horizon;
  if (plan.states.empty()) return {};
  // A program may plan on other nodes.
  const bool is_on_nodes = std::ssize(plan.states) == horizon.nodes() && plan.step == horizon.step();
  const Plan on_nodes = is_on_nodes ? plan : continued(plan, 0, scene.task.vehicle, plan.states.front(), horizon);
  std::vector<ActorRisk> risks;
  double total = 0;
  for (const Prediction& prediction : predictions) {
    scene.update_risk(plan.states.front(), std::span(&prediction, 1));
    risks.push_back({prediction.actor_id, std::max(0.0, DrivingOcp(scene).risk_cost(on_nodes))});
    total += risks.back().cost;
  }
  for (ActorRisk& risk : risks) risk.share = total > 0 ? risk.cost / total : 0;
  std::ranges::stable_sort(risks, std::greater{}, &ActorRisk::cost);
  return risks;
}

}  // namespace riskway
