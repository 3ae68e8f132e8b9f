#include "planner/prediction/particle_kernel.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planner/prediction/particle_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace riskway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, particle_block>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector scaled(Vector v, float factor) { return hn::Mul(v, hn::Set(Floats(), factor)); }

/// Turns a unit vector by 2 atan(angle / 2), which is the angle to second order and keeps the length exactly.
HWY_INLINE void turn(Vector angle, Vector& cos, Vector& sin) {
  const Vector one = hn::Set(Floats(), 1);
  const Vector half_squared = scaled(hn::Mul(angle, angle), 0.25F);
  const Vector scale = hn::Div(one, hn::Add(one, half_squared));
  const Vector c = hn::Mul(hn::Sub(one, half_squared), scale);
  const Vector s = hn::Mul(angle, scale);
  const Vector turned_cos = hn::NegMulAdd(sin, s, hn::Mul(cos, c));
  sin = hn::MulAdd(cos, s, hn::Mul(sin, c));
  cos = turned_cos;
}

void start_all(const ParticleMotion motion, std::span<const float* const> draws, const Particles::Arrays p) {
  const Floats d;
  for (std::size_t i = 0; i < p.count; i += hn::Lanes(d)) {
    Vector cos = hn::Set(d, 1);
    Vector sin = hn::Zero(d);
    turn(scaled(hn::LoadU(d, draws[0] + i), motion.heading_noise), cos, sin);
    hn::Store(cos, d, p.cos + i);
    hn::Store(sin, d, p.sin + i);
    hn::Store(scaled(hn::LoadU(d, draws[1] + i), motion.position_noise), d, p.x + i);
    hn::Store(scaled(hn::LoadU(d, draws[2] + i), motion.position_noise), d, p.y + i);
    hn::Store(hn::Add(hn::Set(d, motion.drift), scaled(hn::LoadU(d, draws[3] + i), motion.drift_noise)), d,
              p.drift + i);
    hn::Store(hn::Add(hn::Set(d, motion.speed), scaled(hn::LoadU(d, draws[4] + i), motion.speed_noise)), d,
              p.speed + i);
  }
}

/// One step by the trapezoid rule, along the heading at the step's middle.
void advance_all(const ParticleMotion motion, const float* speed_draws, const float* drift_draws,
                 const Particles::Arrays p) {
  const Floats d;
  for (std::size_t i = 0; i < p.count; i += hn::Lanes(d)) {
    Vector speed = hn::Load(d, p.speed + i);
    const Vector drift = hn::Load(d, p.drift + i);
    Vector next_speed = hn::Add(hn::Add(speed, hn::Set(d, motion.speed_change)),
                                scaled(hn::LoadU(d, speed_draws + i), motion.speed_kick));
    const Vector next_drift =
        hn::Add(scaled(drift, motion.drift_kept), scaled(hn::LoadU(d, drift_draws + i), motion.drift_kick));
    hn::Store(next_speed, d, p.speed + i);
    hn::Store(next_drift, d, p.drift + i);

    Vector sideways = scaled(hn::Add(drift, next_drift), motion.step / 2);
    if (motion.forward_only) {
      speed = hn::Max(speed, hn::Zero(d));
      next_speed = hn::Max(next_speed, hn::Zero(d));
      sideways = hn::IfThenElseZero(hn::Gt(next_speed, hn::Zero(d)), sideways);
    }
    Vector forward = scaled(hn::Add(speed, next_speed), motion.step / 2);
    if (std::isfinite(motion.stop)) {
      forward = hn::Min(forward, hn::Max(hn::Zero(d), hn::Sub(hn::Set(d, motion.stop), hn::Load(d, p.x + i))));
    }
    Vector cos = hn::Load(d, p.cos + i);
    Vector sin = hn::Load(d, p.sin + i);
    if (motion.curvature != 0) turn(scaled(forward, motion.curvature / 2), cos, sin);
    hn::Store(hn::NegMulAdd(sideways, sin, hn::MulAdd(forward, cos, hn::Load(d, p.x + i))), d, p.x + i);
    hn::Store(hn::MulAdd(sideways, cos, hn::MulAdd(forward, sin, hn::Load(d, p.y + i))), d, p.y + i);
    if (motion.curvature != 0) turn(scaled(forward, motion.curvature / 2), cos, sin);
    hn::Store(cos, d, p.cos + i);
    hn::Store(sin, d, p.sin + i);
  }
}

