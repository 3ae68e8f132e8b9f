#include "planner/reference/room.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

Room::Room(const Reference& reference, const Vehicle& vehicle, double gap, double reach)
    : first_(reference.ego_station - vehicle.length), step_(std::max(vehicle.length / 3, reach / 64)) {
  if (reference.surroundings.empty()) return;
  const Corridor& corridor = *reference.corridor;
  const double sight = 4 * vehicle.width + reach / 3;
  std::vector<Edge> edges;
  reference.surroundings.find_near(corridor.point_at(reference.ego_station + reach / 2, 0), reach / 2 + sight, edges);
  offsets_.resize(static_cast<std::size_t>((reach + 2 * vehicle.length) / step_) + 1);
  for (std::size_t k = 0; k < offsets_.size(); ++k) {
    const double station = first_ + (static_cast<double>(k) + 0.5) * step_;
    const Eigen::Vector2d middle = corridor.point_at(station, 0);
    const Eigen::Vector2d left = corridor.point_at(station, 1) - middle;
    for (const Edge& edge : edges) {
      // The part of the edge that is abreast of this stretch, with x across the path.
      Eigen::Vector2d a(left.dot(edge.from - middle), cross(left, edge.from - middle));
      Eigen::Vector2d b(left.dot(edge.to - middle), cross(left, edge.to - middle));
      const double half = step_ / 2 + edge.radius;
      if (std::min(a.y(), b.y()) > half || std::max(a.y(), b.y()) < -half) continue;
      const double slope = a.y() == b.y() ? 0 : (b.x() - a.x()) / (b.y() - a.y());
      for (Eigen::Vector2d* end : {&a, &b}) end->x() += slope * (std::clamp(end->y(), -half, half) - end->y());
      const double clear = edge.radius + vehicle.width / 2 + gap;
      if (std::max(a.x(), b.x()) > 0)
        offsets_[k].high = std::clamp(std::min(a.x(), b.x()) - clear, 0.0, offsets_[k].high);
      if (std::min(a.x(), b.x()) < 0)
        offsets_[k].low = std::clamp(std::max(a.x(), b.x()) + clear, offsets_[k].low, 0.0);
    }
  }
}

Range Room::between(double from, double to) const {
  Range free;
  const auto index = [&](double station) {
    return static_cast<std::size_t>(std::clamp((station - first_) / step_, 0.0, static_cast<double>(offsets_.size())));
  };
  for (std::size_t k = index(from); k < index(to + step_); ++k)
    free = {std::max(free.low, offsets_[k].low), std::min(free.high, offsets_[k].high)};
  return free;
}

}  // namespace riskway
