#include "planner/planner.hpp"

#include "planner/baselines/baselines.hpp"
#include "planner/planners/ocp_planner.hpp"

namespace riskway {

PlannerRegistry& planners() {
  const auto own = [](const Task& task, const PlannerSettings& settings) { return make_ocp_planner(task, settings); };
  static PlannerRegistry registry({{"ocp", own},
                                   {"keep_out", make_keep_out_planner},
                                   {"chance", make_chance_planner},
                                   {"paper", make_paper_planner},
                                   {"sampling", make_sampling_planner},
                                   {"gaussian", make_gaussian_planner}});
  return registry;
}

}  // namespace riskway
