#include "planner/model/harm.hpp"

#include <algorithm>
#include <cmath>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

// The logistic curves are those of Geisslinger et al. 2023. They were fitted to crashes with injuries, and give up to
// 4 % at rest, so they are faded out below a few metres a second.
double risk_to(const CrashBody& own, const CrashBody& other) {
  constexpr double harmless = 2;  // m/s
  if (own.protection == Protection::nobody) return 0;
  const Eigen::Vector2d change = (other.velocity - own.velocity) / (1 + own.mass / other.mass);  // if they stick
  const double delta_v = change.norm();
  const double forward = change.normalized().dot(unit_vector(own.heading));
  double odds = -3.164 + 0.288 * delta_v;
  if (own.protection == Protection::occupant) {
    odds = -4.457 + 0.177 * delta_v;
    if (forward > -std::cos(45 * degree)) odds += forward > std::cos(45 * degree) ? -0.431 : 0.244;
  }
  return -std::expm1(-square(delta_v / harmless)) / (1 + std::exp(-odds));
}

}  // namespace

Protection protection_of(ActorType type, const Shape& shape) {
  constexpr double smallest_cabin = 2;  // m^2
  if (type == ActorType::pedestrian || type == ActorType::bicycle || type == ActorType::motorcycle)
    return Protection::unprotected;
  return type == ActorType::object || shape.length() * shape.width() < smallest_cabin ? Protection::nobody
                                                                                      : Protection::occupant;
}

double usual_mass(ActorType type, const Shape& shape) {
  constexpr double density = 150;  // kg/m^2, of what is smaller than any car of the regression
  const double area = shape.length() * shape.width();
  switch (type) {
    case ActorType::pedestrian:
      return 75;
    case ActorType::bicycle:
      return 90;
    case ActorType::motorcycle:
      return 250;
    case ActorType::bus:
      return 13'000;
    case ActorType::truck:
      return 25'000;
    case ActorType::car:
    case ActorType::object:
      break;
  }
  return std::max(density * area, -1333.5 + 526.9 * std::pow(area, 0.8));
}

CrashBody crash_body_of(const ObservedActor& actor, double mass) {
  const auto& [pose, shape] = actor.footprint;
  return {protection_of(actor.type, shape), mass > 0 ? mass : usual_mass(actor.type, shape), pose.heading,
          velocity_of(actor)};
}

CrashBody crash_body_of(const Vehicle& vehicle, const VehicleState& state) {
  const Shape shape = vehicle.footprint();
  return {protection_of(ActorType::car, shape), vehicle.mass > 0 ? vehicle.mass : usual_mass(ActorType::car, shape),
          state.pose.heading, state.velocity()};
}

double injury_risk(const CrashBody& a, const CrashBody& b) { return std::max(risk_to(a, b), risk_to(b, a)); }

}  // namespace riskway
