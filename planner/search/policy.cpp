#include "planner/search/policy.hpp"

#include <algorithm>
#include <cmath>

#include "planner/search/tracking.hpp"

namespace riskway {
namespace {

class Controller {
 public:
  Controller(const Policy& policy, const Vehicle& vehicle, const Reference& reference, const Room& room,
             const VehicleState& ego, const Horizon& horizon)
      : policy_(policy),
        vehicle_(vehicle),
        reference_(reference),
        corridor_(*reference.corridor),
        room_(room),
        ego_(ego),
        horizon_(horizon),
        response_time_(std::max(corridor_.has_edges() ? 0.5 : 0.25, horizon.step())),
        station_(reference.ego_station) {}

  Control operator()(int node, const VehicleState& state) {
    const Phase phase = policy_.phase_at(node * horizon_.step());
    const CorridorPlace<double> place = corridor_.locate(rear_axle(vehicle_, state), station_);
    station_ = place.station;
    CorridorPlace<double> soon = place;
    soon.station += response_time_ * state.ground_speed();
    const double speed = phase.pace * reference_.wanted_speed(std::min(node + 2, horizon_.intervals), soon);
    return vehicle_.moves_sideways() ? sliding(phase, state, place, speed) : rolling(phase, state, place, speed);
  }

 private:
  /// The angle from the path in which to go.
  [[nodiscard]] double course(const Phase& phase, const CorridorPlace<double>& place, double ahead) const {
    const std::optional<Target>& target = reference_.target;
    const double line = phase.offset + reference_.line_at(station_ + ahead).offset;
    double angle = std::atan((line - place.offset) / ahead);
    if (target && !corridor_.has_edges() && std::isinf(corridor_.tolerance_at(station_))) {
      angle = std::atan2(target->offset - place.offset, target->station - station_);
    } else if (target) {
      // The offset gives way to the target's as that comes within two times `ahead`.
      const double far = std::clamp((target->station - station_) / ahead - 1, 0.0, 1.0);
      angle = std::atan((std::lerp(target->offset, line, far) - place.offset) / ahead);
    }
    if (phase.veer == 0 || !policy_.follows_walls) return angle + phase.veer;
    const Range free = room_.between(station_ - vehicle_.length / 2, station_ + vehicle_.length / 2 + ahead);
    const auto toward = [&](double offset) {
      return std::isinf(offset) ? offset : std::atan((offset - place.offset) / ahead);
    };
    return std::clamp(angle + phase.veer, toward(free.low), toward(free.high));
  }

  [[nodiscard]] bool is_narrow() const { return corridor_.tolerance_at(station_) < vehicle_.width; }

  /// Of its speed, what a body keeps that first has to turn by `bearing`.
  [[nodiscard]] double share_while_turning(double bearing) const {
    return std::clamp(1.3 - std::abs(bearing) / ((is_narrow() ? 45 : 90) * degree), 0.0, 1.0);
  }

  [[nodiscard]] Control rolling(const Phase& phase, const VehicleState& state, const CorridorPlace<double>& place,
                                double speed) const {
    const Tracking tracking = phase.pace < 0 ? tracking_as_it_faces(vehicle_, reference_, ego_, -reference_.direction)
                                             : Tracking{vehicle_, corridor_, reference_.direction};
    const double ahead = look_ahead(vehicle_, state.speed);
    double bearing = tracking.bearing(state, place, course(phase, place, ahead));
    if (reference_.heading && vehicle_.turns_on_the_spot())
      bearing = wrap_angle(*reference_.heading - state.pose.heading);
    const bool is_free = phase.veer != 0 || (!corridor_.has_edges() && !is_narrow());
    const double steering =
        tracking.steering(state, bearing, tracking.bend(state, station_), is_free ? ahead / 2 : ahead);
    if ((phase.veer == 0 || !policy_.follows_walls) && vehicle_.turns_on_the_spot())
      speed *= share_while_turning(bearing);
    // Where room is scarce, a steered vehicle waits until it is steering the right way.
    if (phase.veer == 0 && !vehicle_.turns_on_the_spot() && is_narrow())
      speed *= std::clamp(1.3 - std::abs(steering - state.steering) / vehicle_.max_steering_rate, 0.0, 1.0);
    return {std::clamp((reference_.direction * speed - state.speed) / response_time_,
                       -policy_.braking_share * vehicle_.max_braking, vehicle_.max_acceleration),
            (steering - state.steering) / horizon_.step()};
  }

  /// It has no need to turn first, unless it is a box in a narrow place.
  [[nodiscard]] Control sliding(const Phase& phase, const VehicleState& state, const CorridorPlace<double>& place,
                                double speed) const {
    const double way = place.heading() + course(phase, place, look_ahead(vehicle_, state.ground_speed()));
    const double bearing = vehicle_.is_isotropic()
                               ? 0
                               : wrap_angle(place.heading() + (reference_.direction > 0 ? 0 : pi) - state.pose.heading);
    if (is_narrow()) speed *= share_while_turning(bearing);
    const double turn = reference_.heading ? wrap_angle(*reference_.heading - state.pose.heading) : bearing;
    return control_toward(state, speed * unit_vector(way), turn, response_time_, vehicle_.max_acceleration);
  }

  const Policy& policy_;
  const Vehicle& vehicle_;
  const Reference& reference_;
  const Corridor& corridor_;
  const Room& room_;
  const VehicleState& ego_;
  const Horizon& horizon_;
  double response_time_;  // s
  double station_;
};

}  // namespace

Phase Policy::phase_at(double time) const {
  for (const Phase& phase : phases) {
    if (time < phase.duration) return phase;
    time -= phase.duration;
  }
  return {};
}

int Policy::side() const {
  const double leaning = phases[0].veer != 0 ? phases[0].veer : phases[0].offset;
  return static_cast<int>(leaning > 0) - static_cast<int>(leaning < 0);
}

std::string Policy::name() const {
  constexpr std::array sides{"right, ", "ahead, ", "left, "};
  constexpr std::array paces{"reverse", "brake", "slow", "ease", "cruise", "hurry"};
  constexpr std::array bounds{-0.01, 0.1, 0.5, 0.9, 1.05};
  return std::string(sides.at(side() + 1)) +
         paces.at(std::ranges::upper_bound(bounds, phases[0].pace) - bounds.begin());
}

Plan roll_out(const Policy& policy, const Vehicle& vehicle, const Reference& reference, const Room& room,
              const VehicleState& ego, const Horizon& horizon) {
  Controller controller(policy, vehicle, reference, room, ego, horizon);
  return roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& state) { return controller(node, state); });
}

}  // namespace riskway
