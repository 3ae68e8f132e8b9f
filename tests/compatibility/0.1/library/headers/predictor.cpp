#include "sim/prediction/predictor.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_motion_model(MotionModel& model, CoursePriors& priors, double step) {
  fields<double>(model.position_noise, model.speed_noise, model.drift_noise, model.heading_noise,
                 model.speed_process_noise, model.drift_process_noise, model.drift_decay, model.typical_speed,
                 model.noise_share_at_rest, model.max_noise_share);
  fields<double>(model.brake_weight, model.braking, model.accelerate_weight, model.acceleration, model.turn_weight,
                 model.turn_rate, model.erratic_weight, model.erratic_factor, model.trend_share);
  fields<bool>(model.forward_only, model.follows_lanes);
  fields<CoursePriors>(model.courses);
  fields<double>(priors.lane_change_weight, priors.branch_weight);
  values<double>(std::as_const(model).drift_kick(step), std::as_const(model).keep_weight());
}

void use_polyline(std::vector<Eigen::Vector2d>& points, const Eigen::Vector2d& point, PolylinePlace& place, double x) {
  const Polyline line(std::as_const(points));
  values<std::vector<Eigen::Vector2d>>(line.points());
  values<double>(line.length());
  values<Eigen::AlignedBox2d>(line.bounds());
  values<Eigen::Vector2d>(line.point_at(x));
  values<Pose>(line.pose_at(x));
  values<PolylinePlace>(line.locate(point), line.locate(point, x), line.locate(point, x, x));
  line.copy_between(x, x, points);
  fields<double>(place.station, place.offset);
}

void use_lanes(Lanes& lanes, Lane& lane, LaneLink& link) {
  fields<std::vector<Lane>>(lanes);
  fields<std::string>(lane.id);
  fields<Polyline>(lane.centerline);
  fields<double>(lane.width, link.station, link.entry);
  fields<std::vector<LaneLink>>(lane.links);
  fields<int>(link.lane);
}

void use_prediction_settings(PredictionSettings& settings) {
  fields<std::string>(settings.kind);
  fields<int>(settings.samples, settings.cells, settings.knots, settings.degree);
  fields<FitWeights>(settings.weights);
  fields<MotionModels>(settings.models);
  fields<MotionModel>(std::get<4>(settings.models));
  values<FitOptions>(std::as_const(settings).fit_options());
  values<double>(std::as_const(settings).margin_share());
}

void use_setup(PredictionSetup& setup) {
  fields<Task>(setup.task);
  fields<Horizon>(setup.horizon);
  fields<PredictionSettings>(setup.settings);
  fields<std::uint64_t>(setup.seed);
  fields<double>(setup.margin, setup.delay, setup.audited_time);
  fields<bool>(setup.keep_pmfs);
  fields<Lanes>(setup.lanes);
  values<double>(std::as_const(setup).look_ahead());
}

void use_predictor(Predictor& predictor, const Observation& observation, std::vector<Prediction>& predictions,
                   PredictionTimes& times) {
  values<PredictionTimes>(predictor.predict(observation, predictions));
  fields<double>(times.propagate, times.fit);
  fields<Registry<Predictor, const PredictionSetup&>>(predictors());
  static_assert(std::has_virtual_destructor_v<Predictor>);
}

}  // namespace compatibility
