#pragma once

// The stages from detections to controls, for a loop of your own:
//
//     Tracker -> make_particle_predictor -> planners().make -> Auditor
//
// `prediction_setup` tells the predictor and the auditor what they need to know. `PlanningPipeline` runs the last three
// stages together, and makes up for a delay.

#include "planner/audit/auditor.hpp"
#include "planner/map/make_map.hpp"
#include "planner/pipeline/pipeline.hpp"
#include "planner/planner.hpp"
#include "planner/prediction/future_fitter.hpp"
#include "planner/prediction/particle_predictor.hpp"
#include "planner/route/lane_search.hpp"
#include "planner/tracking/tracker.hpp"
