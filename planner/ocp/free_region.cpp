#include "planner/ocp/free_region.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

/// A line between an edge and the body. Its normal points toward the body.
struct Separation {
  Eigen::Vector2d normal = Eigen::Vector2d::Zero();
  double offset = 0;
  double gap = -std::numeric_limits<double>::infinity();  // negative if they overlap
};

/// The hull of the footprint's corners half a step before and after a node.
class SweptBody {
 public:
  SweptBody(const Vehicle& vehicle, const VehicleState& state, const Eigen::Vector2d& origin, double half_step) {
    const Pose axle{rear_axle(vehicle, state) - origin, state.pose.heading};
    const std::array<Eigen::Vector2d, 4> outline =
        corners({{state.pose.position - origin, axle.heading}, vehicle.footprint()});
    const double turning = yaw_rate(vehicle, state);
    const Eigen::Vector2d ahead = unit_vector(axle.heading);
    const Eigen::Vector2d velocity = state.speed * ahead + state.side_speed * turned_left(ahead);
    for (int k = 0; k < 4; ++k) {
      const Eigen::Vector2d move = half_step * (velocity + turning * turned_left(outline[k] - axle.position));
      points_.col(k) = outline[k] + move;
      points_.col(k + 4) = outline[k] - move;
    }
    // Each side of the hull joins two neighbouring corners, or is one corner's own way.
    for (int k = 0; k < 4; ++k) {
      const int next = (k + 1) % 4;
      axes_.middleCols<5>(5 * k) << points_.col(next) - points_.col(k), points_.col(next + 4) - points_.col(k),
          points_.col(next) - points_.col(k + 4), points_.col(next + 4) - points_.col(k + 4),
          points_.col(k + 4) - points_.col(k);
    }
  }

  /// By the separating axis theorem: the direction in which the gap is widest, or the overlap least.
  [[nodiscard]] Separation separate(const Edge& edge) const {
    Separation best;
    const auto attempt = [&](const Eigen::Vector2d& direction) {
      if (direction.squaredNorm() < 1e-18) return;
      const Eigen::Vector2d normal = direction.normalized();
      const Eigen::Matrix<double, 1, 8> heights = normal.transpose() * points_;
      const auto [low, high] = std::minmax({normal.dot(edge.from), normal.dot(edge.to)});
      if (const double gap = heights.minCoeff() - high - edge.radius; gap > best.gap)
        best = {normal, high + edge.radius, gap};
      if (const double gap = low - edge.radius - heights.maxCoeff(); gap > best.gap)
        best = {-normal, edge.radius - low, gap};
    };
    attempt(turned_left(edge.to - edge.from));
    for (const auto& axis : axes_.colwise()) attempt(turned_left(axis));
    for (const auto& point : points_.colwise()) attempt(point - nearest_on(edge.from, edge.to, point));
    return best;
  }

 private:
  Eigen::Matrix<double, 2, 8> points_;
  Eigen::Matrix<double, 2, 20> axes_;
};

/// Drops what lies behind the line. An edge that juts out by a small part of the gap goes too, or a rough wall would
/// use up all the sides.
void cut_off(const Separation& line, std::vector<std::pair<double, Edge>>& edges) {
  const double jut = 1e-6 + 0.25 * std::max(line.gap, 0.0);
  std::erase_if(edges, [&](const std::pair<double, Edge>& entry) {
    const Edge& edge = entry.second;
    return std::max(line.normal.dot(edge.from), line.normal.dot(edge.to)) + edge.radius - line.offset < jut;
  });
}