HWY_INLINE float mean_of(Vector sum, std::size_t count) {
  return hn::GetLane(hn::SumOfLanes(Floats(), sum)) / static_cast<float>(count);
}

/// Sets the mean position and the mean heading.
HWY_INLINE void find_frame(const Particles::Arrays& p, std::array<float, 2>& mean, std::array<float, 2>& direction) {
  const Floats d;
  Vector x = hn::Zero(d);
  Vector y = x;
  Vector cos = x;
  Vector sin = x;
  for (std::size_t i = 0; i < p.count; i += hn::Lanes(d)) {
    // Summing differences keeps the digits of a distant cloud.
    x = hn::Add(x, hn::Sub(hn::Load(d, p.x + i), hn::Set(d, p.x[0])));
    y = hn::Add(y, hn::Sub(hn::Load(d, p.y + i), hn::Set(d, p.y[0])));
    cos = hn::Add(cos, hn::Load(d, p.cos + i));
    sin = hn::Add(sin, hn::Load(d, p.sin + i));
  }
  mean = {p.x[0] + mean_of(x, p.count), p.y[0] + mean_of(y, p.count)};
  direction = {mean_of(cos, p.count), mean_of(sin, p.count)};
  const float length = std::sqrt(direction[0] * direction[0] + direction[1] * direction[1]);
  direction = length > 1e-3F ? std::array{direction[0] / length, direction[1] / length} : std::array{1.0F, 0.0F};
}

CloudMoments moments_of_all(const Particles::Arrays& p) {
  constexpr float least_spread = 0.003F;  // m
  const Floats d;
  CloudMoments cloud;
  find_frame(p, cloud.mean, cloud.direction);
  Vector aa = hn::Zero(d);  // sums of the powers of a, along, and c, across
  Vector ac = aa;
  Vector cc = aa;
  Vector aaa = aa;
  Vector aac = aa;
  Vector acc = aa;
  Vector ccc = aa;
  for (std::size_t i = 0; i < p.count; i += hn::Lanes(d)) {
    const Vector x = hn::Sub(hn::Load(d, p.x + i), hn::Set(d, cloud.mean[0]));
    const Vector y = hn::Sub(hn::Load(d, p.y + i), hn::Set(d, cloud.mean[1]));
    const Vector a = hn::MulAdd(y, hn::Set(d, cloud.direction[1]), scaled(x, cloud.direction[0]));
    const Vector c = hn::NegMulAdd(x, hn::Set(d, cloud.direction[1]), scaled(y, cloud.direction[0]));
    const Vector a_squared = hn::Mul(a, a);
    const Vector c_squared = hn::Mul(c, c);
    aa = hn::Add(aa, a_squared);
    cc = hn::Add(cc, c_squared);
    ac = hn::MulAdd(a, c, ac);
    aaa = hn::MulAdd(a_squared, a, aaa);
    aac = hn::MulAdd(a_squared, c, aac);
    acc = hn::MulAdd(c_squared, a, acc);
    ccc = hn::MulAdd(c_squared, c, ccc);
  }
  cloud.spread = {std::max(least_spread, std::sqrt(mean_of(aa, p.count))),
                  std::max(least_spread, std::sqrt(mean_of(cc, p.count)))};
  const float a = 1 / cloud.spread[0];
  const float c = 1 / cloud.spread[1];
  cloud.correlation = a * c * mean_of(ac, p.count);
  cloud.asymmetry = std::max({2 * std::abs(cloud.correlation), a * a * a * std::abs(mean_of(aaa, p.count)),
                              a * a * c * std::abs(mean_of(aac, p.count)), a * c * c * std::abs(mean_of(acc, p.count)),
                              c * c * c * std::abs(mean_of(ccc, p.count))});
  return cloud;
}

