#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sim/scenario/actor.hpp"

namespace riskway {

/// Which recorded people to replay.
struct RecordingSource {
  std::string file;  ///< as the scenario names it
  std::string format = "eth";
  double start = 0;     ///< s; the recording's time at which the run begins
  double radius = 0.2;  ///< m, of each person
};

struct Recording {
  double first_time = 0;  ///< s, on the recording's clock
  double last_time = 0;
  std::vector<Actor> actors;  ///< those who are there during the run, with "recorded-" before their ids
};

/// Reads either format that docs/scenarios.md describes. Throws InputError with the line at fault.
Recording read_recording(const std::filesystem::path& file, const RecordingSource& source, double duration);

}  // namespace riskway
