#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sim/scenario/scenario.hpp"

namespace riskway {

/// The road users of one file, in metres and on the recording's clock.
struct RecordingFile {
  std::vector<Actor> actors;  ///< with the file's ids; one with an empty id if it has none
  double frame_rate = 0;      ///< 1/s; 0 if it has times
  std::vector<std::string> warnings;
};

/// Throws InputError with the line at fault.
RecordingFile read_recording_file(const std::filesystem::path& file, const RecordingSource& source);

/// Where highD and inD keep the types and the frame rate of NN_tracks.csv; nothing for a file of another name.
std::vector<std::filesystem::path> meta_files_of(const std::filesystem::path& file);

}  // namespace riskway