void add_side(const Separation& line, const Vehicle& vehicle, double heading, FreeRegion& region) {
  std::array<Eigen::Vector2d, 4> outline = corners({{{vehicle.centre_offset(), 0}, 0}, vehicle.footprint()});
  const Eigen::Vector2d normal = Pose{{0, 0}, heading}.to_local(line.normal);
  // The side of the body whose own normal is most opposed.
  const int facing = std::abs(normal.x()) > std::abs(normal.y()) ? 1 + 2 * static_cast<int>(normal.x() < 0)
                                                                 : 2 * static_cast<int>(normal.y() > 0);
  if (vehicle.radius > 0) {
    region.all.at(region.count++) = {line.normal, line.offset, outline.front()};
    return;
  }
  for (const int k : {facing, (facing + 1) % 4}) region.all.at(region.count++) = {line.normal, line.offset, outline[k]};
}

/// The gaps that the guess has must stay allowed, or a plan that is close to a wall could not be continued.
void set_least_gaps(const Vehicle& vehicle, const VehicleState& state, const Eigen::Vector2d& origin, double half_step,
                    const Range& allowed, FreeRegion& region) {
  const Eigen::Vector2d axle = rear_axle(vehicle, state) - origin;
  const std::array<double, 2> direction = cosine_and_sine(state.pose.heading);
  const double turning = yaw_rate(vehicle, state);
  for (CornerLimit& limit : std::span(region.all).first(region.count)) {
    const double slide = state.side_speed * limit.normal.dot(Eigen::Vector2d(-direction[1], direction[0]));
    limit.least_gap =
        allowed.nearest(0.98 * limit.gap(limit.normal.dot(axle), direction, state.speed, turning, half_step, slide));
  }
}

}  // namespace

std::vector<FreeRegion> free_regions(const Plan& guess, const Vehicle& vehicle, const DrivingStyle& style,
                                     double least_gap, const Surroundings& surroundings,
                                     const Eigen::Vector2d& origin) {
  std::vector<FreeRegion> regions(guess.states.size());
  if (surroundings.empty()) return regions;
  const double half_step = guess.step / 2;
  const double deepest_graze = 0.35 * std::min(vehicle.width, vehicle.length);
  const Range allowed{0.92 * std::min(least_gap, style.least_gap), style.least_gap};
  std::vector<Edge> near;
  std::vector<std::pair<double, Edge>> edges;
  for (std::size_t node = 1; node < regions.size(); ++node) {
    const VehicleState& state = guess.states[node];
    FreeRegion& region = regions[node];
    region.speed = state.ground_speed();
    // A solution strays from its guess the more, the later the node.
    const double time = static_cast<double>(node) * guess.step;
    const double reach = style.wanted_gap(region.speed) + vehicle.width + guess.step * region.speed +
                         vehicle.max_acceleration * square(time) / 4;
    const Footprint stretched{{state.pose.position - origin, state.pose.heading},
                              Shape::box(vehicle.length - 2 * vehicle.radius + guess.step * std::abs(state.speed),
                                         vehicle.width - 2 * vehicle.radius + guess.step * std::abs(state.side_speed))};
    surroundings.find_near(state.pose.position, stretched.shape.reach() + vehicle.radius + reach, near);
    if (near.empty()) continue;
    edges.clear();
    for (const Edge& edge : near) {
      // A round body counts as its centre, among edges that are thicker by its radius.
      const Edge local{edge.from - origin, edge.to - origin, edge.radius + vehicle.radius};
      if (const double gap = clearance(stretched, std::span(&local, 1), reach); gap < reach)
        edges.emplace_back(gap, local);
    }
    const SweptBody body(vehicle, state, origin, half_step);
    while (!edges.empty() && region.count < FreeRegion::most_limits) {
      const Separation line =
          body.separate(std::ranges::min_element(edges, {}, &std::pair<double, Edge>::first)->second);
      if (line.gap < -deepest_graze && node > 1) {
        std::fill(regions.begin() + node, regions.end(), regions[node - 1]);
        return regions;
      }
      add_side(line, vehicle, state.pose.heading, region);
      cut_off(line, edges);
    }
    set_least_gaps(vehicle, state, origin, half_step, allowed, region);
  }
  return regions;
}

}  // namespace riskway
