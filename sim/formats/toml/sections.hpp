#pragma once

// The readers of a scenario's sections. Each throws InputError.

#include "sim/formats/toml/table_reader.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// With `share_of`, those that have a distribution take that quantile of it.
std::vector<Parameter> read_parameters(const toml::table& document, const ShareOf& share_of = {});

/// Adds what the file states to any imported map. `[road]` also becomes the ego's route.
void read_map(const NamedTable& root, Scenario& scenario);
// Its parts. The first returns the route of `[road]`, and the second needs the lanes.
std::optional<Route> read_lanes(const NamedTable& root, Lanes& lanes);
void read_rules(const NamedTable& root, MapParts& map, Scenario& scenario);

/// On a map with rules: gives the ego its route through the lanes.
void read_ego_lane(const NamedTable& root, Scenario& scenario);

/// Needs the lanes and the actors.
void read_flows(const NamedTable& root, Scenario& scenario);

/// Needs the lanes and the settings.
IdOrigins read_actors(const NamedTable& root, Scenario& scenario);

void read_regions(const NamedTable& root, Scenario& scenario);

/// Adds their people to the actors. Needs the regions, the walls, the flows and all other actors.
void read_crowds(const NamedTable& root, Scenario& scenario);

/// Needs the actors, the regions and the rules.
void read_events(const NamedTable& root, Scenario& scenario);

/// The motion models of `prediction.file`, if that is given.
void read_prediction_file(const NamedTable& root, PredictionSettings& prediction);

/// Adds those of `planner.options`.
void read_planner_options(const NamedTable& root, UserTable& options);

/// With those that hold by default. Needs the lanes and the rules.
std::vector<Expectation> read_expectations(const NamedTable& root, const Scenario& scenario);

/// Refuses a `lane` that there is not, and a `lane` or `waypoints` that do not go with the behaviour.
void check_behaviour_keys(const NamedTable& table, BehaviourKind kind, const Lanes& lanes);

/// Warns of `sees_ego` and `orca` where no behaviour ever reads them. Needs the crowds and the events.
void warn_of_unread_behaviour_keys(const NamedTable& root, Scenario& scenario);

/// Refuses a `key` that is given and names none of the lanes.
void check_lane_id(const NamedTable& table, std::string_view key, const Lanes& lanes);
/// The indices of the lanes with these ids, which the key holds.
std::vector<int> lanes_named(const NamedTable& table, std::string_view key, std::span<const std::string> ids,
                             const Lanes& lanes);
/// The index of the lane whose id the key holds.
int lane_named(const NamedTable& table, std::string_view key, const Lanes& lanes);

}  // namespace riskway
