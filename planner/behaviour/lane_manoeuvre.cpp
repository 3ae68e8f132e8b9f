#include "planner/behaviour/lane_manoeuvre.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace riskway {

LaneManoeuvre LaneManoeuvre::after(double time) const {
  LaneManoeuvre rest = *this;
  for (double* moment : {&rest.start, &rest.back, &rest.until}) *moment = std::max(0.0, *moment - time);
  if (rest.until == 0) rest.pace = 1;
  return rest;
}

std::string LaneManoeuvre::name() const {
  constexpr std::array names{"keep the lane", "change left", "change right", "pass on the left", "pass on the right"};
  std::string name = names.at(static_cast<std::size_t>(kind));
  if (kind != Kind::keep && start >= 0.5) name += fmt::format(" in {:.0f} s", start);
  if (std::abs(pace - 1) >= 0.01)
    name += fmt::format(", at {:.0f} % speed for {:.0f} s", 100 * pace, std::max(1.0, until));
  if (effort >= 1.5) name += ", briskly";
  if (!heeds_hold) name += ", without waiting";
  return name;
}

}  // namespace riskway
