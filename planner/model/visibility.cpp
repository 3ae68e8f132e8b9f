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

}  // namespace

bool is_visible(const ObservedActor& target, std::span<const ObservedActor> actors, const Eigen::Vector2d& eye,
                double range, const Outline& walls) {
  // All rays to the target lie within its reach of the one to its centre.
  const Eigen::Vector2d& centre = target.footprint.pose.position;
  const double reach = target.footprint.shape.reach();
  std::vector<Edge> wanted;
  std::vector<Edge> others;
  append_edges(target.footprint, 0, wanted);
  for (const ObservedActor& actor : actors) {
    const Eigen::Vector2d& place = actor.footprint.pose.position;
    const bool is_near = (nearest_on(eye, centre, place) - place).norm() <= reach + actor.footprint.shape.reach();
    if (is_near && &actor != &target) append_edges(actor.footprint, 0, others);
  }
  walls.append_near((eye + centre) / 2, (centre - eye).norm() / 2 + reach, others);
  const Pose view{eye, bearing_of(centre - eye)};
  take_into_view(view, reach, wanted);
  take_into_view(view, reach, others);

  const auto sees_along = [&](double bearing) {
    const Ray ray{{0, 0}, unit_vector(bearing)};
    const double hit = ray.first_hit(wanted);
    const auto hides = [&](const Edge& other) { return ray.hit(other) < hit - 1e-9; };
    return hit < Ray::missed && hit <= range && std::ranges::none_of(others, hides);
  };
  if (sees_along(0)) return true;

  // What a ray meets first changes only where it passes a corner or an outline, or where two outlines cross. So the two
  // ends of each sector between such bearings tell. The target's nearest point is the last to go out of range.
  constexpr double narrowest = 1e-7;  // rad
  std::vector<double> bearings;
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

}  // namespace riskway
