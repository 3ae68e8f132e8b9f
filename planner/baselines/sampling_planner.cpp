#include <algorithm>
#include <cmath>
#include <optional>
#include <random>

#include "planner/baselines/baselines.hpp"
#include "planner/behaviour/behaviour_planner.hpp"
#include "planner/ocp/driving_ocp.hpp"
#include "planner/safety/fallback.hpp"
#include "planner/safety/plan_check.hpp"
#include "planner/search/manoeuvre_search.hpp"
#include "planner/search/plan_risk.hpp"

namespace riskway {
namespace {

class SamplingPlanner final : public Planner {
 public:
  SamplingPlanner(const Task& task, const PlannerSettings& settings)
      : behaviour_(task, settings), scene_(task, settings), stream_(settings.seed) {}

  Decision plan(const Situation& situation) override {
    const Observation& observation = situation.observation;
    scene_.update(observation.ego, behaviour_.update(observation, situation.predictions), situation.predictions,
                  situation.hidden);
    const std::vector<Guess> ranked = manoeuvres_.best_on_each_side(scene_);
    std::vector<Guess> seeds;
    if (last_plan_) {
      seeds.push_back({"last plan", continued(*last_plan_, observation.time - last_time_, scene_.task.vehicle,
                                              scene_.ego, scene_.settings.horizon)});
    }
    seeds.push_back(ranked.front());

    Decision decision;
    for (const Guess& seed : seeds) consider(refined(seed), decision);
    for (std::size_t k = 0; decision.chosen < 0 && k < ranked.size(); ++k) {
      consider(ranked[k], decision);
    }
    if (decision.chosen >= 0) {
      decision.plan = decision.candidates[decision.chosen].plan;
    } else {
      fall_back(scene_, scene_.expected, last_plan_ ? &seeds.front().plan : nullptr, decision);
    }
    decision.risk = reported_risk(scene_, decision.plan);
    decision.route = scene_.reference.route;
    decision.indicator = scene_.reference.indicator;
    last_plan_ = decision.plan;
    last_time_ = observation.time;
    return decision;
  }

  bool take_task(const Task& task) override {
    behaviour_.take_task(task);
    scene_.take_task(task);
    return true;
  }

  [[nodiscard]] std::unique_ptr<Planner> deep_copy() const override { return std::make_unique<SamplingPlanner>(*this); }

 private:
  static constexpr int variations = 100;

  /// From -1 to 1. The standard's distributions differ between implementations.
  double draw() { return static_cast<double>(stream_() >> 11U) * 0x1p-52 - 1; }

  /// Adds a smooth random change to the acceleration, or to the steering angle, or to both.
  Plan varied(const Plan& plan, double size) {
    const Vehicle& vehicle = scene_.task.vehicle;
    const Horizon& horizon = scene_.settings.horizon;
    const double which = draw();
    const double along = which < 0.4 ? size * vehicle.max_acceleration : 0;
    const double across =
        which > -0.4 && !vehicle.is_isotropic() ? size * vehicle.steering_limit_at(scene_.task.cruise_speed) / 2 : 0;
    const Eigen::Array4d speeding{draw(), draw(), draw(), draw()};
    const Eigen::Array4d steering{draw(), draw(), draw(), draw()};
    return roll_out(vehicle, scene_.ego, horizon, [&](int node, const VehicleState& state) {
      const Eigen::Array4d phases = Eigen::Array4d(0.5, 1.5, 2.5, 3.5) * (pi * (node + 1) / horizon.intervals);
      const double angle = plan.states[node + 1].steering + across * (steering * phases.sin()).sum() / 2;
      const double side = plan.controls[node].side_acceleration +
                          (which > -0.4 ? size * vehicle.max_acceleration : 0) * (steering * phases.cos()).sum() / 2;
      return Control{plan.controls[node].acceleration + along * (speeding * phases.cos()).sum() / 2,
                     (angle - state.steering) / horizon.step(), side};
    });
  }

  /// A random search: each variation that is better replaces the plan.
  Guess refined(Guess guess) {
    const DrivingOcp problem(scene_);
    double least = problem.merit(guess.plan);
    for (int k = 0; k < variations; ++k) {
      Plan plan = varied(guess.plan, 0.6 * std::pow(0.03, static_cast<double>(k) / variations));
      const double merit = problem.merit(plan, 1, least);
      if (!(merit < least)) continue;
      least = merit;
      guess.plan = std::move(plan);
    }
    return guess;
  }

  void consider(const Guess& guess, Decision& decision) const {
    DrivingOcp problem(scene_);
    Candidate candidate{.guess = guess.name,
                        .solver = "sampling",
                        .status = {},
                        .costs = problem.costs(problem.start_from(guess.plan)),
                        .objection = {},
                        .plan = guess.plan};
    candidate.objection = check_plan(candidate.plan, scene_, scene_.expected);
    add_candidate(std::move(candidate), decision);
  }

  BehaviourPlanner behaviour_;
  DrivingScene scene_;
  ManoeuvreSearch manoeuvres_;
  std::mt19937_64 stream_;
  std::optional<Plan> last_plan_;
  double last_time_ = 0;
};

}  // namespace

std::unique_ptr<Planner> make_sampling_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<SamplingPlanner>(task, settings);
}

}  // namespace riskway
