#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sim/scenario/scenario.hpp"

namespace riskway {

struct Recording {
  double first_time = 0;  ///< s, on the recording's clock
  double last_time = 0;
  std::vector<Actor> actors;  ///< those who are there during the run, with "recorded-" before their ids
  std::vector<std::string> warnings{};
};

/// Reads either format that docs/scenarios.md describes. Throws InputError with the line at fault.
Recording read_recording(const std::filesystem::path& file, const RecordingSource& source, double duration);

}  // namespace riskway
