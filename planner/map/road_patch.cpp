#include "planner/map/road_patch.hpp"

#include <algorithm>
#include <limits>
#include <ranges>

namespace riskway {
namespace {

/// Keeps rounding from opening cracks between the road's pieces, also at UTM-sized coordinates (m).
constexpr double seam_tolerance = 1e-7;

}  // namespace

BoxIndex index_segments(const Route& route) {
  std::vector<Eigen::AlignedBox2d> boxes;
  for (std::size_t k = 0; k + 1 < route.centerline.size(); ++k) {
    boxes.emplace_back(route.centerline[k]).extend(route.centerline[k + 1]);
  }
  return BoxIndex(boxes);
}

RoadPatch::RoadPatch(const Route& route, const Eigen::Vector2d& centre, double radius, const BoxIndex* index)
    : area_(route.area()), left_(route.left + seam_tolerance), right_(route.right + seam_tolerance) {
  if (area_ != nullptr) return;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double reach = radius + std::max(left_, right_);
  const std::vector<Eigen::Vector2d>& points = route.centerline;
  const auto add_if_near = [&](std::size_t k) {
    const Eigen::Vector2d span = points.at(k + 1) - points[k];
    const double length = span.norm();
    Segment segment{points[k], span / length, span / length, k == 0 ? -infinity : -seam_tolerance,
                    k + 2 == points.size() ? infinity : length + seam_tolerance};
    const Eigen::Vector2d offset = centre - segment.start;
    const double along = std::clamp(offset.dot(segment.direction), segment.from, segment.to);
    if ((offset - along * segment.direction).squaredNorm() > reach * reach) return;
    if (k > 0) segment.previous_direction = (points[k] - points[k - 1]).normalized();
    segments_.push_back(segment);
  };
  // The first and the last have no end, so no box holds them.
  const std::size_t last = points.size() - 2;
  add_if_near(0);
  if (index == nullptr) {
    for (std::size_t k = 1; k < last; ++k) add_if_near(k);
  } else {
    for (const std::size_t k : index->near(centre, reach)) {
      if (k > 0 && k < last) add_if_near(k);
    }
  }
  if (last > 0) add_if_near(last);
}

bool RoadPatch::beside(const Segment& segment, const Eigen::Vector2d& point) const {
  const double along = segment.direction.dot(point - segment.start);
  const double across = cross(segment.direction, point - segment.start);
  return along >= segment.from && along <= segment.to && across <= left_ && across >= -right_;
}

bool RoadPatch::in_bend(const Segment& segment, const Eigen::Vector2d& point) const {
  const Eigen::Vector2d offset = point - segment.start;
  if (offset.dot(segment.previous_direction) <= 0 || offset.dot(segment.direction) >= 0) return false;
  const double outer_width = cross(segment.previous_direction, segment.direction) > 0 ? right_ : left_;
  return offset.squaredNorm() <= outer_width * outer_width;
}

bool RoadPatch::contains(const Eigen::Vector2d& point) const {
  if (area_ != nullptr) return area_->contains(point);
  return std::ranges::any_of(segments_,
                             [&](const Segment& segment) { return beside(segment, point) || in_bend(segment, point); });
}

bool RoadPatch::contains(const Footprint& box) const {
  const int points_a_side = area_ != nullptr ? 8 : 64;
  if (box.shape.is_circle()) {
    const int points = 4 * points_a_side;
    return std::ranges::all_of(std::views::iota(0, points), [&](int k) {
      return contains(box.pose.position + box.shape.radius * unit_vector(2 * pi * k / points));
    });
  }
  const std::array<Eigen::Vector2d, 4> outline = corners(box);
  const auto holds_every_corner = [&](const Segment& segment) {
    return std::ranges::all_of(outline, [&](const Eigen::Vector2d& corner) { return beside(segment, corner); });
  };
  if (std::ranges::any_of(segments_, holds_every_corner)) return true;

  // Neighbouring points mostly lie beside the same segment.
  auto last_hit = segments_.begin();
  for (int k = 0; k < 4 * points_a_side; ++k) {
    const Eigen::Vector2d& from = outline[k / points_a_side];
    const Eigen::Vector2d& to = outline[(k / points_a_side + 1) % 4];
    const Eigen::Vector2d point = from + (to - from) * (k % points_a_side) / points_a_side;
    if (area_ != nullptr && area_->contains(point)) continue;
    const auto holds_point = [&](const Segment& segment) { return beside(segment, point) || in_bend(segment, point); };
    if (last_hit != segments_.end() && holds_point(*last_hit)) continue;
    last_hit = std::ranges::find_if(segments_, holds_point);
    if (last_hit == segments_.end()) return false;
  }
  return true;
}

bool is_on_road(const Route& route, const Footprint& box) {
  return RoadPatch(route, box.pose.position, box.shape.reach()).contains(box);
}

}  // namespace riskway