/// Projects the particles onto one axis of the cloud's frame, and sets that axis's bounds round them.
void fit_axis(const Particles::Arrays p, const CloudGrid& grid, int axis, ParticleCloud& cloud) {
  constexpr float least_spread = 0.02F;  // m; gives a certain position a grid too
  const Floats d;
  const float by_x = axis == 0 ? cloud.direction[0] : -cloud.direction[1];
  const float by_y = axis == 0 ? cloud.direction[1] : cloud.direction[0];
  const Vector mean_x = hn::Set(d, cloud.mean[0]);
  const Vector mean_y = hn::Set(d, cloud.mean[1]);
  float* coordinates = axis == 0 ? p.along : p.across;
  Vector lowest = hn::Set(d, -least_spread / 2);
  Vector highest = hn::Set(d, least_spread / 2);
  for (std::size_t i = 0; i < p.count; i += hn::Lanes(d)) {
    Vector coordinate = hn::Add(scaled(hn::Sub(hn::Load(d, p.x + i), mean_x), by_x),
                                scaled(hn::Sub(hn::Load(d, p.y + i), mean_y), by_y));
    if (axis == 1 && grid.bend != 0) {
      const Vector along = hn::Load(d, p.along + i);
      coordinate = hn::MulAdd(scaled(along, grid.bend / 2), along, coordinate);
    }
    hn::Store(coordinate, d, coordinates + i);
    lowest = hn::Min(lowest, coordinate);
    highest = hn::Max(highest, coordinate);
  }
  const float low = hn::GetLane(hn::MinOfLanes(d, lowest));
  const float high = hn::GetLane(hn::MaxOfLanes(d, highest));
  const float margin = (high - low) * grid.margin_share / (1 - 2 * grid.margin_share);
  cloud.lower[axis] = low - margin;
  cloud.upper[axis] = high + margin;
}

HWY_INLINE Vector cell_of(const float* coordinates, float lower, float upper, int cells) {
  const Floats d;
  const Vector cell =
      scaled(hn::Sub(hn::Load(d, coordinates), hn::Set(d, lower)), static_cast<float>(cells) / (upper - lower));
  return hn::Floor(hn::Min(cell, hn::Set(d, static_cast<float>(cells - 1))));
}

ParticleCloud count_all(const Particles::Arrays p, const CloudGrid grid, double* mass) {
  const Floats d;
  ParticleCloud cloud;
  find_frame(p, cloud.mean, cloud.direction);
  const auto [x, y] = cloud.direction;
  cloud.direction = {x * std::cos(grid.turn) - y * std::sin(grid.turn),
                     x * std::sin(grid.turn) + y * std::cos(grid.turn)};
  fit_axis(p, grid, 0, cloud);
  fit_axis(p, grid, 1, cloud);

  thread_local VectorScratch<std::int32_t> scratch;
  std::int32_t* cells = scratch.reserve(p.count);
  const hn::RebindToSigned<Floats> integers;
  for (std::size_t i = 0; i < p.count; i += hn::Lanes(d)) {
    const Vector column = cell_of(p.along + i, cloud.lower[0], cloud.upper[0], grid.cells);
    const Vector row = cell_of(p.across + i, cloud.lower[1], cloud.upper[1], grid.cells);
    const auto cell = hn::ConvertTo(integers, hn::Add(column, scaled(row, static_cast<float>(grid.cells))));
    hn::Store(hn::Min(hn::Max(cell, hn::Zero(integers)), hn::Set(integers, grid.cells * grid.cells - 1)), integers,
              cells + i);
  }
  std::fill_n(mass, grid.cells * grid.cells, 0.0);
  const double share = 1 / static_cast<double>(p.count);
  for (std::size_t i = 0; i < p.count; ++i) mass[cells[i]] += share;
  return cloud;
}

}  // namespace
}  // namespace riskway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(start_all);
HWY_EXPORT(advance_all);
HWY_EXPORT(moments_of_all);
HWY_EXPORT(count_all);

void Particles::start(const ParticleMotion& motion, std::span<const float* const> draws, int count) {
  const auto n = static_cast<std::size_t>(count);
  float* at = memory_.reserve(8 * n);
  arrays_ = {n, at, at + n, at + 2 * n, at + 3 * n, at + 4 * n, at + 5 * n, at + 6 * n, at + 7 * n};
  HWY_DYNAMIC_DISPATCH(start_all)(motion, draws, arrays_);
}

void Particles::advance(const ParticleMotion& motion, std::span<const float* const> draws, int step) {
  const int column = initial_draws + draws_per_step * step;
  HWY_DYNAMIC_DISPATCH(advance_all)(motion, draws[column], draws[column + 1], arrays_);
}

CloudMoments Particles::moments() const { return HWY_DYNAMIC_DISPATCH(moments_of_all)(arrays_); }

ParticleCloud Particles::count_into(const CloudGrid& grid, double* mass) {
  return HWY_DYNAMIC_DISPATCH(count_all)(arrays_, grid, mass);
}

}  // namespace riskway
#endif
