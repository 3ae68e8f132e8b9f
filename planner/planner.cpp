#include "planner/planner.hpp"

#include "planner/ocp_planner.hpp"

namespace riskway {

Registry<Planner, const Task&, const PlannerSettings&>& planners() {
  static Registry<Planner, const Task&, const PlannerSettings&> registry(
      "ocp", [](const Task& task, const PlannerSettings& settings) { return make_ocp_planner(task, settings); });
  return registry;
}

}  // namespace riskway
