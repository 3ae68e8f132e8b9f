#pragma once

#include "planner/planner.hpp"

namespace riskway {

/// With `keep_lane`, its planners get a road that is no wider than the route's lanes.
PlannerRegistry::Factory keeping_lane(PlannerRegistry::Factory make);

}  // namespace riskway
