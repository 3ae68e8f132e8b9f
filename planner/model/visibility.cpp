#include "planner/model/visibility.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "planner/geometry/ray.hpp"

namespace riskway {
namespace {

double bearing_of(const Eigen::Vector2d& point) { return std::atan2(point.y(), point.x()); }

/// The same edges in the frame of `view`, without those that stay further than `reach` from its x axis.
void take_into_view(const Pose& view, double reach, std::vector<Edge>& edges) {
  const Eigen::Matrix2d to_view = view.rotation().transpose();
  for (Edge& edge : edges) {
    edge.from = to_view * (edge.from - view.position);
    edge.to = to_view * (edge.to - view.position);
  }
  std::erase_if(edges, [&](const Edge& edge) {
    return std::max(std::min(edge.from.y(), edge.to.y()), -std::max(edge.from.y(), edge.to.y())) > reach + edge.radius;
  });
}

/// Those of its ends and of their outlines, as seen from the origin.
void add_bearings(const Edge& edge, std::vector<double>& bearings) {
  for (const Eigen::Vector2d& end : {edge.from, edge.to}) {
    const double spread = std::asin(std::min(1.0, edge.radius / std::max(end.norm(), 1e-12)));
    bearings.push_back(bearing_of(end) - spread);
    if (spread > 0) bearings.push_back(bearing_of(end) + spread);
  }
}

/// The edges of `wanted` lie within `reach` of `centre`, so all rays to them lie within that of the one to there.
bool sees_any(const Sight& sight, std::vector<Edge> wanted, const Eigen::Vector2d& centre, double reach,
              const ObservedActor* target) {
  const Eigen::Vector2d& eye = sight.eye.position;
  if ((centre - eye).norm() > sight.view.range + reach) return false;
  std::vector<Edge> others;
  if (sight.view.has_occlusion) {
    for (const ObservedActor& actor : sight.actors) {
      const Eigen::Vector2d& place = actor.footprint.pose.position;
      const bool is_near = (nearest_on(eye, centre, place) - place).norm() <= reach + actor.footprint.shape.reach();
      if (is_near && &actor != target) append_edges(actor.footprint, 0, others);
    }
    sight.walls.append_near((eye + centre) / 2, (centre - eye).norm() / 2 + reach, others);
  }
  const Pose view{eye, bearing_of(centre - eye)};
  const double ahead = wrap_angle(sight.eye.heading - view.heading);
  take_into_view(view, reach, wanted);
  take_into_view(view, reach, others);

  const auto sees_along = [&](double bearing) {
    const Ray ray{{0, 0}, unit_vector(bearing)};
    const double hit = ray.first_hit(wanted);
    const auto hides = [&](const Edge& other) { return ray.hit(other) < hit - 1e-9; };
    return hit < Ray::missed && hit <= sight.view.range && sight.view.faces({{0, 0}, ahead}, ray.direction) &&
           std::ranges::none_of(others, hides);
  };
  if (sees_along(0)) return true;

  // What a ray meets first changes only where it passes a corner or an outline, or where two outlines cross. So the two
  // ends of each sector between such bearings tell. The target's nearest point is the last to go out of range.
  constexpr double narrowest = 1e-7;  // rad
  std::vector<double> bearings{wrap_angle(ahead - sight.view.opening / 2), wrap_angle(ahead + sight.view.opening / 2)};
  for (const Edge& edge : wanted) {
    add_bearings(edge, bearings);
    bearings.push_back(bearing_of(nearest_on(edge.from, edge.to, {0, 0})));
  }
  for (const Edge& edge : others) add_bearings(edge, bearings);
  std::ranges::sort(bearings);
  for (std::size_t k = 1; k < bearings.size(); ++k) {
    if (bearings[k] - bearings[k - 1] < 2 * narrowest) continue;
    if (sees_along(bearings[k - 1] + narrowest) || sees_along(bearings[k] - narrowest)) return true;
  }
  return false;
}

}  // namespace

bool Sight::sees(const ObservedActor& target) const {
  std::vector<Edge> wanted;
  append_edges(target.footprint, 0, wanted);
  return sees_any(*this, std::move(wanted), target.footprint.pose.position, target.footprint.shape.reach(), &target);
}

bool Sight::sees(const Edge& wall) const {
  return sees_any(*this, {wall}, (wall.from + wall.to) / 2, (wall.to - wall.from).norm() / 2 + wall.radius, nullptr);
}

// Each edge is tried only on the beams between the bearings of its ends.
std::vector<double> Sight::scan(int beams, double range) const {
  std::vector<Edge> edges;
  walls.append_near(eye.position, range, edges);
  for (const ObservedActor& actor : actors) append_edges(actor.footprint, 0, edges);
  std::vector<Ray> rays;
  rays.reserve(beams);
  for (int k = 0; k < beams; ++k) rays.push_back({eye.position, unit_vector(eye.heading + bearing_of_beam(k, beams))});
  std::vector<double> ranges(beams, range);
  const auto beam_at = [&](double bearing) { return (bearing / view.opening + 0.5) * beams - 0.5; };
  for (const Edge& edge : edges) {
    const double distance = (nearest_on(edge.from, edge.to, eye.position) - eye.position).norm();
    if (distance > range + edge.radius) continue;
    const double first = bearing_of(edge.from - eye.position);
    const double sweep = wrap_angle(bearing_of(edge.to - eye.position) - first);
    const double middle = wrap_angle(first + sweep / 2 - eye.heading);
    const double half = distance > edge.radius ? std::abs(sweep) / 2 + std::asin(edge.radius / distance) : pi;
    for (const double turn : {-2 * pi, 0.0, 2 * pi}) {
      const auto last = static_cast<int>(std::min(beams - 1.0, std::ceil(beam_at(middle + turn + half))));
      for (auto k = static_cast<int>(std::max(0.0, beam_at(middle + turn - half))); k <= last; ++k)
        ranges[k] = std::min(ranges[k], rays[k].hit(edge));
    }
  }
  return ranges;
}

}  // namespace riskway
