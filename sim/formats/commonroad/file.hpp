#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "planner/map/map.hpp"
#include "planner/model/goal.hpp"
#include "sim/scenario/actor.hpp"
#include "sim/scenario/signal.hpp"

namespace riskway {

/// Neighbours are indices into the file's lanelets.
struct Lanelet {
  std::string id;
  std::vector<Eigen::Vector2d> left;  ///< as many points as on the right
  std::vector<Eigen::Vector2d> right;
  std::vector<int> successors;
  std::vector<int> alongside;  ///< those that run the same way
  double speed_limit = std::numeric_limits<double>::infinity();
  int priority = 0;
  bool is_crosswalk = false;
  Marking left_marking = Marking::unknown;
  Marking right_marking = Marking::unknown;

  [[nodiscard]] std::vector<Eigen::Vector2d> centerline() const;
  /// Quadrilaterals that make up its area.
  void append_pieces(std::vector<Polygon>& pieces) const;
};

struct PlanningProblem {
  std::string id;
  int first_step = 0;
  VehicleState start;
  std::vector<GoalWindow> windows;  ///< their times count from the first step
};

/// A CommonRoad scenario of version 2018b or 2020a.
struct CommonRoadFile {
  std::string benchmark_id;
  std::string version;
  double time_step = 0;
  std::vector<Lanelet> lanelets;
  std::vector<Actor> actors;  ///< on the file's clock; a static obstacle of several parts or a polygon becomes several
  std::vector<std::pair<std::string, Polygon>> solids;  ///< the static polygons, by obstacle
  int dynamic_obstacles = 0;
  int static_obstacles = 0;
  std::vector<PlanningProblem> problems;
  std::vector<StopLine> stop_lines;
  std::vector<SignalCycle> signals;  ///< for each of those, on the file's clock
  bool has_general_priority = false;
  std::vector<std::string> not_obeyed;
};

/// Throws InputError, which names the line.
CommonRoadFile read_commonroad(const std::filesystem::path& path);

}  // namespace riskway
