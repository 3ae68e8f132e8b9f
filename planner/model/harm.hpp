#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "planner/model/observation.hpp"
#include "planner/model/vehicle.hpp"

namespace riskway {

/// Who may be hurt in a body.
enum class Protection : std::uint8_t { nobody, occupant, unprotected };

/// A car that is too small to sit in is a robot.
Protection protection_of(ActorType type, const Shape& shape);

/// kg
double usual_mass(ActorType type, const Shape& shape);

/// One side of a contact.
struct CrashBody {
  Protection protection = Protection::nobody;
  double mass = 0;  ///< kg; infinite for a wall
  double heading = 0;
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
};

/// A mass of 0 stands for the usual one.
CrashBody crash_body_of(const ObservedActor& actor, double mass = 0);
CrashBody crash_body_of(const Vehicle& vehicle, const VehicleState& state);

/// The probability of a serious injury (MAIS 3+) on the side that is worse off.
double injury_risk(const CrashBody& a, const CrashBody& b);

}  // namespace riskway
