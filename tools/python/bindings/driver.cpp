// A driver that Python steps with its own poses and detections.

#include "planner/pipeline/driver.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>
#include <tbb/task_arena.h>

#include <mutex>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"
#include "sim/formats/toml/simple_polygon.hpp"
#include "tools/python/bindings/scenarios.hpp"

namespace riskway::python {
namespace {

/// A mapping of the caller's, with only known keys.
class Fields {
 public:
  Fields(const py::handle& given, const char* what, const std::vector<std::string>& known) : what_(what) {
    if (!py::hasattr(given, "keys")) throw py::type_error(fmt::format("{} must be a dict", what));
    values_ = py::dict(py::reinterpret_borrow<py::object>(given));
    for (const auto& [key, value] : values_) {
      if (const std::string name = py::str(key); std::ranges::count(known, name) == 0)
        throw py::value_error(fmt::format("in {}: {}", what, unknown_name("key", name, known)));
    }
  }

  [[nodiscard]] bool has(const char* key) const { return values_.contains(key) && !values_[key].is_none(); }
  [[nodiscard]] std::string text(const char* key, const std::string& otherwise) const {
    return has(key) ? std::string(py::str(values_[key])) : otherwise;
  }
  [[nodiscard]] Array array(const char* key, std::initializer_list<py::ssize_t> shape) const {
    if (!has(key)) throw py::value_error(fmt::format("{} needs '{}'", what_, key));
    const std::string name = fmt::format("'{}' of {}", key, what_);
    Array values = real_array(values_[key], name.c_str(), shape);
    if (!std::all_of(values.data(), values.data() + values.size(), [](double value) { return std::isfinite(value); }))
      throw py::value_error(name + " must be finite");
    return values;
  }
  [[nodiscard]] double number(const char* key, double otherwise = 0) const {
    return has(key) ? *array(key, {}).data() : otherwise;
  }
  [[nodiscard]] Eigen::Vector2d point(const char* key) const { return Eigen::Vector2d(array(key, {2}).data()); }
  [[nodiscard]] Pose pose() const {
    const Array values = array("pose", {3});
    return {{values.at(0), values.at(1)}, values.at(2)};
  }

 private:
  const char* what_;
  py::dict values_;
};

template <class Enum, class Names>
Enum enumerator(const std::string& name, const Names& names, std::string_view what) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw py::value_error(unknown_name(what, name, std::vector<std::string>(names.begin(), names.end())));
  return static_cast<Enum>(found - names.begin());
}

VehicleState ego_in(const py::handle& given, const Vehicle& vehicle) {
  const Fields ego(given, "ego", {"pose", "speed", "steering", "yaw_rate", "acceleration", "side_speed"});
  const double speed = *ego.array("speed", {}).data();
  double steering = ego.number("yaw_rate");
  if (!vehicle.turns_on_the_spot()) steering = speed != 0 ? vehicle.steering_for(steering / speed, speed) : 0;
  return {ego.pose(), speed, ego.number("steering", steering), ego.number("acceleration"), ego.number("side_speed")};
}

ObservedActor detection_in(const py::handle& given, double now) {
  // It also takes an actor of `Simulation.truth()`, and works out the last four itself.
  const Fields detection(given, "a detection",
                         {"id", "type", "time", "pose", "position", "speed", "velocity", "shape", "radius", "indicator",
                          "motion_known", "acceleration", "unseen_time", "past", "group"});
  ObservedActor actor{detection.text("id", ""),
                      enumerator<ActorType>(detection.text("type", "pedestrian"), actor_type_names, "type"),
                      {}};
  actor.footprint = {detection.has("position") ? Pose{detection.point("position"), 0} : detection.pose(),
                     actor_shape(actor.type, {}, {})};
  Shape& shape = actor.footprint.shape;
  if (detection.has("radius")) shape = Shape::circle(detection.number("radius"));
  if (detection.has("shape")) {
    const Array sizes = detection.array("shape", {3});
    shape = Shape::box(sizes.at(0), sizes.at(1)).grown(sizes.at(2));
  }
  if (detection.has("position") && detection.has("speed"))
    throw py::value_error("a detection's speed needs a pose; with a position, give a velocity");
  actor.speed = detection.number("speed");
  if (detection.has("velocity")) {
    const Eigen::Vector2d velocity = detection.point("velocity");
    double& heading = actor.footprint.pose.heading;
    if (shape.is_circle() || detection.has("position")) heading = std::atan2(velocity.y(), velocity.x());
    actor.speed = velocity.dot(unit_vector(heading));
  } else if (detection.has("position") && !shape.is_circle()) {
    shape = Shape::circle(shape.reach());  // it may face any way
  }
  actor.motion_known =
      (detection.has("speed") || detection.has("velocity")) && detection.number("motion_known", 1) != 0;
  constexpr double skew = 0.05;  // s by which a sensor's clock may be ahead
  const double age = now - detection.number("time", now);
  actor.unseen_time = age < 0 && age > -skew ? 0 : age;
  actor.indicator = enumerator<Indicator>(detection.text("indicator", "none"), indicator_names, "indicator");
  return actor;
}

Polygon points_in(const Array& rows) {
  Polygon points;
  for (py::ssize_t k = 0; k < rows.shape(0); ++k) points.emplace_back(rows.at(k, 0), rows.at(k, 1));
  return points;
}

FixedObstacle obstacle_in(const py::handle& given, std::size_t number) {
  const Fields fields(given, "an obstacle", {"id", "corners", "position", "radius"});
  const std::string id = fields.text("id", fmt::format("obstacle {}", number));
  if (!fields.has("corners"))
    return {id,
            {Eigen::Vector2d(finite_array(fields.array("position", {2}), "an obstacle's position", {2}).data())},
            number_within(fields.number("radius"), "an obstacle's radius", 1e-3, 1e4)};
  Polygon corners =
      points_in(finite_array(fields.array("corners", {any_size, 2}), "an obstacle's corners", {any_size, 2}));
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  const std::string_view fault = corners.size() < 3 ? "there must be three corners or more" : why_not_simple(corners);
  if (!fault.empty()) throw py::value_error(fmt::format("in {}, {}", quoted_input(id), fault));
  return {id, std::move(corners)};
}

/// The GIL is released during a call, so a second thread waits its turn.
class LockedDriver {
 public:
  LockedDriver(const py::handle& source, int threads)
      : LockedDriver(scenario_from(source), static_cast<int>(number_within(threads, "threads", 1, 1024))) {}

