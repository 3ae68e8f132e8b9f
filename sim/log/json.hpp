#pragma once

// The JSON forms of a run's parts. docs/run-folder.md describes them.

#include <span>
#include <string>

#include "sim/base/json.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/pipeline/cycle_record.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

Json scenario_json(const Scenario& scenario);
Json points_json(const std::vector<Eigen::Vector2d>& points);
Json mission_json(const Mission& mission);
/// Throws std::invalid_argument or Json::exception.
Mission mission_from(const Json& json, const Lanes& lanes);
Json user_table_json(const UserTable& table);
UserTable user_table_from(const Json& json);
Json audit_json(const Audit& audit);
Json lanes_json(const Lanes& lanes);
Json rules_json(const Map& map);
Json signals_json(std::span<const SignalColour> signals);
Json obstacles_json(std::span<const FixedObstacle> obstacles);
Json grid_json(const OccupancyGrid& grid);
Json happenings_json(std::span<const Happening> happenings);
Json summary_json(const Summary& summary);
Json observation_json(const Observation& observation);
Json slices_json(const IntensityMap& map, std::span<const Pmf> pmfs);
/// One JSON object. The route's legs are left out if they are the `known_legs`.
std::string cycle_text(const CycleRecord& record, const Vehicle& vehicle, bool with_maps,
                       const std::vector<RouteLeg>* known_legs = nullptr);

}  // namespace riskway
