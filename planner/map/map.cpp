#include "planner/map/map.hpp"

#include <algorithm>

namespace riskway {
namespace {

std::optional<LaneSpot> best_fit(const std::vector<LaneSpot>& spots, double heading) {
  if (spots.empty()) return std::nullopt;
  return std::ranges::min(spots, {}, [&](const LaneSpot& spot) { return spot.misfit(heading); });
}

}  // namespace

std::optional<LaneSpot> Map::along(const Pose& pose, double radius) const {
  std::vector<LaneSpot> spots = near(pose.position, radius);
  std::erase_if(spots, [&](const LaneSpot& spot) { return std::cos(spot.heading - pose.heading) < 0.5; });
  return best_fit(spots, pose.heading);
}

bool Map::is_wrong_way(const Eigen::Vector2d& point, double heading) const {
  bool is_oncoming = false;
  for (const LaneSpot& spot : under(point)) {
    const double alignment = std::cos(spot.heading - heading);
    if (alignment > std::cos(60 * degree)) return false;
    is_oncoming = is_oncoming || alignment < std::cos(135 * degree);
  }
  return is_oncoming;
}

int Map::lane_for_level(const Pose& pose) const {
  constexpr double reach = 5;  // m from a centreline, which takes in a shoulder
  if (overpasses.empty()) return -1;
  const std::optional<LaneSpot> spot = best_fit(near(pose.position, reach), pose.heading);
  return spot ? spot->lane : -1;
}

const std::shared_ptr<const Map>& empty_map() {
  static const auto map = std::make_shared<const Map>();
  return map;
}

}  // namespace riskway
