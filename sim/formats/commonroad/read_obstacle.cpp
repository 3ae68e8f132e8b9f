#include <fmt/format.h>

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

Footprint placed_by(const Pose& pose, const Footprint& local) {
  return {{pose.to_world(local.pose.position), pose.heading + local.pose.heading}, local.shape};
}

/// A single rectangle or circle itself, or else the smallest box along `heading` that holds all the figures.
Footprint envelope(const Element& owner, double heading) {
  const std::vector<Figure> figures = owner.figures();
  if (figures.empty()) throw owner.error("a rectangle, a circle or a polygon is missing");
  if (figures.size() == 1 && figures[0].corners.empty()) return figures[0].footprint;
  const Pose frame{figures[0].outline()[0], heading};
  Eigen::AlignedBox2d box;
  for (const Figure& figure : figures) {
    for (const Eigen::Vector2d& corner : figure.outline()) box.extend(frame.to_local(corner));
  }
  return {{frame.to_world(box.center()), heading}, Shape::box(box.sizes().x(), box.sizes().y())};
}

/// An uncertain state is taken at its middle, and the footprint grows to hold all of an uncertain position.
TrackPoint point_of(const Element& state, const Footprint& body, double time_step) {
  const Element position = state["position"];
  const double heading = state.has("orientation") ? state["orientation"].middle() : 0;
  const Footprint where =
      position.has("point") ? Footprint{{position["point"].point(), 0}, {}} : envelope(position, heading);
  Footprint footprint = placed_by({where.pose.position, heading}, body);
  const Eigen::Vector2d half(where.shape.half_length, where.shape.half_width);
  const Eigen::Vector2d growth = Pose{{0, 0}, where.pose.heading - footprint.pose.heading}.rotation().cwiseAbs() * half;
  TrackPoint point{state["time"].range().low * time_step, footprint.pose.position};
  if (state.has("orientation")) point.heading = footprint.pose.heading;
  if (state.has("velocity") && body.pose.heading == 0) point.speed = state["velocity"].middle();
  if (!position.has("point")) {
    point.shape = {body.shape.half_length + growth.x(), body.shape.half_width + growth.y(),
                   body.shape.radius + where.shape.radius};
  }
  return point;
}

Track track_of(const Element& obstacle, const Footprint& body, double time_step) {
  std::map<double, TrackPoint> points;
  const TrackPoint first = point_of(obstacle["initialState"], body, time_step);
  points[first.time] = first;
  for (const Element& trajectory : obstacle.all("trajectory")) {
    for (const Element& state : trajectory.all("state")) {
      const TrackPoint point = point_of(state, body, time_step);
      points[point.time] = point;
    }
  }
  for (const Element& set : obstacle.all("occupancySet")) {
    for (const Element& occupancy : set.all("occupancy")) {
      const auto [pose, shape] = envelope(occupancy["shape"], first.heading.value_or(0));
      const Range steps = occupancy["time"].range();
      for (const double time : {steps.low * time_step, steps.high * time_step}) {
        points.emplace(time, TrackPoint{time, pose.position, pose.heading, std::nullopt, shape});
      }
    }
  }
  Track track;
  for (const auto& entry : points) track.push_back(entry.second);
  return track;
}

/// A polygon need not be convex, so each of its sides becomes a thin box.
std::vector<Footprint> parts_of(const Element& shape) {
  std::vector<Footprint> parts;
  for (const Figure& figure : shape.figures()) {
    if (figure.corners.empty()) parts.push_back(figure.footprint);
    for (std::size_t k = 0; k < figure.corners.size(); ++k) {
      const Eigen::Vector2d side = figure.corners[(k + 1) % figure.corners.size()] - figure.corners[k];
      if (side.isZero()) continue;
      parts.push_back({{figure.corners[k] + side / 2, std::atan2(side.y(), side.x())}, Shape::box(side.norm(), 0.01)});
    }
  }
  if (parts.empty()) throw shape.error("a rectangle, a circle or a polygon is missing");
  return parts;
}

}  // namespace

void read_obstacle(const Element& obstacle, bool is_static, CommonRoadFile& file) {
  const double time_step = file.time_step;
  std::vector<Actor>& actors = file.actors;
  const std::string id = obstacle.attribute("id");
  if (!is_static) {
    const Footprint body = envelope(obstacle["shape"], 0);
    actors.push_back({id, type_of(obstacle), body.shape, track_of(obstacle, body, time_step)});
    return;
  }
  const TrackPoint origin = point_of(obstacle["initialState"], {}, time_step);
  for (Figure& figure : obstacle["shape"].figures()) {
    for (Eigen::Vector2d& corner : figure.corners)
      corner = Pose{origin.position, origin.heading.value_or(0)}.to_world(corner);
    if (!figure.corners.empty()) file.solids.emplace_back(id, figure.corners);
  }
  const std::vector<Footprint> parts = parts_of(obstacle["shape"]);
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const TrackPoint point = point_of(obstacle["initialState"], parts[k], time_step);
    actors.push_back({parts.size() == 1 ? id : fmt::format("{}-{}", id, k + 1), ActorType::object,
                      point.shape.value_or(parts[k].shape),
                      ConstantVelocity{{point.position, point.heading.value_or(parts[k].pose.heading)}, 0}});
  }
}

}  // namespace riskway
