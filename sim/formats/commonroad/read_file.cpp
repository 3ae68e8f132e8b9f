#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "planner/geometry/polyline.hpp"
#include "sim/formats/commonroad/element.hpp"
#include "sim/formats/commonroad/file.hpp"

namespace riskway {
namespace {

constexpr int max_commonroad_megabytes = 256;

/// Gives the bounds as many points each, if they differ.
void pair_bounds(const Element& element, Lanelet& lanelet) {
  try {
    if (lanelet.left.size() != lanelet.right.size()) {
      const std::size_t count = std::max(lanelet.left.size(), lanelet.right.size());
      for (std::vector<Eigen::Vector2d>* bound : {&lanelet.left, &lanelet.right}) {
        const Polyline line(*bound);
        bound->resize(count);
        for (std::size_t k = 0; k < count; ++k) (*bound)[k] = line.point_at(line.length() * k / (count - 1));
      }
    }
    const Polyline has_a_length(lanelet.centerline());
  } catch (const std::invalid_argument&) {
    throw element.error("each bound needs at least two different points");
  }
}

/// A link to a lanelet that is not there is dropped, as maps are cut from larger ones.
/// Of a double line, such as `solid_dashed`, the solid one counts.
Marking marking_of(const Element& bound) {
  const std::string name = bound.has("lineMarking") ? lower_case(bound["lineMarking"].text()) : "unknown";
  if (name == "unknown") return Marking::unknown;
  if (name.find("solid") != std::string::npos) return Marking::solid;
  return name.find("dashed") != std::string::npos ? Marking::dashed : Marking::none;
}

Lanelet read_lanelet(const Element& element, const LaneletIndices& indices) {
  Lanelet lanelet{element.attribute("id"), points_in(element["leftBound"]), points_in(element["rightBound"]), {}, {}};
  pair_bounds(element, lanelet);
  lanelet.left_marking = marking_of(element["leftBound"]);
  lanelet.right_marking = marking_of(element["rightBound"]);
  const auto link = [&](const Element& reference, std::vector<int>& links) {
    if (const auto found = indices.find(reference.attribute("ref")); found != indices.end())
      links.push_back(found->second);
  };
  for (const Element& successor : element.all("successor")) link(successor, lanelet.successors);
  for (const char* side : {"adjacentLeft", "adjacentRight"}) {
    if (element.has(side) && lower_case(element[side].attribute("drivingDir")) == "same")
      link(element[side], lanelet.alongside);
  }
  if (element.has("speedLimit") && lower_case(element["speedLimit"].text()) != "inf") {
    if (const double limit = element["speedLimit"].number(); limit > 0) lanelet.speed_limit = limit;
  }
  return lanelet;
}

GoalWindow read_window(const Element& goal, const CommonRoadFile& file, const LaneletIndices& indices, int first_step) {
  const Range steps = range_in(goal["time"]);
  GoalWindow window{
      {(steps.low - first_step) * file.time_step, (steps.high - first_step) * file.time_step}, {}, {}, {}};
  if (goal.has("velocity")) window.speed = range_in(goal["velocity"]);
  if (goal.has("orientation")) window.heading = range_in(goal["orientation"]);
  if (!goal.has("position")) return window;
  std::vector<Polygon> pieces;
  for (const Figure& figure : figures_in(goal["position"])) pieces.push_back(figure.outline());
  for (const Element& reference : goal["position"].all("lanelet")) {
    const auto found = indices.find(reference.attribute("ref"));
    if (found == indices.end())
      throw reference.error(fmt::format("there is no lanelet {}", quoted_input(reference.attribute("ref"))));
    file.lanelets[found->second].append_pieces(pieces);
  }
  if (pieces.empty()) throw goal["position"].error("a goal's position needs a shape or a lanelet");
  window.area = std::make_shared<const Area>(pieces, 0);
  return window;
}

PlanningProblem read_problem(const Element& element, const CommonRoadFile& file, const LaneletIndices& indices) {
  const Element start = element["initialState"];
  PlanningProblem problem{
      element.attribute("id"),
      static_cast<int>(range_in(start["time"]).low),
      {{point_in(start["position"]["point"]), middle_of(start["orientation"])}, middle_of(start["velocity"])},
      {}};
  if (std::abs(problem.start.speed) > 150) throw start["velocity"].error("must be at most 150 m/s");
  for (const Element& goal : element.all("goalState"))
    problem.windows.push_back(read_window(goal, file, indices, problem.first_step));
  return problem;
}

void read_obstacles(const Element& root, CommonRoadFile& file) {
  std::set<std::string> ids;
  for (const char* tag : {"obstacle", "dynamicObstacle", "staticObstacle"}) {
    for (const Element& obstacle : root.all(tag)) {
      if (!ids.insert(obstacle.attribute("id")).second || ids.contains(std::string(ego_id))) {
        throw obstacle.error(fmt::format("the id {} is taken", quoted_input(obstacle.attribute("id"))));
      }
      const bool is_static = tag == std::string_view("staticObstacle") ||
                             (obstacle.has("role") && lower_case(obstacle["role"].text()) == "static");
      ++(is_static ? file.static_obstacles : file.dynamic_obstacles);
      read_obstacle(obstacle, is_static, file);
    }
  }
}

}  // namespace

std::vector<Eigen::Vector2d> Lanelet::centerline() const {
  std::vector<Eigen::Vector2d> points(left.size());
  for (std::size_t k = 0; k < left.size(); ++k) points[k] = (left[k] + right[k]) / 2;
  return points;
}

void Lanelet::append_pieces(std::vector<Polygon>& pieces) const {
  for (std::size_t k = 1; k < left.size(); ++k) pieces.push_back({left[k - 1], left[k], right[k], right[k - 1]});
}

CommonRoadFile read_commonroad(const std::filesystem::path& path) {
  if (lower_case(path.extension().string()) == ".pb") {
    throw InputError(fmt::format("{}: riskway reads CommonRoad as XML, not as protobuf; convert it with commonroad-io",
                                 path.string()));
  }
  const XmlFile xml(path, max_commonroad_megabytes);
  const Element root = xml.root();
  if (root.node.name() != std::string_view("commonRoad"))
    throw root.error("a CommonRoad scenario starts with <commonRoad>");

  CommonRoadFile file;
  file.version = root.attribute("commonRoadVersion");
  if (file.version != "2018b" && file.version != "2020a") {
    throw root.error(fmt::format("the version is {}, but riskway reads 2018b and 2020a", quoted_input(file.version)));
  }
  file.benchmark_id = root.node.attribute("benchmarkID").as_string(path.stem().c_str());
  file.time_step = root.number("timeStepSize");
  if (file.time_step < 0.001 || file.time_step > 2) throw root.error("timeStepSize must be from 0.001 to 2 s");

  LaneletIndices indices;
  for (const Element& lanelet : root.all("lanelet")) {
    if (!indices.emplace(lanelet.attribute("id"), static_cast<int>(indices.size())).second) {
      throw lanelet.error(fmt::format("the id {} is taken", quoted_input(lanelet.attribute("id"))));
    }
  }
  if (indices.empty()) throw root.error("there is no lanelet");
  for (const Element& lanelet : root.all("lanelet")) file.lanelets.push_back(read_lanelet(lanelet, indices));
  read_commonroad_rules(root, indices, file);
  read_obstacles(root, file);
  for (const Element& problem : root.all("planningProblem"))
    file.problems.push_back(read_problem(problem, file, indices));
  if (root.has("environmentObstacle") || root.has("phantomObstacle"))
    file.not_obeyed.emplace_back("environment and phantom obstacles");
  return file;
}

}  // namespace riskway
