#include "planner/prediction/barrier_kernel.hpp"

#include <algorithm>

#include "planner/prediction/particle_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planner/prediction/barrier_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace riskway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, particle_block>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vector dot(Vector ax, Vector ay, Vector bx, Vector by) { return hn::MulAdd(ax, bx, hn::Mul(ay, by)); }

/// The gap to a barrier that is grown by `radius`, or 0 inside it. Sets the unit vector that points away from it.
HWY_INLINE Vector gap_to(const Barrier& barrier, float radius, Vector x, Vector y, Vector& away_x, Vector& away_y) {
  const float per_length = 1 / std::max(barrier.span_x * barrier.span_x + barrier.span_y * barrier.span_y, 1e-12F);
  x = hn::Sub(x, all(barrier.x));
  y = hn::Sub(y, all(barrier.y));
  const Vector share =
      hn::Clamp(dot(x, y, all(barrier.span_x * per_length), all(barrier.span_y * per_length)), all(0), all(1));
  x = hn::NegMulAdd(share, all(barrier.span_x), x);
  y = hn::NegMulAdd(share, all(barrier.span_y), y);
  const Vector squared = hn::Add(dot(x, y, x, y), all(1e-12F));
  const Vector per_distance = hn::Div(all(1), hn::Sqrt(squared));
  away_x = hn::Mul(x, per_distance);
  away_y = hn::Mul(y, per_distance);
  return hn::Max(hn::MulSub(squared, per_distance, all(barrier.radius + radius)), all(0));
}

/// Returns whether it changed any.
HWY_INLINE bool steer(std::span<const Barrier> barriers, float radius, float ease, Vector x, Vector y, Vector& step_x,
                      Vector& step_y) {
  // One who walks straight at a wall slows down, and one who meets it at an angle keeps their pace.
  constexpr float most_gain = 4;
  Vector excess = all(0);
  Vector normal_x = all(1);
  Vector normal_y = all(0);
  for (const Barrier& barrier : barriers) {
    Vector away_x;
    Vector away_y;
    const Vector gap = gap_to(barrier, radius, x, y, away_x, away_y);
    const Vector over = hn::Neg(hn::MulAdd(gap, all(ease), dot(step_x, step_y, away_x, away_y)));
    const auto is_worse = hn::Gt(over, excess);
    excess = hn::Max(excess, over);
    normal_x = hn::IfThenElse(is_worse, away_x, normal_x);
    normal_y = hn::IfThenElse(is_worse, away_y, normal_y);
  }
  if (hn::AllFalse(Floats(), hn::Gt(excess, all(0)))) return false;
  const Vector away = hn::Add(dot(step_x, step_y, normal_x, normal_y), excess);
  const Vector along = dot(step_x, step_y, hn::Neg(normal_y), normal_x);
  const Vector rest = hn::Sqrt(hn::Max(hn::NegMulAdd(away, away, dot(step_x, step_y, step_x, step_y)), all(0)));
  const Vector slide = hn::Clamp(hn::Mul(along, all(most_gain)), hn::Neg(rest), rest);
  step_x = hn::NegMulAdd(slide, normal_y, hn::Mul(away, normal_x));
  step_y = hn::MulAdd(slide, normal_x, hn::Mul(away, normal_y));
  return true;
}

/// The share of each step that stays on its side of every barrier. A smaller radius leaves room to slide along a bend.
HWY_INLINE Vector free_share(std::span<const Barrier> barriers, float radius, Vector x, Vector y, Vector step_x,
                             Vector step_y) {
  constexpr float rounding = 1e-4F;  // m
  Vector excess = all(1);
  for (const Barrier& barrier : barriers) {
    Vector away_x;
    Vector away_y;
    const Vector gap = hn::Add(gap_to(barrier, 0.8F * radius, x, y, away_x, away_y), all(rounding));
    excess = hn::Max(excess, hn::Div(hn::Neg(dot(step_x, step_y, away_x, away_y)), gap));
  }
  return hn::Div(all(1), excess);
}

float deflect_all(std::span<const Barrier> barriers, float radius, float ease, const SampleSteps steps) {
  const Floats d;
  Vector changes = all(0);
  for (std::size_t i = 0; i < steps.count; i += hn::Lanes(d)) {
    const Vector x = hn::LoadU(d, steps.from_x + i);
    const Vector y = hn::LoadU(d, steps.from_y + i);
    const Vector wanted_x = hn::Sub(hn::LoadU(d, steps.to_x + i), x);
    const Vector wanted_y = hn::Sub(hn::LoadU(d, steps.to_y + i), y);
    Vector step_x = wanted_x;
    Vector step_y = wanted_y;
    if (!steer(barriers, radius, ease, x, y, step_x, step_y)) continue;
    const Vector share = free_share(barriers, radius, x, y, step_x, step_y);
    hn::StoreU(hn::MulAdd(share, step_x, x), d, steps.to_x + i);
    hn::StoreU(hn::MulAdd(share, step_y, y), d, steps.to_y + i);
    const Vector change_x = hn::MulSub(share, step_x, wanted_x);
    const Vector change_y = hn::MulSub(share, step_y, wanted_y);
    changes = hn::Add(changes, hn::Sqrt(dot(change_x, change_y, change_x, change_y)));
  }
  return hn::GetLane(hn::SumOfLanes(d, changes)) / static_cast<float>(steps.count);
}

}  // namespace
}  // namespace riskway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(deflect_all);

float deflect_steps(std::span<const Barrier> barriers, float radius, float ease, const SampleSteps& steps) {
  return HWY_DYNAMIC_DISPATCH(deflect_all)(barriers, radius, ease, steps);
}

}  // namespace riskway
#endif
