#include "planner/audit/contact_kernel.hpp"

#include "planner/prediction/particle_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planner/audit/contact_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace riskway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, particle_block>;
using Vector = hn::Vec<Floats>;
using Mask = decltype(hn::Le(Vector(), Vector()));

HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }

HWY_INLINE Vector between(const float* from, const float* to, float share) {
  const Vector start = hn::Load(Floats(), from);
  return hn::MulAdd(hn::Sub(hn::Load(Floats(), to), start), all(share), start);
}

HWY_INLINE Vector dot(Vector ax, Vector ay, Vector bx, Vector by) { return hn::MulAdd(ax, bx, hn::Mul(ay, by)); }
HWY_INLINE Vector cross(Vector ax, Vector ay, Vector bx, Vector by) { return hn::NegMulAdd(ay, bx, hn::Mul(ax, by)); }

/// Half the extent of a box along a direction, times that direction's length.
HWY_INLINE Vector extent(Vector along, Vector across, float half_length, float half_width) {
  return dot(hn::Abs(along), hn::Abs(across), all(half_length), all(half_width));
}

HWY_INLINE Vector squared_gap(Vector x, Vector y, const ContactSizes& sizes) {
  const Vector beyond_x = hn::Max(hn::Sub(hn::Abs(x), all(sizes.ego_half_length)), all(0));
  const Vector beyond_y = hn::Max(hn::Sub(hn::Abs(y), all(sizes.ego_half_width)), all(0));
  return dot(beyond_x, beyond_y, beyond_x, beyond_y);
}

// In both tests the actor's centre goes from (x, y) - (dx, dy) to (x, y) + (dx, dy) in the ego's frame.

/// A segment that misses a box is nearest to it at one of its ends, or at the corner that sticks out toward it.
HWY_INLINE Mask circle_touches(Vector x, Vector y, Vector dx, Vector dy, const ContactSizes& sizes) {
  const Vector side = cross(dx, dy, x, y);
  const Mask crosses = hn::And(hn::And(hn::Le(hn::Sub(hn::Abs(x), hn::Abs(dx)), all(sizes.ego_half_length)),
                                       hn::Le(hn::Sub(hn::Abs(y), hn::Abs(dy)), all(sizes.ego_half_width))),
                               hn::Le(hn::Abs(side), extent(dy, dx, sizes.ego_half_length, sizes.ego_half_width)));
  const Vector corner_x = hn::Sub(hn::CopySign(all(sizes.ego_half_length), hn::Neg(hn::Mul(side, dy))), x);
  const Vector corner_y = hn::Sub(hn::CopySign(all(sizes.ego_half_width), hn::Mul(side, dx)), y);
  const Vector along = hn::Div(dot(corner_x, corner_y, dx, dy), hn::Add(dot(dx, dy, dx, dy), all(1e-12F)));
  const Vector share = hn::Min(hn::Max(along, all(-1)), all(1));
  const Vector miss_x = hn::NegMulAdd(share, dx, corner_x);
  const Vector miss_y = hn::NegMulAdd(share, dy, corner_y);
  const Vector ends =
      hn::Min(squared_gap(hn::Sub(x, dx), hn::Sub(y, dy), sizes), squared_gap(hn::Add(x, dx), hn::Add(y, dy), sizes));
  return hn::Or(crosses, hn::Le(hn::Min(ends, dot(miss_x, miss_y, miss_x, miss_y)), all(sizes.radius * sizes.radius)));
}

/// Two boxes and a segment add up to a polygon with five pairs of sides, so five axes can separate them.
HWY_INLINE Mask box_touches(Vector x, Vector y, Vector dx, Vector dy, Vector cos, Vector sin,
                            const ContactSizes& sizes) {
  const auto overlaps = [&](Vector axis_x, Vector axis_y, Vector length) HWY_ATTR {
    const Vector ego = extent(axis_x, axis_y, sizes.ego_half_length, sizes.ego_half_width);
    const Vector actor =
        extent(dot(cos, sin, axis_x, axis_y), cross(cos, sin, axis_x, axis_y), sizes.half_length, sizes.half_width);
    const Vector apart = hn::Sub(hn::Abs(dot(x, y, axis_x, axis_y)), hn::Abs(dot(dx, dy, axis_x, axis_y)));
    return hn::Le(apart, hn::MulAdd(length, all(sizes.radius), hn::Add(ego, actor)));
  };
  const Mask on_ego_axes = hn::And(overlaps(all(1), all(0), all(1)), overlaps(all(0), all(1), all(1)));
  if (hn::AllFalse(Floats(), on_ego_axes)) return on_ego_axes;
  return hn::And(hn::And(on_ego_axes, overlaps(hn::Neg(dy), dx, hn::Sqrt(dot(dx, dy, dx, dy)))),
                 hn::And(overlaps(cos, sin, all(1)), overlaps(hn::Neg(sin), cos, all(1))));
}

