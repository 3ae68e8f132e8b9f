#include "planner/planner.hpp"

#include "planner/ocp_planner.hpp"

namespace riskway {

Registry<Planner, const Task&, const PlannerSettings&>& planners() {
  static Registry<Planner, const Task&, const PlannerSettings&> registry("ocp", make_ocp_planner);
  return registry;
}

}  // namespace riskway
