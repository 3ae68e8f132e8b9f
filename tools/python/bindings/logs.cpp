// A run's folder as columns.

#include <limits>

#include "sim/log/json.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/render/report/report.hpp"
#include "tools/python/bindings/support.hpp"

namespace riskway::python {
namespace {

/// A list for each column, to which rows are added.
class Columns {
 public:
  explicit Columns(std::initializer_list<const char*> names) {
    for (const char* name : names) table[name] = lists_.emplace_back();
  }

  template <class... Values>
  void add(const Values&... values) {
    std::size_t column = 0;
    (lists_.at(column++).append(values), ...);
  }

  py::dict table;

 private:
  std::vector<py::list> lists_;
};

RunLog opened_log(const std::string& folder) {
  const NativeWork work;
  RunLog log(folder);
  static_cast<void>(log.states());
  return log;
}

/// The tracks, the cycles and the plans.
py::tuple read_run(const std::string& folder) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const RunLog log = opened_log(folder);
  Columns tracks({"t", "id", "type", "x", "y", "heading", "speed", "length", "width"});
  for (const Observation& state : log.states()) {
    std::vector<ObservedActor> all{as_actor(log.scenario.task.vehicle, state.ego)};
    all.insert(all.end(), state.actors.begin(), state.actors.end());
    for (const ObservedActor& actor : all) {
      const auto& [pose, shape] = actor.footprint;
      tracks.add(state.time, text_of(actor.id), text_of(name_of(actor.type)), pose.position.x(), pose.position.y(),
                 pose.heading, actor.speed, shape.length(), shape.width());
    }
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
  Columns cycles({"t", "x", "y", "heading", "speed", "steering", "acceleration", "steering_rate", "risk", "probability",
                  "fallback", "cycle_ms", "info"});
  Columns plans({"t", "ahead", "x", "y", "heading", "speed", "steering"});
  for (const LoggedCycle& cycle : log.cycles) {
    const double time = cycle.observation.time;
    const VehicleState& ego = cycle.observation.ego;
    const Decision& decision = cycle.decision;
    cycles.add(time, ego.pose.position.x(), ego.pose.position.y(), ego.pose.heading, ego.speed, ego.steering,
               cycle.control.acceleration, cycle.control.steering_rate, decision.risk.value_or(0),
               cycle.audit ? cycle.audit->probability : none, text_of(decision.fallback_reason),
               1000 * cycle.times.total(), object_of(user_table_json(decision.info)));
    for (std::size_t node = 0; node < decision.plan.states.size(); ++node) {
      const VehicleState& state = decision.plan.states[node];
      plans.add(time, static_cast<double>(node) * decision.plan.step, state.pose.position.x(), state.pose.position.y(),
                state.pose.heading, state.speed, state.steering);
    }
  }
  return py::make_tuple(tracks.table, cycles.table, plans.table);
}

void write_report(const std::string& folder) {
  const NativeWork work;
  RunLog log(folder);
  render::write_report(log, std::filesystem::path(folder) / report_file);
}

}  // namespace

void bind_logs(py::module_& module) {
  module.def("read_run", read_run);
  module.def("write_report", write_report);
}

}  // namespace riskway::python
