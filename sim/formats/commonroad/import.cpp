#include "sim/formats/commonroad/import.hpp"

#include <fmt/format.h>

#include "planner/map/make_map.hpp"
#include "planner/route/lane_search.hpp"
#include "sim/formats/commonroad/file.hpp"

namespace riskway {
namespace {

struct VehicleType {
  double length;
  double width;
  double to_front_axle;
  double to_rear_axle;
  double max_steering;
  double switching_speed;  // above it, the engine's power limits the acceleration
};

constexpr std::array<VehicleType, 3> vehicle_types{{{4.298, 1.674, 0.88392, 1.50876, 0.910, 4.755},
                                                    {4.508, 1.610, 1.156196, 1.422717, 1.066, 7.319},
                                                    {4.569, 1.844, 1.150792, 1.321136, 1.023, 7.824}}};

/// Limits that the type can keep to at every speed that the problem may need. Comfort keeps the ego well within them
/// unless the goal or a danger asks for more.
Vehicle vehicle_for(const VehicleType& type, const PlanningProblem& problem) {
  constexpr double tyre_limit = 11.5;  // m/s^2
  Vehicle vehicle{type.length, type.width, type.to_front_axle + type.to_rear_axle};
  vehicle.rear_share = type.to_rear_axle / vehicle.wheelbase;
  vehicle.max_steering = std::min(vehicle.max_steering, type.max_steering);
  const double wanted = std::max(problem.start.speed, problem.windows.front().speed.low);
  vehicle.max_speed = std::clamp(wanted + 10, 17.0, 150.0);
  vehicle.max_reverse_speed = std::max(0.0, -problem.start.speed);
  vehicle.max_acceleration = std::min(5.0, tyre_limit * type.switching_speed / vehicle.max_speed);
  vehicle.max_lateral_acceleration = 7;  // with full braking, still within the tyres' limit
  return vehicle;
}

/// One lane for each lanelet, in the same order.
Lanes lanes_of(std::span<const Lanelet> lanelets) {
  Lanes lanes;
  for (const Lanelet& lanelet : lanelets) {
    double width = 0;
    for (std::size_t k = 0; k < lanelet.left.size(); ++k) width += (lanelet.left[k] - lanelet.right[k]).norm();
    Lane& lane = lanes.emplace_back(Lane{lanelet.id,
                                         Polyline(lanelet.centerline()),
                                         std::max(0.1, width / static_cast<double>(lanelet.left.size())),
                                         {},
                                         lanelet.alongside,
                                         lanelet.speed_limit,
                                         lanelet.priority});
    lane.left = {line_through(lanelet.left), lanelet.left_marking};
    lane.right = {line_through(lanelet.right), lanelet.right_marking};
    for (const int next : lanelet.successors) lane.links.push_back({lane.centerline.length(), next, 0});
  }
  return lanes;
}

std::vector<Crosswalk> crosswalks_of(std::span<const Lanelet> lanelets) {
  std::vector<Crosswalk> crosswalks;
  for (const Lanelet& lanelet : lanelets) {
    if (!lanelet.is_crosswalk) continue;
    Polygon& corners = crosswalks.emplace_back(Crosswalk{lanelet.id, lanelet.left}).corners;
    corners.insert(corners.end(), lanelet.right.rbegin(), lanelet.right.rend());
  }
  return crosswalks;
}

/// All lanelets are drivable.
std::shared_ptr<const Map> map_of(const CommonRoadFile& file) {
  std::vector<Polygon> pieces;
  for (const Lanelet& lanelet : file.lanelets) lanelet.append_pieces(pieces);
  return make_map({.lanes = lanes_of(file.lanelets),
                   .stop_lines = file.stop_lines,
                   .crosswalks = crosswalks_of(file.lanelets),
                   .has_rules = true,
                   .has_general_priority = file.has_general_priority,
                   .area = std::make_shared<const Area>(std::move(pieces), widest_crack)});
}

const PlanningProblem& chosen_problem(const CommonRoadFile& file, std::int64_t id) {
  if (file.problems.empty()) throw std::invalid_argument("the file has no planning problem");
  const auto found =
      id < 0 ? file.problems.begin() : std::ranges::find(file.problems, std::to_string(id), &PlanningProblem::id);
  if (found == file.problems.end()) {
    std::vector<std::string> ids;
    ids.reserve(file.problems.size());
    for (const PlanningProblem& problem : file.problems) ids.push_back(problem.id);
    throw std::invalid_argument(
        fmt::format("there is no planning problem {}; the file has {}", id, fmt::join(ids, ", ")));
  }
  if (found->windows.empty())
    throw std::invalid_argument(fmt::format("the planning problem {} has no goal", found->id));
  return *found;
}

/// Throws std::invalid_argument if the file has no such problem, or that has no goal.
void take_from(const CommonRoadFile& file, CommonRoadSource source, Scenario& scenario) {
  constexpr double least_cruise = 8.3;   // m/s; what a slower start speeds up to
  constexpr double longest_search = 60;  // s after a window opens
  constexpr double longest_outing = 10;  // s; a goal that is only a time holds at once, but the ego drives this long
  const PlanningProblem& problem = chosen_problem(file, source.problem);
  source.problem = std::strtoll(problem.id.c_str(), nullptr, 10);
  source.benchmark_id = scenario.name = file.benchmark_id;
  source.version = file.version;
  source.first_step = problem.first_step;
  source.lanelets = static_cast<int>(file.lanelets.size());
  source.dynamic_obstacles = file.dynamic_obstacles;
  source.static_obstacles = file.static_obstacles;
  source.problems = static_cast<int>(file.problems.size());

  scenario.ego = problem.start;
  scenario.actors = file.actors;
  for (Actor& actor : scenario.actors) {
    actor.is_reactive = source.reactive;
    if (auto* track = std::get_if<Track>(&actor.motion)) {
      for (TrackPoint& point : *track) point.time -= problem.first_step * file.time_step;
    }
  }
  // A solution needs one control for each time step.
  scenario.planner.period = file.time_step * std::max(1.0, std::floor(0.1 / file.time_step + 1e-9));
  if (Horizon& horizon = scenario.planner.horizon; scenario.planner.period > horizon.step()) {
    horizon.intervals = static_cast<int>(std::round(horizon.duration / scenario.planner.period));
    horizon.duration = horizon.intervals * scenario.planner.period;
  }
  Task& task = scenario.task;
  task.map = map_of(file);
  scenario.signals = file.signals;
  for (SignalCycle& signal : scenario.signals) signal.offset -= problem.first_step * file.time_step;
  task.vehicle = vehicle_for(vehicle_types.at(source.vehicle - 1), problem);
  task.cruise_speed = std::max(problem.start.speed, least_cruise);
  task.goal.time_step = file.time_step;
  task.goal.windows = problem.windows;
  scenario.duration = file.time_step;
  for (GoalWindow& window : task.goal.windows) {
    window.time.high = std::min(window.time.high, std::max(window.time.low, 0.0) + longest_search);
    const bool is_only_time = !window.area && !std::isfinite(window.speed.high) && !std::isfinite(window.heading.high);
    if (is_only_time) window.time.low = std::max(window.time.low, std::min(window.time.high, longest_outing));
    scenario.duration = std::max(scenario.duration, std::min(window.time.high, 86'400.0));
  }
  if (!file.not_obeyed.empty())
    scenario.warnings.push_back(fmt::format("not obeyed: {}", fmt::join(file.not_obeyed, ", ")));
  scenario.commonroad = std::move(source);
}

/// Gives the scenario its road, once its start and goal are settled.
void route_through(const CommonRoadFile& file, Scenario& scenario) {
  Task& task = scenario.task;
  std::vector<GoalWindow>& windows = task.goal.windows;
  constexpr double lane_width = 3.5;  // m
  const double length =
      std::min(2000.0, 1.2 * task.cruise_speed * (scenario.duration + scenario.planner.horizon.duration));
  // Of several windows, the ego aims at the one that is nearest to where it would be anyway.
  LaneRoute route;
  double least_effort = std::numeric_limits<double>::infinity();
  for (GoalWindow& window : windows) {
    LaneRoute tried = find_lane_route(task.map, lane_width, scenario.ego, std::span(&window, 1), length);
    const Polyline line(tried.route.centerline);
    const double way = std::max(0.0, line.locate(tried.goal).station - line.locate(scenario.ego.pose.position).station);
    const Range speeds{way / std::max(window.time.high, 1e-3), way / std::max(window.time.low, 1e-3)};
    const double change = window.area ? speeds.nearest(scenario.ego.speed) - scenario.ego.speed : 0;
    const double effort = tried.reaches_goal ? std::abs(change) / std::max(window.time.high, 1e-3) : 1e30;
    if (effort >= least_effort) continue;
    least_effort = effort;
    route = std::move(tried);
    std::swap(windows.front(), window);
  }
  if (!route.reaches_goal)
    scenario.warnings.emplace_back("no way along the lanelets leads to the goal, so the ego just drives on");
  // Only the sides of a polygon are obstacles, and the ego would touch none of them from inside.
  for (const auto& [id, polygon] : file.solids) {
    if (!polygon_contains(polygon, scenario.ego.pose.position)) continue;
    scenario.actors.push_back(
        {id + "-inside", ActorType::object, Shape::circle(0.1), ConstantVelocity{scenario.ego.pose, 0}});
  }
  task.route = std::move(route.route);
  task.goal.position = route.goal;
}

/// Of each reason why the checker would not take solution.xml for a whole, valid solution of the file.
void warn_about_solution(const NamedTable& root, Scenario& scenario) {
  const auto warn = [&](bool condition, std::string_view text) {
    if (condition) scenario.warnings.emplace_back(text);
  };
  const Goal& goal = scenario.task.goal;
  const PlannerSettings& planner = scenario.planner;
  const auto is_whole = [&](double time) { return std::abs(std::remainder(time, goal.time_step)) < 1e-6; };
  warn(!is_whole(planner.period) || !is_whole(scenario.sensor.delay) ||
           !is_whole(std::min(planner.period, planner.horizon.step())),
       "the controls change within the file's time steps, so the solution may not be feasible");
  const CommonRoadSource source = scenario.commonroad.value_or(CommonRoadSource());
  warn(source.reactive, "commonroad.reactive changes the file's traffic, so solution.xml may not be valid for it");
  warn(source.problems > 1,
       fmt::format("solution.xml will solve only planning problem {}, but a whole solution covers all {}",
                   source.problem, source.problems));
  warn(std::ranges::any_of(goal.windows, [&](const GoalWindow& window) { return window.holds(0, scenario.ego); }),
       "the goal holds at the start, so solution.xml will have a single state and be no trajectory");
  for (const char* key : {"goal", "ego.position", "ego.heading_deg", "ego.speed", "ego.vehicle", "ego.dynamics"}) {
    warn(root.has(key), fmt::format("{} changes the file's problem, so solution.xml may not be valid for it", key));
  }
}

void finish_commonroad(const NamedTable& root, const CommonRoadFile& file, Scenario& scenario) {
  if (root.has("road")) throw root.error("road", "the CommonRoad file gives the road");
  Goal& goal = scenario.task.goal;
  if (root.has("goal")) {
    if (!root.has("goal.position") || !root.has("goal.radius"))
      throw root.error("goal", "give both position and radius");
    const Polygon circle = polygon_in_circle(goal.position, goal.radius);
    goal.windows = {{{0, scenario.duration}, std::make_shared<const Area>(std::vector<Polygon>{circle}, 0), {}, {}}};
  }
  warn_about_solution(root, scenario);
  route_through(file, scenario);
}

}  // namespace

FinishImport import_commonroad(const NamedTable& table, Scenario& scenario) {
  CommonRoadSource source;
  table.read(settings_of(source));
  CommonRoadFile file = read_commonroad(table.file("file"));
  try {
    take_from(file, source, scenario);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", table.file("file").string(), error.what()));
  }
  return [file = std::move(file)](const NamedTable& root, Scenario& read) { finish_commonroad(root, file, read); };
}

std::vector<Setting> commonroad_keys() {
  static CommonRoadSource defaults;
  return settings_of(defaults);
}

}  // namespace riskway
