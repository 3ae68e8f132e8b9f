// The riskway program with a planner and a predictor of your own:
//
//     own_planner run FILE --set planner.kind=careful --set prediction.kind=steady

#include "planner/planner.hpp"
#include "sim/prediction/given_futures.hpp"
#include "tools/program.hpp"

using namespace riskway;

namespace {

/// Drives straight on, at the highest speed that the audit finds safe.
class CarefulPlanner final : public Planner {
 public:
  CarefulPlanner(Task task, const PlannerSettings& settings) : task_(std::move(task)), horizon_(settings.horizon) {}

  Decision plan(const Situation& situation) override {
    Decision decision;
    for (const double share : {1.0, 0.7, 0.4, 0.0}) {
      decision.plan = roll_out(task_.vehicle, situation.observation.ego, horizon_, [&](int, const VehicleState& state) {
        return Control{2 * (share * task_.cruise_speed - state.speed), 0};
      });
      if (!situation.audit || situation.audit(decision.plan).probability < 0.01) break;
    }
    return decision;
  }

 private:
  Task task_;
  Horizon horizon_;
};

/// Everyone keeps their velocity, give or take 0.2 m/s.
class SteadyPredictor final : public Predictor {
 public:
  explicit SteadyPredictor(const PredictionSetup& setup) : setup_(setup), fitter_(setup) {}

  PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) override {
    predictions.clear();
    for (const ObservedActor& actor : observation.actors) {
      const Pose& pose = actor.footprint.pose;
      WeightedPath mean;
      std::vector<Eigen::Matrix2d> covariances;
      for (int node = 0; node < setup_.horizon.nodes(); ++node) {
        const double time = setup_.delay + node * setup_.horizon.step();
        mean.positions.push_back(pose.to_world({actor.speed * time, 0}));
        covariances.emplace_back(square(0.05 + 0.2 * time) * Eigen::Matrix2d::Identity());
      }
      predictions.push_back({actor.id,
                             actor.footprint.shape,
                             {fitter_.from_gaussian("keep", mean, covariances, pose.heading)},
                             actor.type});
    }
    return {};
  }

 private:
  PredictionSetup setup_;
  FutureFitter fitter_;
};

}  // namespace

int main(int count, char** words) {
  planners().add("careful", [](const Task& task, const PlannerSettings& settings) {
    return std::make_unique<CarefulPlanner>(task, settings);
  });
  predictors().add("steady", [](const PredictionSetup& setup) { return std::make_unique<SteadyPredictor>(setup); });
  return run_program(count, words);
}
