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
  int moments = 0;        ///< if above 0, the file is a strip of so many from `from` to `to`
  bool is_trail = false;  ///< if so, it shows all of that time in one scene
  bool is_whole = false;  ///< whether each moment of a strip shows the ego's whole way
};

/// Writes a PNG, SVG, PDF, GIF or MP4, by the file's extension. The view's own time is not used.
/// Throws InputError for a time outside the run, or if the file is there and was not made by this function.
void write_picture(RunLog& log, View view, const Timespan& span, const std::filesystem::path& file);

/// Writes a PNG, SVG or PDF of a scenario before any run, or of only its map. Throws InputError as that does.
void write_overview(const Scenario& scenario, bool has_task, const View& view, const std::filesystem::path& file);

}  // namespace riskway::render