  template <class Work>
  auto work(const Work& what) {
    const NativeWork native;
    const std::scoped_lock lock(mutex_);
    return arena_.execute([&] { return what(driver_); });
  }

  py::tuple step(double time, const py::handle& ego, const py::iterable& detections, std::optional<double> deadline,
                 const std::vector<std::string>& signals) {
    const VehicleState state = ego_in(ego, vehicle);
    std::vector<ObservedActor> actors;
    for (const py::handle& detection : detections) actors.push_back(detection_in(detection, time));
    StepOptions options{deadline};
    for (const std::string& name : signals)
      options.signals.push_back(enumerator<SignalColour>(name, signal_colour_names, "signal"));
    const auto [decision, audit, run_risk, has_arrived] = work([&](Driver& driver) {
      const PlanningCycle& cycle = driver.step(time, state, std::move(actors), options);
      return std::tuple(cycle.decision, cycle.audit, cycle.run_risk, driver.has_arrived());
    });
    return py::make_tuple(decision_of(decision, audit, vehicle),
                          run_risk ? py::cast(run_risk->probability) : py::none(), has_arrived,
                          text_of(decision.route.value_or(RouteReport()).why_not()));
  }

  Vehicle vehicle;
  std::vector<std::string> warnings;

 private:
  LockedDriver(const Scenario& scenario, int threads)
      : vehicle(scenario.task.vehicle),
        warnings(scenario.warnings),
        arena_(threads),
        driver_(with_mapped_obstacles(scenario),
                {scenario.planner, scenario.prediction, scenario.sensor, scenario.seed}, scenario.ego) {}

  static Task with_mapped_obstacles(const Scenario& scenario) {
    if (scenario.openscenario)
      throw InputError("a driver needs a goal of its own, which an OpenSCENARIO file does not give");
    Task task = scenario.task;
    task.fixed = task.fixed.known_with({});
    return task;
  }

  std::mutex mutex_;
  tbb::task_arena arena_;
  Driver driver_;
};

void set_goal(LockedDriver& self, const py::handle& position, double radius, std::optional<double> heading,
              double tolerance, std::optional<double> top_speed, const py::handle& via) {
  Goal goal{Eigen::Vector2d(real_array(position, "the goal's position", {2}).data()), radius};
  if (heading) goal.heading = Range{-tolerance, tolerance}.shifted(*heading);
  goal.max_speed = top_speed.value_or(goal.max_speed);
  if (py::len(via) > 0) goal.via = points_in(real_array(via, "via", {any_size, 2}));
  self.work([&](Driver& driver) { driver.set_goal(goal); });
}

void set_obstacles(LockedDriver& self, const py::iterable& given) {
  std::vector<FixedObstacle> obstacles;
  for (const py::handle& obstacle : given) obstacles.push_back(obstacle_in(obstacle, obstacles.size() + 1));
  self.work([&](Driver& driver) { driver.set_obstacles({std::move(obstacles), driver.task().fixed.grid()}); });
}

void set_grid(LockedDriver& self, const py::handle& occupied, double resolution, const py::handle& origin) {
  const Array cells = real_array(occupied, "the map", {any_size, any_size});
  const Array pose = finite_array(origin, "the map's origin", {3});
  number_within(static_cast<double>(cells.size()), "the map's cells", 1, static_cast<double>(max_map_cells));
  OccupancyGrid grid{{{pose.at(0), pose.at(1)}, pose.at(2)},
                     number_within(resolution, "the map's resolution", 1e-3, 100),
                     static_cast<int>(cells.shape(1)),
                     static_cast<int>(cells.shape(0)),
                     {}};
  for (const double cell : std::span(cells.data(), cells.size())) grid.is_free.push_back(cell == 0);
  self.work([&](Driver& driver) { driver.set_obstacles({driver.task().fixed.obstacles(), std::move(grid)}); });
}

void set_map(LockedDriver& self, const py::handle& source) {
  const Task task = scenario_from(source).task;
  self.work([&](Driver& driver) {
    driver.set_map(task.map);
    driver.set_obstacles(task.fixed.known_with({}));
  });
}

}  // namespace

void bind_driver(py::module_& module) {
  py::class_<LockedDriver>(module, "Driver")
      .def(py::init<const py::handle&, int>())
      .def("step", &LockedDriver::step)
      .def("set_goal", set_goal)
      .def("set_obstacles", set_obstacles)
      .def("set_grid", set_grid)
      .def("set_map", set_map)
      .def("warnings", [](const LockedDriver& self) { return texts_of(self.warnings); });
}

}  // namespace riskway::python
