#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {
namespace {

ActorState straight_on(const StepContext& context) {
  const Pose& pose = context.self.footprint.pose;
  const double speed = context.speed_toward(context.behaviour.cruise_speed);
  return {{pose.to_world({(context.self.speed + speed) / 2 * context.step, 0}), pose.heading}, speed};
}

}  // namespace

Controller start_keeping_velocity(const StartContext& /*start*/) { return straight_on; }

}  // namespace riskway
