#include "planner/search/plan_risk.hpp"

#include "planner/ocp/driving_ocp.hpp"

namespace riskway {

double reported_risk(const DrivingScene& scene, const Plan& plan) {
  return DrivingOcp(scene).encounters(continued(plan, 0, scene.task.vehicle, scene.ego, scene.settings.horizon),
                                      reported_risk_time);
}

}  // namespace riskway
