#include "planner/map/band.hpp"

#include <cmath>
#include "planner/map/lane_network.hpp"

namespace riskway {

Polyline with_overhang(const Polyline& line) {
  std::vector<Eigen::Vector2d> points = line.points();
  points.insert(points.begin(), line.point_at(-road_overhang));
  points.push_back(line.point_at(line.length() + road_overhang));
  return Polyline(points);
}

void append_band(const Polyline& line, double left, double right, std::vector<Polygon>& pieces) {
  const std::vector<Eigen::Vector2d>& points = line.points();
  for (std::size_t k = 0; k + 1 < points.size(); ++k) {
    const Eigen::Vector2d side = turned_left((points[k + 1] - points[k]).normalized());
    pieces.push_back(
        {points[k] + left * side, points[k + 1] + left * side, points[k + 1] - right * side, points[k] - right * side});
    if (k == 0) continue;
    const Eigen::Vector2d last_side = turned_left((points[k] - points[k - 1]).normalized());
    const double turn = std::atan2(cross(last_side, side), last_side.dot(side));
    if (std::abs(turn) < 1e-6) continue;
    const Eigen::Vector2d spoke = (turn > 0 ? -right : left) * last_side;
    const int steps = 1 + static_cast<int>(std::abs(turn) / (4 * degree));
    Polygon& fan = pieces.emplace_back(Polygon{points[k]});
    for (int step = 0; step <= steps; ++step) fan.push_back(Pose{points[k], turn * step / steps}.to_world(spoke));
  }
}

void append_lane(const Lane& lane, std::vector<Polygon>& pieces) {
  if (lane.left.line || lane.right.line) {
    const Polyline right = lane.right.line ? *lane.right.line : shifted_left(lane.centerline, -lane.width / 2);
    const Polyline left = lane.left.line ? *lane.left.line : shifted_left(lane.centerline, lane.width / 2);
    Polygon& outline = pieces.emplace_back(right.points());
    outline.insert(outline.end(), left.points().rbegin(), left.points().rend());
    return;
  }
  // A little more at each end closes the joint with the next lane.
  std::vector<Eigen::Vector2d> points = lane.centerline.points();
  points.front() = lane.centerline.point_at(-joint_gap);
  points.back() = lane.centerline.point_at(lane.centerline.length() + joint_gap);
  append_band(Polyline(points), lane.width / 2, lane.width / 2, pieces);
}

}  // namespace riskway
