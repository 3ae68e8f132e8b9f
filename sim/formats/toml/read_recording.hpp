#pragma once

// A scenario's [recording] table. Everything here throws InputError.

#include "sim/formats/recording/recording.hpp"
#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Those that a path, a pattern or a list of them names, each once.
std::vector<std::filesystem::path> recording_files(const toml::node& file);

/// Sets `scenario.recording`, and returns all whom the ego does not replace. Nothing if there is no such table.
std::optional<Recording> read_recording_table(const NamedTable& root, Scenario& scenario);

/// Adds those who are there during the run, on its clock.
void add_recording(const NamedTable& root, Recording recording, const IdOrigins& origins, Scenario& scenario);

}  // namespace riskway
