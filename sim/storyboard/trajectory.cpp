#include <algorithm>
#include <cmath>

#include "sim/storyboard/places.hpp"

namespace riskway::storyboard {
namespace {

using Points = std::vector<PathPoint>;

/// Into how many chords a curve of this length is cut, if the whole trajectory has `total`.
int chords_for(double length, double total) {
  constexpr double usual_step = 0.1;  // m
  constexpr double most = 20'000;
  return static_cast<int>(std::max(1.0, std::ceil(length / std::max(usual_step, total / most))));
}

Points polyline_points(const std::vector<Vertex>& vertices, const Scene& scene) {
  Points points;
  for (const Vertex& vertex : vertices) {
    const Place place = place_of(vertex.position, scene);
    points.push_back({place.pose.position, place.has_heading ? std::optional(place.pose.heading) : std::nullopt,
                      vertex.time.value_or(0)});
  }
  return points;
}

Points clothoid_points(const ClothoidSpline& spline, const Scene& scene, Pose start) {
  double total = 0;
  for (const ClothoidSegment& segment : spline.segments) total += segment.length;
  Points points;
  for (auto segment = spline.segments.begin(); segment != spline.segments.end(); ++segment) {
    if (const std::optional<Position>& own = segment->start) start = place_of(*own, scene).pose;
    start.heading += segment->heading_offset;
    const PlanCurve curve = PlanCurve::clothoid(segment->length, segment->start_curvature, segment->end_curvature);
    const double end_time =
        (segment + 1 == spline.segments.end() ? spline.end_time : (segment + 1)->start_time).value_or(0);
    const int chords = chords_for(segment->length, total);
    for (int k = 0; k <= chords; ++k) {
      const double share = 1.0 * k / chords;
      points.push_back({start.to_world(curve.pose_at(share * segment->length).position), std::nullopt,
                        std::lerp(segment->start_time.value_or(0), end_time, share)});
    }
    start = {points.back().position, start.heading + curve.pose_at(segment->length).heading};
  }
  return points;
}

// De Boor's algorithm on (x, y, time, 1), each times the weight.
Points nurbs_points(const Nurbs& nurbs, const Scene& scene) {
  const Points corners = polyline_points(nurbs.control_points, scene);
  std::vector<Eigen::Vector4d> weighted;
  for (const PathPoint& corner : corners) {
    weighted.emplace_back(nurbs.control_points[weighted.size()].weight *
                          Eigen::Vector4d(corner.position.x(), corner.position.y(), corner.time, 1));
  }
  const std::vector<double>& knots = nurbs.knots;
  const int degree = nurbs.order - 1;
  const int count = static_cast<int>(corners.size());
  const double length = Path(corners).length();
  const int chords = chords_for(length, length);
  Points points;
  for (int k = 0, span = degree; k <= chords; ++k) {
    const double u = std::lerp(knots[degree], knots[count], 1.0 * k / chords);
    while (knots[span + 1] <= u && knots[span + 1] < knots[count]) ++span;
    std::vector<Eigen::Vector4d> blend(weighted.begin() + span - degree, weighted.begin() + span + 1);
    for (int level = 1; level <= degree; ++level) {
      for (int j = degree; j >= level; --j) {
        const double low = knots[j + span - degree];
        const double share = (u - low) / (knots[j + 1 + span - level] - low);
        blend[j] = (1 - share) * blend[j - 1] + share * blend[j];
      }
    }
    const Eigen::Vector4d point = blend.back() / blend.back().w();
    points.push_back(
        {point.head<2>(), std::nullopt, std::max(point.z(), points.empty() ? point.z() : points.back().time)});
  }
  return points;
}

}  // namespace

Path path_of(const Trajectory& trajectory, const Scene& scene, const std::optional<Pose>& start) {
  Points points = std::visit(
      Overloaded{[&](const std::vector<Vertex>& vertices) { return polyline_points(vertices, scene); },
                 [&](const Nurbs& nurbs) { return nurbs_points(nurbs, scene); },
                 [&](const ClothoidSpline& spline) {
                   if (!start && !spline.segments.front().start)
                     throw error_at(trajectory.origin, scene, "the first segment needs a <PositionStart> here");
                   return clothoid_points(spline, scene, start.value_or(Pose()));
                 }},
      trajectory.shape);
  if (trajectory.is_closed) points.push_back({points.front().position, points.front().heading, points.back().time});
  return Path(std::move(points));
}

}  // namespace riskway::storyboard
