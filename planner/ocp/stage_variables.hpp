#pragma once

// A stage of the driving problem, and its parts. Each part is differentiated only in the variables that it reads.

#include <array>
#include <cstdint>
#include <type_traits>

#include "planner/model/ocp.hpp"
#include "planner/objective/discomfort.hpp"
#include "planner/ocp/packed_jet.hpp"

namespace riskway {

enum DrivingVariable : std::uint8_t {
  x_at,
  y_at,
  heading_at,
  speed_at,
  steering_at,
  last_acceleration_at,
  acceleration_at,
  steering_rate_at,
  side_acceleration_at
};

// A drive that moves sideways has its velocity in the world in these places, and so no cost for its jerk.
inline constexpr DrivingVariable velocity_x_at = speed_at;
inline constexpr DrivingVariable velocity_y_at = last_acceleration_at;

inline constexpr std::array body_variables{x_at, y_at, heading_at, speed_at};
inline constexpr std::array motion_variables{speed_at, steering_at, acceleration_at, steering_rate_at};
inline constexpr std::array turning_variables{heading_at, speed_at, steering_at};
inline constexpr std::array all_variables{x_at,
                                          y_at,
                                          heading_at,
                                          velocity_x_at,
                                          steering_at,
                                          velocity_y_at,
                                          acceleration_at,
                                          steering_rate_at,
                                          side_acceleration_at};

template <std::size_t N>
using Variables = std::array<DrivingVariable, N>;

template <std::size_t N>
VariableSet set_of(const Variables<N>& variables) {
  VariableSet set;
  for (const DrivingVariable index : variables) set.set(index);
  return set;
}

template <class T, std::size_t N>
std::array<T, N> pick(const StageVector& stage, const Variables<N>& variables) {
  std::array<T, N> picked{};
  for (std::size_t k = 0; k < N; ++k) {
    if constexpr (std::is_same_v<T, double>) {
      picked[k] = stage[variables[k]];
    } else {
      picked[k] = T::variable(stage[variables[k]], static_cast<int>(k));
    }
  }
  return picked;
}

/// Adds a function of some of the stage's variables to one of them all.
template <std::size_t Count>
void add_part(const PackedJet& part, const Variables<Count>& variables, StageJet& whole) {
  whole.value += part.value;
  for (std::size_t j = 0; j < Count; ++j) {
    whole.gradient[variables[j]] += part.gradient[j];
    for (std::size_t i = 0; i < Count; ++i) whole.hessian(variables[i], variables[j]) += part.hessian[j][i];
  }
}

/// The same in place of what `whole` was.
template <std::size_t Count>
void set_part(const PackedJet& part, const Variables<Count>& variables, StageJet& whole) {
  // Compilers clear this many bytes at once with an instruction that is slow to start.
  constexpr int in_quads = StageJet::Hessian::SizeAtCompileTime / 4 * 4;
  static_assert(in_quads + 1 == StageJet::Hessian::SizeAtCompileTime);
#pragma GCC unroll 32
  for (int k = 0; k < in_quads; k += 4) store_quad(Quad{}, whole.hessian.data() + k);
  whole.value = whole.hessian(in_quads) = 0;
  whole.gradient.setZero();
  add_part(part, variables, whole);
}

template <class T>
Motion<T> motion_at(const StageVector& stage) {
  const std::array<T, 4> v = pick<T>(stage, motion_variables);
  return {v[0], v[1], v[2], v[3]};
}

/// The variables on which risk, progress and the road depend.
template <class T>
struct Body {
  using Scalar = T;
  static constexpr bool slides = false;

  explicit Body(const StageVector& stage) : Body(pick<T>(stage, body_variables)) {}
  explicit Body(const std::array<T, 4>& v)
      : x(v[0]), y(v[1]), heading(v[2]), speed(v[3]), direction(cosine_and_sine(heading)) {}

  /// The point that is `ahead` of the rear axle and `left` of the long axis.
  [[nodiscard]] std::array<T, 2> point(double ahead, double left) const {
    return {x + ahead * direction[0] - left * direction[1], y + ahead * direction[1] + left * direction[0]};
  }

  [[nodiscard]] std::array<T, 2> velocity() const { return {speed * direction[0], speed * direction[1]}; }

  T x;
  T y;
  T heading;
  T speed;
  std::array<T, 2> direction;
};

/// The same for a drive that moves sideways. Its `speed` is the length of its velocity, rounded at rest, with the sign
/// of the `gear` in which the reference is driven.
template <class T>
struct SlidingBody : Body<T> {
  static constexpr bool slides = true;

  SlidingBody(const StageVector& stage, int gear) : SlidingBody(pick<T>(stage, all_variables), gear) {}
  SlidingBody(const std::array<T, all_variables.size()>& v, int gear)
      : Body<T>(std::array{v[x_at], v[y_at], v[heading_at],
                           1.0 * gear * root(square(v[velocity_x_at]) + square(v[velocity_y_at]) + square(rounding))}),
        world_velocity{v[velocity_x_at], v[velocity_y_at]},
        yaw_rate(v[steering_at]) {}

  [[nodiscard]] const std::array<T, 2>& velocity() const { return world_velocity; }

  static constexpr double rounding = 0.02;  ///< m/s
  std::array<T, 2> world_velocity;
  T yaw_rate;
};

}  // namespace riskway
