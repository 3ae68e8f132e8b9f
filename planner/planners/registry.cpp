#include "planner/planner.hpp"

#include "planner/baselines/baselines.hpp"
#include "planner/planners/ocp_planner.hpp"

namespace riskway {

PlannerRegistry& planners() {
  const auto avoiding = [](Avoidance avoidance) {
    return [avoidance](const Task& task, const PlannerSettings& settings) {
      return make_ocp_planner(task, settings, {}, avoidance);
    };
  };
  static PlannerRegistry registry({{"ocp", avoiding(Avoidance::risk_field)},
                                   {"keep_out", avoiding(Avoidance::margin)},
                                   {"chance", avoiding(Avoidance::chance)},
                                   {"paper", make_paper_planner},
                                   {"sampling", make_sampling_planner}});
  return registry;
}

}  // namespace riskway
