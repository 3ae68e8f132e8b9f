#include "sim/formats/recording/layouts.hpp"

#include <algorithm>
#include <utility>

namespace riskway {
namespace {

using Names = std::vector<std::string>;
using enum Holds;

WantedColumn needed(Names names, std::string_view unit = "") { return {std::move(names), unit}; }
WantedColumn needed_text(Names names) { return {.names = std::move(names), .unit = "", .is_text = true}; }
WantedColumn if_given(Names names, std::string_view unit = "") {
  return {.names = std::move(names), .unit = unit, .optional = true, .needs_header = true, .may_be_empty = true};
}

RecordingLayout layout_with(double frame_rate, std::initializer_list<std::pair<Holds, WantedColumn>> columns) {
  RecordingLayout layout{.holds = {}, .columns = {}, .frame_rate = frame_rate};
  for (const auto& [what, column] : columns) layout.add(what, column);
  return layout;
}

RecordingLayout csv_layout(bool counts_frames) {
  WantedColumn ids = needed_text({"id"});
  ids.optional_in_header = true;
  return layout_with(1,
                     {counts_frames ? std::pair(frame, needed({"frame"})) : std::pair(time, needed({"t", "time"}, "s")),
                      {id, ids},
                      {x, needed({"x"}, "m")},
                      {y, needed({"y"}, "m")},
                      {type, {{"type"}, "", true, true}},
                      {shape, {{"shape"}, "", true, true}},
                      {heading, {{"heading"}, "rad", true}},
                      {speed, {{"speed"}, "m/s", true}},
                      {length, {{"length"}, "m", true}},
                      {width, {{"width"}, "m", true}},
                      {heading_deg, {{"heading_deg"}, "deg", true, false, true}}});
}

/// SinD has the body's axis as yaw_rad, and the direction of travel as heading_rad.
RecordingLayout interaction_layout(bool counts_frames) {
  return layout_with(counts_frames ? 10 : 1000, {counts_frames ? std::pair(frame, needed({"frame_id"}))
                                                               : std::pair(time, needed({"timestamp_ms"})),
                                                 {id, needed_text({"track_id"})},
                                                 {x, needed({"x"}, "m")},
                                                 {y, needed({"y"}, "m")},
                                                 {type, {{"agent_type"}, "", true, true, true}},
                                                 {heading, if_given({"psi_rad", "yaw_rad"})},
                                                 {vx, if_given({"vx"})},
                                                 {vy, if_given({"vy"})},
                                                 {length, if_given({"length"})},
                                                 {width, if_given({"width"})}});
}

/// highD calls the size along x the width, as of a picture.
RecordingLayout drone_layout(bool is_highd) {
  RecordingLayout layout = layout_with(25, {{frame, needed({"frame"})},
                                            {id, needed_text({is_highd ? "id" : "trackid"})},
                                            {x, needed({is_highd ? "x" : "xcenter"})},
                                            {y, needed({is_highd ? "y" : "ycenter"})},
                                            {length, needed({is_highd ? "width" : "length"})},
                                            {width, needed({is_highd ? "height" : "width"})},
                                            {vx, if_given({"xvelocity"})},
                                            {vy, if_given({"yvelocity"})}});
  if (!is_highd) layout.add(heading_deg, needed({"heading"}));
  layout.type = ActorType::car;
  layout.is_from_corner = is_highd;
  layout.has_meta_files = true;
  return layout;
}

RecordingLayout published_layout(const std::string& format, bool counts_frames) {
  if (format == "csv") return csv_layout(counts_frames);
  if (format == "interaction") return interaction_layout(counts_frames);
  if (format == "highd" || format == "ind") return drone_layout(format == "highd");
  if (format == "dut") {
    return layout_with(23.98, {{frame, needed({"frame"})},
                               {id, needed_text({"id"})},
                               {x, needed({"x_est"})},
                               {y, needed({"y_est"})},
                               {type, {{"label"}, "", true, true, true}},
                               {heading, if_given({"psi_est"})},
                               {speed, if_given({"vel_est"})}});
  }
  if (format == "sdd") {
    return layout_with(30, {{id, needed({"id"})},
                            {x, needed({"xmin"})},
                            {y, needed({"ymin"})},
                            {far_x, needed({"xmax"})},
                            {far_y, needed({"ymax"})},
                            {frame, needed({"frame"})},
                            {lost, needed({"lost"})},
                            {nothing, needed({"occluded"})},
                            {nothing, needed({"generated"})},
                            {type, needed_text({"label"})}});
  }
  RecordingLayout layout = layout_with(25, {{frame, needed({"frame"})}, {id, needed({"id"})}, {x, needed({"x"}, "m")}});
  if (format == "obsmat") layout.add(nothing, needed({"z"}));
  layout.add(y, needed({"y"}, "m"));
  if (format != "obsmat") return layout;
  // Its velocities were taken from the next position, which a sensor cannot know.
  for (const char* name : {"vx", "vz", "vy"}) layout.add(nothing, needed({name}));
  layout.frame_rate = 15;
  layout.sample_period = 0.4;
  return layout;
}

/// The file must then have that column, and no other is looked for under its name.
void rename(RecordingLayout& layout, Holds what, const std::string& name) {
  const auto is_same = [&](Holds other) {
    const auto both_of = [&](Holds a, Holds b) { return (what == a || what == b) && (other == a || other == b); };
    return other == what || both_of(time, frame) || both_of(heading, heading_deg);
  };
  for (WantedColumn& column : layout.columns) std::ranges::replace(column.names, name, "(" + name + ")");
  const auto place = std::ranges::find_if(layout.holds, is_same) - layout.holds.begin();
  if (place == std::ssize(layout.holds)) layout.add(what, {});
  const std::string_view unit = layout.holds[place] == what ? layout.columns[place].unit : "";
  layout.holds[place] = what;
  layout.columns[place] = {.names = {name}, .unit = unit, .is_text = what == id || what == type || what == shape};
}

}  // namespace

void RecordingLayout::add(Holds what, WantedColumn column) {
  holds.push_back(what);
  columns.push_back(std::move(column));
}

RecordingLayout layout_of(const RecordingSource& source) {
  const auto is_named = [&](Holds what) { return !source.columns.at(static_cast<std::size_t>(what)).empty(); };
  if (is_named(time) && is_named(frame)) throw InputError("give columns.t or columns.frame, not both");
  if (source.format == "csv" && is_named(frame) && source.frame_rate == 0)
    throw InputError("a column of frames needs recording.frame_rate");
  if (source.format == "sdd" && source.scale == 0)
    throw InputError("the sdd format is in pixels; give recording.scale, the metres of a pixel in this video");
  RecordingLayout layout = published_layout(source.format, source.frame_rate > 0 || is_named(frame));
  layout.bridges_gaps = source.format == "eth" || source.format == "csv";
  if (source.format == "csv" && source.frame_rate > 0) layout.frame_rate = source.frame_rate;
  if (is_named(time) && source.frame_rate == 0) layout.frame_rate = 1;
  for (std::size_t k = 0; k < source.columns.size(); ++k) {
    const auto what = static_cast<Holds>(k);
    if (is_named(what))
      rename(layout, what == time && source.frame_rate > 0 ? frame : what, column_name(source.columns[k]));
  }
  for (WantedColumn& column : layout.columns) {
    if (source.scale > 0 && column.unit == "m") column.unit = "";
  }
  return layout;
}

}  // namespace riskway
