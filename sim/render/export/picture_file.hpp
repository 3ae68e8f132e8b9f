#pragma once

#include <filesystem>
#include <optional>

#include "sim/log/run_log.hpp"
#include "sim/render/scene/view.hpp"

namespace riskway::render {

/// Which part of a run goes into a file. Times are in seconds.
struct Timespan {
  std::optional<double> time;  ///< of a still; by default, that of a collision or of the riskiest plan
  std::optional<double> from;  ///< of an animation; by default, the whole run
  std::optional<double> to;
  std::optional<int> frames_per_second;
  double speed = 1;
};

/// Writes a PNG, SVG, GIF or MP4, by the file's extension. The view's own time is not used.
/// Throws InputError for a time outside the run, or if the file is there and was not made by this function.
void write_picture(RunLog& log, View view, const Timespan& span, const std::filesystem::path& file);

}  // namespace riskway::render
