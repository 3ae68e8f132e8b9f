// Whole runs, and a simulation that Python steps.

#include <pybind11/stl.h>

#include <memory>
#include <utility>

#include "planner/audit/auditor.hpp"
#include "sim/external/protocol.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/pipeline/features.hpp"
#include "tools/python/bindings/scenarios.hpp"
#include "tools/python/bindings/snapshot.hpp"

namespace riskway::python {
namespace {

/// Returns the summary and the scenario's warnings.
py::tuple run(const py::handle& source, const std::optional<std::string>& out, bool full_log, int threads) {
  number_within(threads, "threads", 1, 1024);
  const Scenario scenario = scenario_from(source);
  const py::dict channels = source.attr("channels");
  const ChannelsInUse in_use(channels);
  Summary summary;
  {
    NativeWork work;
    std::optional<RunFolder> folder;
    if (out) folder.emplace(*out, scenario, full_log ? LogDetail::full : LogDetail::compact);
    const auto on_state = [&](const Observation& state) {
      work.check_signals();
      if (folder) folder->add_state(state);
    };
    const auto on_cycle = [&](const CycleRecord& record) {
      if (folder) folder->add_cycle(record);
    };
    summary = run_closed_loop(scenario, {threads, full_log, on_state, on_cycle, full_log});
    if (folder) folder->finish(summary);
  }
  return py::make_tuple(object_of(summary_json(summary)), texts_of(scenario.warnings));
}

/// From one pair, or from rows that last `duration` each.
Plan plan_of(const Simulation& simulation, const py::handle& given, std::optional<double> duration) {
  const py::ssize_t size = simulation.scenario().planner.control_size_for(simulation.task().vehicle);
  if (const py::array any = py::array::ensure(given); any && any.ndim() == 1) {
    if (duration) throw py::type_error("one pair of controls lasts a period; give rows of them for another step");
    const Array pair = finite_array(given, "controls", {size});
    return simulation.holding(control_from({pair.data(), static_cast<std::size_t>(size)}));
  }
  const double step = duration.value_or(simulation.scenario().planner.horizon.step());
  const Array controls = finite_array(given, "controls", {any_size, size});
  number_within(static_cast<double>(controls.shape(0)), "the number of controls", 1, 10'000);
  Plan plan{step, {}, std::vector<Control>(controls.shape(0))};
  for (py::ssize_t k = 0; k < controls.shape(0); ++k)
    plan.controls[k] = control_from({controls.data(k, 0), static_cast<std::size_t>(size)});
  return plan;
}

/// The GIL is released during a call, so a second thread, or a planner's callback, is turned away meanwhile.
class GuardedSimulation {
 public:
  GuardedSimulation(const py::handle& source, bool has_planner, int threads) {
    number_within(threads, "threads", 1, 1024);
    Scenario scenario = scenario_from(source);
    const py::dict channels = source.attr("channels");
    const ChannelsInUse in_use(channels);
    const NativeWork work;
    simulation_ = std::make_unique<Simulation>(std::move(scenario), SimulationOptions{threads, false, has_planner});
  }

  GuardedSimulation copy() {
    return work({}, [&](const Simulation& simulation) { return GuardedSimulation(simulation, features_); });
  }

  /// Calls `task` with the simulation, and without the GIL.
  template <class Task>
  std::invoke_result_t<Task, Simulation&> work(const py::dict& channels, const Task& task) {
    Simulation& simulation = idle();
    const std::unique_ptr<bool, void (*)(bool*)> claim(&(is_busy_ = true), [](bool* is_busy) { *is_busy = false; });
    const ChannelsInUse in_use(channels);
    const NativeWork native;
    return task(simulation);
  }

  Simulation& idle() {
    if (is_busy_) throw std::runtime_error("this simulation is at work in another call");
    return *simulation_;
  }

  /// With an action, which is scaled to the vehicle's limits, it first drives that. Returns the features, the seconds
  /// of cruising gained, the cost, the new violations, the outcome and the time.
  py::tuple observe(const py::dict& channels, const py::handle& action, int actors) {
    std::optional<Control> control;
    if (!action.is_none()) {
      const Vehicle& vehicle = idle().task().vehicle;
      const Array given = finite_array(action, "the action", {idle().scenario().planner.control_size_for(vehicle)});
      const Control shares = control_from({given.data(), static_cast<std::size_t>(given.size())});
      const double pedal = std::clamp(shares.acceleration, -1.0, 1.0);
      control = {pedal * (pedal > 0 ? vehicle.max_acceleration : vehicle.max_braking),
                 std::clamp(shares.steering_rate, -1.0, 1.0) * vehicle.steering_rate_bound(),
                 std::clamp(shares.side_acceleration, -1.0, 1.0) * vehicle.max_acceleration};
    }
    py::array_t<float> features(
        FeatureSource::size_with(static_cast<int>(number_within(actors, "actors", 0, FeatureSource::most_actors))));
    const std::span values(features.mutable_data(), features.size());
    std::optional<double> cost;
    std::ptrdiff_t violations = 0;
    const double gain = work(channels, [&](Simulation& simulation) {
      if (control && !simulation.outcome()) {
        const std::ptrdiff_t before = std::ssize(simulation.ride().conduct.violations);
        if (const std::optional<Audit>& audit = simulation.drive(*control).audit) cost = audit->probability;
        violations = std::ssize(simulation.ride().conduct.violations) - before;
        if (simulation.outcome() == Outcome::collision || simulation.outcome() == Outcome::off_road || violations > 0)
          cost = 1;
      }
      const Scenario& scenario = simulation.scenario();
      return features_.fill(simulation.task(), scenario.planner, scenario.duration,
                            simulation.observation_after_delay(), values) /
             std::max(simulation.task().cruise_speed, 0.01);
    });
    return py::make_tuple(features, gain, cost, violations, outcome(), idle().observation().time);
  }

  std::optional<std::string_view> outcome() {
    const std::optional<Outcome> ending = idle().outcome();
    return ending ? std::optional(name_of(*ending)) : std::nullopt;
  }

 private:
  GuardedSimulation(const Simulation& simulation, FeatureSource features)
      : simulation_(std::make_unique<Simulation>(simulation)), features_(std::move(features)) {}

  std::unique_ptr<Simulation> simulation_;
  FeatureSource features_;
  bool is_busy_ = false;
};

py::tuple step(GuardedSimulation& self, const py::dict& channels, const py::handle& controls,
               std::optional<double> duration) {
  if (controls.is_none() && duration) throw py::type_error("a step needs controls");
  const std::optional<Plan> plan =
      controls.is_none() ? std::nullopt : std::optional(plan_of(self.idle(), controls, duration));
  const auto [decision, audit] = self.work(channels, [&](Simulation& simulation) {
    const auto decided = [](const CycleRecord& record) { return std::pair(record.decision, record.audit); };
    return decided(plan ? simulation.drive(*plan) : simulation.step());
  });
  return decision_of(decision, audit, self.idle().task().vehicle);
}

py::list present_predictions(GuardedSimulation& self, const py::dict& channels) {
  const std::vector<Prediction> predictions = self.work(channels, [](Simulation& simulation) {
    const std::span<const Prediction> all = simulation.predictions();
    return std::vector(all.begin(), all.end());
  });
  py::list list;
  for (const Prediction& prediction : predictions) {
    py::list maps;
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) maps.append(manoeuvre.map);
    const Shape& shape = prediction.shape;
    list.append(
        py::make_tuple(maps, 2 * shape.half_length, 2 * shape.half_width, shape.radius, text_of(prediction.actor_id)));
  }
  return list;
}

py::object audit_of(GuardedSimulation& self, const py::dict& channels, const py::handle& rows, bool are_poses,
                    std::optional<double> duration) {
  const double each = duration.value_or(self.idle().scenario().planner.horizon.step());
  const std::vector<Pose> poses = are_poses ? poses_in(rows) : std::vector<Pose>();
  const Plan plan = are_poses ? Plan() : plan_of(self.idle(), rows, duration);
  return object_of(audit_json(self.work(channels, [&](Simulation& simulation) {
    return are_poses ? simulation.audit(poses, each) : simulation.audit(plan);
  })));
}

py::array raster_of(GuardedSimulation& self, const py::dict& channels, const std::vector<double>& times, int cells,
                    double extent) {
  number_within(cells, "the raster's cells", 2, 1024);
  number_within(extent, "the raster's extent", 0.1, 1e4);
  for (const double time : times)
    number_within(time, "a raster's time", 0, self.idle().scenario().planner.horizon.duration);
  py::array_t<float> raster({std::ssize(times), py::ssize_t{cells}, py::ssize_t{cells}});
  const std::span values(raster.mutable_data(), raster.size());
  self.work(channels, [&](Simulation& simulation) {
    fill_raster(simulation.predictions(), simulation.observation().ego.pose, times, cells, extent, values);
  });
  return raster;
}

py::array picture_of(GuardedSimulation& self, const py::dict& channels, int width, int height,
                     const std::string& scratch) {
  number_within(width, "width", 160, 8192);
  number_within(height, "height", std::max(90, width / 4), std::min(8192, 2 * width));
  const render::Image image =
      self.work(channels, [&](Simulation& simulation) { return snapshot_of(simulation, width, height, scratch); });
  py::array_t<std::uint8_t> rgb({height, width, 3});
  std::uint8_t* place = rgb.mutable_data();
  for (const std::uint32_t pixel : image.pixels) {
    for (const unsigned shift : {16U, 8U, 0U}) *place++ = static_cast<std::uint8_t>(pixel >> shift);
  }
  return rgb;
}

py::object state_of(GuardedSimulation& self, bool is_true) {
  Simulation& simulation = self.idle();
  const Vehicle& vehicle = simulation.task().vehicle;
  Json message = cycle_message(is_true ? simulation.truth() : simulation.observation(), vehicle);
  message.erase("message");
  message.erase("ego_ahead");
  if (!is_true) message["ego_ahead"] = cycle_message(simulation.observation_after_delay(), vehicle).at("ego_ahead");
  return object_of(message);
}

py::object setup_of(GuardedSimulation& self) {
  Scenario scenario = self.idle().scenario();
  scenario.task = self.idle().task();
  return object_of(start_message(scenario, "planner"));
}

}  // namespace

void bind_simulation(py::module_& module) {
  module.def("run", run);
  module.attr("feature_sizes") =
      py::make_tuple(FeatureSource::ego_size, FeatureSource::route_size, 2 * FeatureSource::route_points,
                     FeatureSource::wall_rays, FeatureSource::actor_size);
  module.attr("largest_feature") = FeatureSource::largest;
  py::class_<GuardedSimulation>(module, "Simulation")
      .def(py::init<const py::handle&, bool, int>())
      .def("__deepcopy__", [](GuardedSimulation& self, const py::dict& /*memo*/) { return self.copy(); })
      .def("observe", &GuardedSimulation::observe)
      .def("outcome", &GuardedSimulation::outcome)
      .def("step", step)
      .def("predictions", present_predictions)
      .def("audit", audit_of)
      .def("raster", raster_of)
      .def("picture", picture_of)
      .def("state", state_of)
      .def("setup", setup_of)
      .def("__reduce__",
           [](const py::handle& /*self*/) { throw py::type_error("a simulation can be copied, but not pickled"); })
      .def("audits", [](GuardedSimulation& self) { return audit_samples_for(self.idle().scenario().planner) > 0; })
      .def("control_size",
           [](GuardedSimulation& self) {
             return self.idle().scenario().planner.control_size_for(self.idle().task().vehicle);
           })
      .def("period", [](GuardedSimulation& self) { return self.idle().scenario().planner.period; })
      .def("time", [](GuardedSimulation& self) { return self.idle().observation().time; })
      .def("warnings", [](GuardedSimulation& self) { return texts_of(self.idle().scenario().warnings); })
      .def("summary", [](GuardedSimulation& self) { return object_of(summary_json(self.idle().summary())); });
}

}  // namespace riskway::python
