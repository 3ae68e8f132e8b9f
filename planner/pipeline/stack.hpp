#pragma once

// `Driver` is the whole stack behind one call. These are its stages, for a loop that needs them apart:
//
//     Tracker -> make_particle_predictor -> planners().make -> Auditor
//
// `prediction_setup` tells the predictor and the auditor what they need to know. `PlanningPipeline` runs the last three
// stages together, and makes up for a delay.

#include "planner/audit/auditor.hpp"
#include "planner/map/make_map.hpp"
#include "planner/pipeline/driver.hpp"
#include "planner/planner.hpp"
#include "planner/prediction/future_fitter.hpp"
#include "planner/prediction/particle_predictor.hpp"
#include "planner/route/lane_search.hpp"
#include "planner/tracking/tracker.hpp"
