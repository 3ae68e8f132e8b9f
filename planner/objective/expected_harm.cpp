#include "planner/objective/expected_harm.hpp"

#include <algorithm>

namespace riskway {
namespace {

constexpr double half_severe_mass = 700;  // kg
constexpr double serious_chance = 0.04;

double half_life_of(const Task& task, const PlannerSettings& settings) {
  constexpr double usual = 2.6;         // s
  constexpr double hard_braking = 5.5;  // m/s^2
  const double reaction = std::clamp(task.cruise_speed / std::min(task.vehicle.max_braking, hard_braking), 0.6, 2.0);
  return settings.avoidance.risk_half_life > 0
             ? settings.avoidance.risk_half_life * reaction
             : std::max(usual, settings.budget.run > 0 ? settings.horizon.duration : 0);
}

}  // namespace

ExpectedHarm::ExpectedHarm(const Task& task, const PlannerSettings& settings)
    : ego_(crash_body_of(task.vehicle, {})), half_life_(half_life_of(task, settings)) {}

Severity ExpectedHarm::severity(ActorType type, const Shape& shape, double relative_speed) const {
  const CrashBody other{protection_of(type, shape), usual_mass(type, shape), pi / 2, {-relative_speed, 0}};
  return {ego_.mass / (ego_.mass + half_severe_mass),
          injury_risk(ego_, other) / serious_chance / square(relative_speed)};
}

}  // namespace riskway
