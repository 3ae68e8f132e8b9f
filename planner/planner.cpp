#include "planner/planner.hpp"

#include "planner/ocp_planner.hpp"
#include "planner/rivals/rivals.hpp"

namespace riskway {

Registry<Planner, const Task&, const PlannerSettings&>& planners() {
  const auto avoiding = [](Avoidance avoidance) {
    return [avoidance](const Task& task, const PlannerSettings& settings) {
      return make_ocp_planner(task, settings, {}, avoidance);
    };
  };
  static Registry<Planner, const Task&, const PlannerSettings&> registry({{"ocp", avoiding(Avoidance::risk_field)},
                                                                          {"keep_out", avoiding(Avoidance::margin)},
                                                                          {"chance", avoiding(Avoidance::chance)},
                                                                          {"paper", make_paper_planner},
                                                                          {"sampling", make_sampling_planner}});
  return registry;
}

}  // namespace riskway
