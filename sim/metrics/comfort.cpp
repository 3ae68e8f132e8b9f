#include <algorithm>

#include "planner/model/comfort.hpp"
#include "sim/base/savitzky_golay.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

// The windows and degrees are those of state_extractors.py in nuplan-devkit 1.2. That declares a window of 15 for the
// yaw, but does not pass it on, so its default of 5 applies.
Comfort Comfort::of(std::span<const ComfortSample> samples) {
  if (samples.empty()) return {};
  Eigen::VectorXd along(samples.size());
  Eigen::VectorXd across(samples.size());
  Eigen::VectorXd heading = Eigen::VectorXd::Zero(along.size());
  for (Eigen::Index k = 0; k < along.size(); ++k) {
    along[k] = samples[k].acceleration;
    across[k] = samples[k].lateral_acceleration;
    if (k > 0) heading[k] = heading[k - 1] + wrap_angle(samples[k].heading - samples[k - 1].heading);
  }
  const auto smoothed = [](const Eigen::VectorXd& acceleration) { return savitzky_golay(acceleration, 8, 2); };
  const auto largest = [](const Eigen::VectorXd& values) { return values.cwiseAbs().maxCoeff(); };
  const auto jerk_of = [&](const Eigen::VectorXd& acceleration) {
    return largest(savitzky_golay(smoothed(acceleration), 15, 2, 1, ComfortSample::spacing));
  };
  const Eigen::VectorXd longitudinal = smoothed(along);
  return {.acceleration = std::max(0.0, longitudinal.maxCoeff()),
          .braking = std::max(0.0, -longitudinal.minCoeff()),
          .lateral_acceleration = largest(smoothed(across)),
          .yaw_rate = largest(savitzky_golay(heading, 5, 2, 1, ComfortSample::spacing)),
          .yaw_acceleration = largest(savitzky_golay(heading, 5, 3, 2, ComfortSample::spacing)),
          .jerk = jerk_of(along),
          .jerk_magnitude = jerk_of((along.cwiseAbs2() + across.cwiseAbs2()).cwiseSqrt())};
}

std::vector<std::string_view> Comfort::excesses() const {
  std::vector<std::string_view> names;
  const auto note = [&](std::string_view name, double value, double bound) {
    if (value > bound) names.push_back(name);
  };
  note("acceleration", acceleration, comfort::acceleration);
  note("braking", braking, comfort::braking);
  note("lateral acceleration", lateral_acceleration, comfort::lateral_acceleration);
  note("yaw rate", yaw_rate, comfort::yaw_rate);
  note("yaw acceleration", yaw_acceleration, comfort::yaw_acceleration);
  note("jerk", jerk, comfort::jerk);
  note("jerk magnitude", jerk_magnitude, comfort::jerk_magnitude);
  return names;
}

}  // namespace riskway
