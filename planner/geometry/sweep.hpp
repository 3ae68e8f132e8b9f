#pragma once

#include <algorithm>
#include <optional>

#include "planner/geometry/range.hpp"

namespace riskway {

/// The first value in `span` at which `gap_at` is not positive, by conservative advancement: a gap g that shrinks at no
/// more than the rate `closing` cannot close within g / closing. A contact that is shorter than `least_step` may be
/// missed.
template <class Gap>
std::optional<double> first_contact(const Range& span, double closing, double least_step, const Gap& gap_at) {
  for (double at = span.low;;) {
    const double gap = gap_at(at);
    if (gap <= 0) return at;
    if (at >= span.high) return std::nullopt;
    at = std::min(span.high, at + std::max(gap / closing, least_step));
  }
}

}  // namespace riskway
