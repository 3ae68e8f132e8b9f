#include "planner/planner.hpp"

#include "planner/baselines/baselines.hpp"
#include "planner/planners/in_lane.hpp"
#include "planner/planners/ocp_planner.hpp"

namespace riskway {

PlannerRegistry& planners() {
  const auto own = [](const Task& task, const PlannerSettings& settings) { return make_ocp_planner(task, settings); };
  static PlannerRegistry registry({{"ocp", keeping_lane(own)},
                                   {"keep_out", keeping_lane(make_keep_out_planner)},
                                   {"chance", keeping_lane(make_chance_planner)},
                                   {"paper", keeping_lane(make_paper_planner)},
                                   {"sampling", keeping_lane(make_sampling_planner)},
                                   {"gaussian", keeping_lane(make_gaussian_planner)}});
  return registry;
}

}  // namespace riskway
