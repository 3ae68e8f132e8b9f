#include "sim/sensing/visibility.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace riskway {
namespace {

constexpr double missed = std::numeric_limits<double>::infinity();

/// Along a ray from `start`, to a box round the origin.
double distance_to_box(const Eigen::Array2d& half, const Eigen::Array2d& start, const Eigen::Array2d& direction) {
  const Eigen::Array2d slope = (direction == 0).select(1e-300, direction);
  const Eigen::Array2d lower = (-half - start) / slope;
  const Eigen::Array2d upper = (half - start) / slope;
  const double entry = std::max(0.0, lower.min(upper).maxCoeff());
  return entry <= lower.max(upper).minCoeff() ? entry : missed;
}

/// Along a ray from the origin. A rounded box is two boxes and a disk at each corner.
double ray_distance(const Footprint& footprint, const Eigen::Vector2d& direction) {
  const auto& [pose, shape] = footprint;
  const Eigen::Vector2d start = pose.to_local({0, 0});
  const Eigen::Vector2d local = pose.rotation().transpose() * direction;
  double nearest = distance_to_box({shape.half_length + shape.radius, shape.half_width}, start, local);
  if (shape.radius == 0) return nearest;
  nearest = std::min(nearest, distance_to_box({shape.half_length, shape.half_width + shape.radius}, start, local));
  for (const Eigen::Vector2d& corner : corners(footprint)) {
    const double aside = cross(direction, corner);
    if (std::abs(aside) > shape.radius || direction.dot(corner) < 0) continue;
    nearest = std::min(nearest, direction.dot(corner) - std::sqrt(shape.radius * shape.radius - aside * aside));
  }
  return nearest;
}

/// Those of its corners, its outline and its nearest point, as seen from the origin.
void add_critical_angles(const Footprint& footprint, std::vector<double>& angles) {
  const auto& [pose, shape] = footprint;
  for (const Eigen::Vector2d& corner : corners(footprint)) {
    const double angle = std::atan2(corner.y(), corner.x());
    const double spread = std::asin(std::min(1.0, shape.radius / std::max(corner.norm(), 1e-12)));
    angles.insert(angles.end(), {angle - spread, angle, angle + spread});
  }
  const Eigen::Vector2d half(shape.half_length, shape.half_width);
  const Eigen::Vector2d nearest = pose.to_world(pose.to_local({0, 0}).cwiseMax(-half).cwiseMin(half));
  angles.push_back(std::atan2(nearest.y(), nearest.x()));
}

/// Along a ray from the origin. A ray through a corner meets both of its sides, so none slips between them.
double ray_distance(const Edge& side, const Eigen::Vector2d& direction) {
  const double from = cross(direction, side.from);
  const double to = cross(direction, side.to);
  if (from * to > 0 || from == to) return missed;
  const double distance = direction.dot(side.from + from / (from - to) * (side.to - side.from));
  return distance >= 0 ? distance : missed;
}

/// The edges that come within `reach` of the first `distance` metres of the view's x axis, in its frame.
std::vector<Edge> edges_along(const Outline& walls, const Pose& view, double distance, double reach) {
  std::vector<Edge> edges;
  walls.append_near(view.to_world({distance / 2, 0}), distance / 2 + reach, edges);
  const Eigen::Matrix2d to_view = view.rotation().transpose();
  for (Edge& edge : edges) {
    edge.from = to_view * (edge.from - view.position);
    edge.to = to_view * (edge.to - view.position);
  }
  std::erase_if(edges, [&](const Edge& edge) {
    return std::max(std::min(edge.from.y(), edge.to.y()), -std::max(edge.from.y(), edge.to.y())) > reach + edge.radius;
  });
  return edges;
}

}  // namespace

bool is_visible(const ObservedActor& target, std::span<const ObservedActor> actors, const Eigen::Vector2d& eye,
                double range, const Outline& walls) {
  const Eigen::Vector2d apart = target.footprint.pose.position - eye;
  const double distance = apart.norm();
  const Pose view{eye, std::atan2(apart.y(), apart.x())};
  const auto in_view = [&](const Footprint& footprint) {
    return Footprint{{view.to_local(footprint.pose.position), footprint.pose.heading - view.heading}, footprint.shape};
  };
  // All rays to the target lie within its reach of the one to its centre.
  const Footprint wanted = in_view(target.footprint);
  std::vector<Footprint> others;
  for (const ObservedActor& actor : actors) {
    const Eigen::Vector2d place = actor.footprint.pose.position - eye;
    const double share = std::clamp(place.dot(apart) / std::max(distance * distance, 1e-12), 0.0, 1.0);
    const bool is_near = (place - share * apart).norm() <= wanted.shape.reach() + actor.footprint.shape.reach();
    if (is_near && &actor != &target) others.push_back(in_view(actor.footprint));
  }
  std::vector<Edge> sides;
  for (const Edge& edge : edges_along(walls, view, distance, wanted.shape.reach())) {
    if (edge.radius > 0) {
      others.push_back({{edge.from}, Shape::circle(edge.radius)});
    } else {
      sides.push_back(edge);
    }
  }
  const auto sees_along = [&](double angle) {
    const Eigen::Vector2d direction = unit_vector(angle);
    const double hit = ray_distance(wanted, direction);
    const auto hides = [&](const auto& other) { return ray_distance(other, direction) < hit - 1e-9; };
    return hit < missed && hit <= range && std::ranges::none_of(sides, hides) && std::ranges::none_of(others, hides);
  };
  if (sees_along(0)) return true;

  // What a ray meets first changes only where it passes a corner or an outline, or where two outlines cross. So the two
  // ends of each sector between such angles tell.
  constexpr double narrowest = 1e-7;  // rad
  std::vector<double> angles;
  add_critical_angles(wanted, angles);
  for (const Footprint& other : others) add_critical_angles(other, angles);
  for (const Edge& side : sides) {
    angles.insert(angles.end(), {std::atan2(side.from.y(), side.from.x()), std::atan2(side.to.y(), side.to.x())});
  }
  std::ranges::sort(angles);
  for (std::size_t k = 1; k < angles.size(); ++k) {
    if (angles[k] - angles[k - 1] < 2 * narrowest) continue;
    if (sees_along(angles[k - 1] + narrowest) || sees_along(angles[k] - narrowest)) return true;
  }
  return false;
}

}  // namespace riskway
