#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "sim/scenario/scenario.hpp"

namespace riskway {

inline constexpr std::string_view recorded_prefix = "recorded-";

/// One scene, on the recording's clock.
struct Recording {
  double first_time = 0;  ///< s
  double last_time = 0;
  std::vector<Actor> actors;  ///< with `recorded_prefix` before their ids
  std::vector<std::string> warnings{};
};

/// Reads the files as docs/recordings.md describes. Throws InputError with the file and line at fault.
Recording read_recording(std::span<const std::filesystem::path> files, const RecordingSource& source);

}  // namespace riskway
