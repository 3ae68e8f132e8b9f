#include <fmt/format.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <map>

#include "sim/formats/commonroad/element.hpp"

namespace riskway {
namespace {

ActorType type_of(const Element& obstacle) {
  const std::string type = obstacle.has("type") ? lower_case(obstacle["type"].text()) : "";
  if (type == "truck" || type == "bus" || type == "train") return ActorType::truck;
  if (type == "bicycle") return ActorType::bicycle;
  return type == "pedestrian" ? ActorType::pedestrian : ActorType::car;
}

std::vector<Figure> required_figures(const Element& owner) {
  std::vector<Figure> figures = figures_in(owner);
  if (figures.empty()) throw owner.error("a rectangle, a circle or a polygon is missing");
  return figures;
}

/// Of its area, or its first corner if it has none.
Eigen::Vector2d centroid_of(const Polygon& polygon) {
  Eigen::Vector2d moment = Eigen::Vector2d::Zero();
  double twice_area = 0;
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    const Eigen::Vector2d a = polygon[k - 1] - polygon[0];
    const Eigen::Vector2d b = polygon[k] - polygon[0];
    twice_area += cross(a, b);
    moment += cross(a, b) * (a + b) / 3;
  }
  return polygon[0] + moment / (twice_area == 0 ? 1 : twice_area);
}

/// As commonroad-io has it, each figure turns about its own centre, and its offset does not turn.
std::vector<Figure> placed(std::vector<Figure> figures, const Eigen::Vector2d& position, double heading) {
  for (auto& [footprint, corners] : figures) {
    footprint.pose = {position + footprint.pose.position, heading + footprint.pose.heading};
    if (corners.empty()) continue;
    const Eigen::Vector2d centroid = centroid_of(corners);
    for (Eigen::Vector2d& corner : corners) corner = Pose{position + centroid, heading}.to_world(corner - centroid);
  }
  return figures;
}

/// A single rectangle or circle itself, or else the smallest box along `heading` that holds all the figures.
Footprint envelope(const std::vector<Figure>& figures, double heading) {
  if (figures.size() == 1 && figures[0].corners.empty()) return figures[0].footprint;
  const Pose frame{figures[0].outline()[0], heading};
  Eigen::AlignedBox2d box;
  for (const Figure& figure : figures) {
    for (const Eigen::Vector2d& corner : figure.outline()) box.extend(frame.to_local(corner));
  }
  return {{frame.to_world(box.center()), heading}, Shape::box(box.sizes().x(), box.sizes().y())};
}

/// An uncertain value is taken at its middle.
double heading_of(const Element& state) { return state.has("orientation") ? middle_of(state["orientation"]) : 0; }

/// A point, or the region of an uncertain position.
Footprint place_of(const Element& state) {
  const Element position = state["position"];
  return position.has("point") ? Footprint{{point_in(position["point"]), 0}, {}}
                               : envelope(required_figures(position), heading_of(state));
}

/// So that it holds the footprint anywhere in that region.
Shape grown_by(const Footprint& footprint, const Footprint& region) {
  const Eigen::Vector2d half(region.shape.half_length, region.shape.half_width);
  const Eigen::Vector2d growth =
      Pose{{0, 0}, region.pose.heading - footprint.pose.heading}.rotation().cwiseAbs() * half;
  const Shape& shape = footprint.shape;
  return {shape.half_length + growth.x(), shape.half_width + growth.y(), shape.radius + region.shape.radius};
}

TrackPoint point_of(const Element& state, const std::vector<Figure>& body, const Shape& usual, double time_step) {
  const Footprint where = place_of(state);
  const double heading = heading_of(state);
  const Footprint footprint = envelope(placed(body, where.pose.position, heading), heading);
  TrackPoint point{range_in(state["time"]).low * time_step, footprint.pose.position};
  if (state.has("orientation")) point.heading = footprint.pose.heading;
  if (state.has("velocity") && footprint.pose.heading == heading) point.speed = middle_of(state["velocity"]);
  const Shape shape = grown_by(footprint, where);
  if (std::abs(shape.length() - usual.length()) + std::abs(shape.width() - usual.width()) > 1e-9) point.shape = shape;
  return point;
}

/// An occupancy that lasts for several steps stays where it is, and the next takes over at once. Of two that overlap,
/// the earlier lasts to its end, but leaves a step that they merely share to the later.
void add_occupancies(const Element& set, double heading, double time_step, std::map<double, TrackPoint>& points) {
  std::vector<Element> occupancies = set.all("occupancy");
  std::ranges::stable_sort(occupancies, {}, [](const Element& occupancy) { return range_in(occupancy["time"]).low; });
  Range last{-1, -1};
  for (const Element& occupancy : occupancies) {
    Range steps = range_in(occupancy["time"]);
    if (steps.low < last.high) steps.low = last.high + 1;
    if (steps.low > steps.high) continue;
    const auto [pose, shape] = envelope(required_figures(occupancy["shape"]), heading);
    TrackPoint point{steps.low * time_step, pose.position, pose.heading, std::nullopt, shape};
    point.is_jump = steps.high > steps.low || last.high > last.low;
    if (steps.low == last.high && last.high > last.low) points.erase(point.time);
    points.emplace(point.time, point);
    point.time = steps.high * time_step;
    point.is_jump = false;
    points.emplace(point.time, point);
    last = steps;
  }
}

Track track_of(const Element& obstacle, const std::vector<Figure>& body, const Shape& usual, double time_step) {
  std::map<double, TrackPoint> points;
  const TrackPoint first = point_of(obstacle["initialState"], body, usual, time_step);
  points[first.time] = first;
  for (const Element& trajectory : obstacle.all("trajectory")) {
    for (const Element& state : trajectory.all("state")) {
      const TrackPoint point = point_of(state, body, usual, time_step);
      points[point.time] = point;
    }
  }
  for (const Element& set : obstacle.all("occupancySet"))
    add_occupancies(set, first.heading.value_or(0), time_step, points);
  Track track;
  for (const auto& entry : points) track.push_back(entry.second);
  return track;
}

/// A polygon need not be convex, so each of its sides becomes a thin box.
std::vector<Footprint> parts_of(const std::vector<Figure>& figures) {
  std::vector<Footprint> parts;
  for (const Figure& figure : figures) {
    if (figure.corners.empty()) parts.push_back(figure.footprint);
    for (std::size_t k = 0; k < figure.corners.size(); ++k) {
      const Eigen::Vector2d side = figure.corners[(k + 1) % figure.corners.size()] - figure.corners[k];
      if (side.isZero()) continue;
      parts.push_back({{figure.corners[k] + side / 2, std::atan2(side.y(), side.x())}, Shape::box(side.norm(), 0.01)});
    }
  }
  return parts;
}

}  // namespace

void read_obstacle(const Element& obstacle, bool is_static, CommonRoadFile& file) {
  const std::string id = obstacle.attribute("id");
  const std::vector<Figure> body = required_figures(obstacle["shape"]);
  if (!is_static) {
    const Shape shape = envelope(body, 0).shape;
    file.actors.push_back({id, type_of(obstacle), shape, track_of(obstacle, body, shape, file.time_step)});
    return;
  }
  const Footprint where = place_of(obstacle["initialState"]);
  const std::vector<Figure> figures = placed(body, where.pose.position, heading_of(obstacle["initialState"]));
  for (const Figure& figure : figures) {
    if (!figure.corners.empty()) file.solids.emplace_back(id, figure.corners);
  }
  const std::vector<Footprint> parts = parts_of(figures);
  if (parts.empty()) throw obstacle["shape"].error("a polygon needs different points");
  for (std::size_t k = 0; k < parts.size(); ++k) {
    file.actors.push_back({parts.size() == 1 ? id : fmt::format("{}-{}", id, k + 1), ActorType::object,
                           grown_by(parts[k], where), ConstantVelocity{parts[k].pose, 0}});
  }
}

}  // namespace riskway
