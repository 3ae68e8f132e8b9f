#pragma once

// The columns of each recording format, as its makers publish it.

#include <cstdint>
#include <vector>

#include "sim/base/number_table.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// What a column holds. The first ones are those of `recording_columns`, in its order.
enum class Holds : std::uint8_t {
  time,
  frame,
  id,
  x,
  y,
  type,
  shape,
  heading,
  heading_deg,
  speed,
  vx,
  vy,
  length,
  width,
  far_x,  ///< of a bounding box whose other corner is (x, y)
  far_y,
  lost,  ///< not 0 in a row that has no position
  nothing,
};

struct RecordingLayout {
  std::vector<Holds> holds;
  std::vector<WantedColumn> columns;  ///< for each of those; one is the time or the frame
  double frame_rate = 1;              ///< of that column (1/s)
  double sample_period = 0;           ///< s; if it is known, it gives the frame rate
  ActorType type = ActorType::pedestrian;
  bool is_from_corner = false;  ///< whether (x, y) is the lowest corner of a footprint that lies along x
  bool has_meta_files = false;  ///< beside it, with the types and the frame rate
  bool bridges_gaps = false;

  void add(Holds what, WantedColumn column);
};

/// That of the source's format, with the columns that it names. Throws InputError.
RecordingLayout layout_of(const RecordingSource& source);

}  // namespace riskway
