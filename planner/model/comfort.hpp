#pragma once

/// The bounds of a comfortable ride in the nuPlan benchmark, in SI units.
namespace riskway::comfort {

inline constexpr double acceleration = 2.40;
inline constexpr double braking = 4.05;
inline constexpr double lateral_acceleration = 4.89;
inline constexpr double yaw_rate = 0.95;
inline constexpr double jerk = 4.13;  ///< along the heading
inline constexpr double yaw_acceleration = 1.93;
inline constexpr double jerk_magnitude = 8.37;

/// What a driver uses of those, with some in reserve.
inline constexpr double brisk_acceleration = 0.82 * acceleration;
inline constexpr double firm_share = 0.75;  ///< of the braking and the lateral acceleration

/// m; a shorter vehicle is taken to carry nobody.
inline constexpr double least_passenger_vehicle = 1.5;

}  // namespace riskway::comfort