int mark_all(const SamplePoses from, const SamplePoses to, std::size_t count, const EgoSweep sweep,
             const ContactSizes sizes, float* touched) {
  const Floats d;
  const bool is_circle = sizes.half_length == 0 && sizes.half_width == 0;
  const bool is_ego_circle = sizes.ego_half_length == 0 && sizes.ego_half_width == 0;
  const float middle = (sweep.share[0] + sweep.share[1]) / 2;
  const Vector ego_cos = all((sweep.pose[0][2] + sweep.pose[1][2]) / 2);
  const Vector ego_sin = all((sweep.pose[0][3] + sweep.pose[1][3]) / 2);
  std::size_t marked = 0;
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto half_position = [&](int end, Vector& along, Vector& across) HWY_ATTR {
      const std::array<float, 4>& ego = sweep.pose[end];
      const float share = sweep.share[end];
      Vector x = hn::Sub(between(from.x + i, to.x + i, share), all(ego[0]));
      Vector y = hn::Sub(between(from.y + i, to.y + i, share), all(ego[1]));
      if (share > 0 && share < 1) {
        // An arc lies beside its chord by the chord's length times the turn times s (1 - s) / 2.
        const auto load = [&](const float* values) HWY_ATTR { return hn::Load(d, values + i); };
        const Vector bulge =
            hn::Mul(cross(load(from.cos), load(from.sin), load(to.cos), load(to.sin)), all(share * (1 - share) / 2));
        x = hn::MulAdd(bulge, hn::Sub(load(to.y), load(from.y)), x);
        y = hn::NegMulAdd(bulge, hn::Sub(load(to.x), load(from.x)), y);
      }
      along = dot(all(ego[2] / 2), all(ego[3] / 2), x, y);
      across = cross(all(ego[2] / 2), all(ego[3] / 2), x, y);
    };
    Vector x0;
    Vector y0;
    Vector x1;
    Vector y1;
    half_position(0, x0, y0);
    half_position(1, x1, y1);
    const Vector x = hn::Add(x0, x1);
    const Vector y = hn::Add(y0, y1);
    Mask touches;
    if (is_circle) {
      touches = circle_touches(x, y, hn::Sub(x1, x0), hn::Sub(y1, y0), sizes);
    } else {
      const Vector cos = between(from.cos + i, to.cos + i, middle);
      const Vector sin = between(from.sin + i, to.sin + i, middle);
      const Vector dx = hn::Sub(x1, x0);
      const Vector dy = hn::Sub(y1, y0);
      const Vector c = dot(ego_cos, ego_sin, cos, sin);
      const Vector s = cross(ego_cos, ego_sin, cos, sin);
      // A round ego is tested in the actor's frame, with their roles swapped.
      touches = is_ego_circle
                    ? circle_touches(dot(c, s, x, y), cross(c, s, x, y), dot(c, s, dx, dy), cross(c, s, dx, dy),
                                     {sizes.half_length, sizes.half_width, 0, 0, sizes.radius})
                    : box_touches(x, y, dx, dy, c, s, sizes);
    }
    const Vector before = hn::Load(d, touched + i);
    marked += hn::CountTrue(d, hn::And(touches, hn::Eq(before, all(0))));
    hn::Store(hn::IfThenElse(touches, all(1), before), d, touched + i);
  }
  return static_cast<int>(marked);
}

}  // namespace
}  // namespace riskway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(mark_all);

int mark_contacts(const SamplePoses& from, const SamplePoses& to, std::size_t count, const EgoSweep& sweep,
                  const ContactSizes& sizes, float* touched) {
  return HWY_DYNAMIC_DISPATCH(mark_all)(from, to, count, sweep, sizes, touched);
}

}  // namespace riskway
#endif
