#pragma once

// Where a storyboard puts things. Entities are known by their indices. Units are SI.

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sim/map/opendrive/road_graph.hpp"

namespace riskway::storyboard {

/// A position that has been worked out.
struct Place {
  Pose pose;
  opendrive::LanePosition lane;
  bool has_heading = false;  ///< of its own; otherwise it faces along its lane, route or trajectory
};

struct RelativePosition {
  int entity = 0;
  Eigen::Vector2d shift = Eigen::Vector2d::Zero();
  bool is_in_entity_frame = false;  ///< rather than the world's
};

struct RelativeRoadPosition {
  int entity = 0;
  double ds = 0;
  double dt = 0;
};

struct RelativeLanePosition {
  int entity = 0;
  int lanes = 0;  ///< toward larger t
  double ds = 0;
  double offset = 0;
  bool is_along_lane = false;  ///< whether ds is measured there, rather than on the reference line
};

struct Position;
using Waypoints = std::vector<Position>;

struct RoutePosition {
  std::shared_ptr<const Waypoints> route;
  double s = 0;
  std::optional<int> lane{};
  double offset = 0;  ///< from that lane's centre, or from the reference line
};

struct Trajectory;

struct TrajectoryPosition {
  std::shared_ptr<const Trajectory> trajectory;
  double s = 0;
  double t = 0;
};

struct Orientation {
  double heading = 0;
  bool is_relative = true;
};

struct Position {
  std::variant<Place, RelativePosition, RelativeRoadPosition, RelativeLanePosition, RoutePosition, TrajectoryPosition>
      where;
  std::optional<Orientation> orientation{};
  std::string origin{};  ///< the file and line, for messages
  int anchor = -1;       ///< an entity that it depends on, if there is any
};

/// A corner of a polyline, or a control point.
struct Vertex {
  Position position;
  std::optional<double> time{};
  double weight = 1;
};

struct Nurbs {
  int order = 2;
  std::vector<Vertex> control_points;
  std::vector<double> knots;
};

struct ClothoidSegment {
  std::optional<Position> start;  ///< by default where the one before ends, or where the entity is
  double heading_offset = 0;
  double length = 0;
  double start_curvature = 0;
  double end_curvature = 0;
  std::optional<double> start_time{};
};

struct ClothoidSpline {
  std::vector<ClothoidSegment> segments;
  std::optional<double> end_time{};
};

struct Trajectory {
  std::variant<std::vector<Vertex>, ClothoidSpline, Nurbs> shape;
  bool is_closed = false;
  std::string origin{};
  int anchor = -1;
};

}  // namespace riskway::storyboard
