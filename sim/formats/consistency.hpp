#pragma once

// What the keys of a scenario mean together.

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Fills in the wheelbase and the yaw acceleration, and caps the cruise speed. Throws InputError for a start that the
/// vehicle cannot have.
void complete_vehicle(const NamedTable& root, Scenario& scenario);

/// Gives the task those of the entry's keys that the table has. Throws InputError for one that it cannot take.
void complete_task(const NamedTable& root, const TaskEntry& entry, Task& task);

/// Where the weights that are given leave no room for the defaults of the other manoeuvres, it lowers those.
void complete_weights(const NamedTable& root, Scenario& scenario);

/// Unless their rate is given, fewer hidden people are expected on a fast road, and none on a motorway.
void complete_hidden_rate(const NamedTable& root, Scenario& scenario);

/// Unless the horizon is given, it is longer under a run's budget. Much of that is spent while the ego waits, so it has
/// to see what may come upon the place where it stops.
void complete_horizon(const NamedTable& root, Scenario& scenario);

/// Throws InputError for settings that exclude each other.
void check_settings_agree(const NamedTable& root, const Scenario& scenario);

/// For what is valid, but most likely not meant.
void add_warnings(const NamedTable& root, Scenario& scenario);

}  // namespace riskway
