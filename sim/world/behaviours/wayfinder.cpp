#include "sim/world/behaviours/wayfinder.hpp"

#include <algorithm>

#include "sim/world/behaviours/detour.hpp"

namespace riskway {

bool Wayfinder::follow_detour(const Eigen::Vector2d& position, double gap) {
  const auto is_in_sight = [&](std::size_t k) { return walls_.is_clear(position, detour_[k], std::min(gap, 0.0)); };
  // A short cut keeps most of the gap that its ends have, so that it does not graze a corner.
  const auto is_short_cut = [&](std::size_t k) {
    const double kept = std::min(gap, walls_.gap_at(detour_[k], detour_gap));
    return walls_.is_clear(position, detour_[k], std::min(kept, 0.7 * kept));
  };
  const auto is_at_aim = [&] { return (detour_[aim_] - position).norm() < 2 * walls_.radius(); };
  while (!is_in_sight(aim_)) {
    if (aim_ == 0) return false;
    --aim_;
  }
  while (aim_ + 1 < detour_.size() && (is_at_aim() ? is_in_sight(aim_ + 1) : is_short_cut(aim_ + 1))) ++aim_;
  if (aim_ + 1 == detour_.size() || is_short_cut(detour_.size() - 1)) detour_.clear();
  return true;
}

void Wayfinder::look(double time, const Eigen::Vector2d& position, const Eigen::Vector2d& waypoint) {
  constexpr double look_period = 0.1;  // s
  next_look_ = time + look_period - 1e-6;
  const double gap = walls_.gap_at(position, detour_gap);
  if (!detour_.empty() && follow_detour(position, gap)) return;
  detour_.clear();
  const Eigen::Vector2d target = walls_.pushed_off(waypoint);
  if (time < next_search_ || walls_.is_clear(position, target, std::min(gap, 0.0))) return;
  detour_ = find_detour(walls_, position, target);
  aim_ = 0;
  if (detour_.empty()) {
    next_search_ = time + search_pause_;
    search_pause_ *= 4;
  } else {
    follow_detour(position, gap);
  }
}

Eigen::Vector2d Wayfinder::wanted_velocity(double time, const Eigen::Vector2d& position, const Behaviour& behaviour,
                                           double arrival_rate) {
  constexpr double near_enough = 0.5;  // m
  const std::vector<Eigen::Vector2d>& waypoints = behaviour.waypoints;
  if (waypoints.empty()) return behaviour.cruise_speed * direction_;
  const auto way = [&]() -> Eigen::Vector2d { return waypoints[waypoint_] - position; };
  // Someone may stand on the waypoint, so the circle widens while the walker lingers near it.
  if (way().norm() > 2) near_since_ = time;
  const double lingered = time - near_since_ - 2 / std::max(behaviour.cruise_speed, 0.1);
  while (waypoint_ + 1 < waypoints.size() && way().norm() < near_enough + std::clamp(lingered / 2, 0.0, 1.0)) {
    near_since_ = time;
    ++waypoint_;
    detour_.clear();
    next_look_ = next_search_ = at_once;
  }
  if (time >= next_look_ && !walls_.fixed().empty()) look(time, position, waypoints[waypoint_]);
  if (!detour_.empty()) return behaviour.cruise_speed * (detour_[aim_] - position).normalized();
  const double arriving = waypoint_ + 1 < waypoints.size() ? behaviour.cruise_speed : way().norm() * arrival_rate;
  return std::min(behaviour.cruise_speed, arriving) * way().normalized();
}

}  // namespace riskway
