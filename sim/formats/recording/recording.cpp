#include "sim/formats/recording/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "sim/base/input.hpp"
#include "sim/base/limits.hpp"
#include "sim/base/number_table.hpp"

namespace riskway {
namespace {

constexpr double frame_seconds = 0.04;

/// A recording's table, in either format. The `eth` one has only the first four columns.
class RecordedRows {
 public:
  RecordedRows(const std::filesystem::path& file, const RecordingSource& source)
      : is_csv_(source.format == "csv"), source_(source) {
    wanted_ = {{{"frame"}, ""}, {{"id"}, ""}, {{"x"}, "m"}, {{"y"}, "m"}};
    if (is_csv_) {
      wanted_[time_at] = {{"t", "time"}, "s"};
      wanted_[id_at].is_text = true;
      wanted_.insert(wanted_.end(), {{{"type"}, "", true, true},
                                     {{"shape"}, "", true, true},
                                     {{"heading"}, "rad", true},
                                     {{"speed"}, "m/s", true},
                                     {{"length"}, "m", true},
                                     {{"width"}, "m", true},
                                     {{"heading_deg"}, "deg", true, false, true}});
    }
    table_ = read_number_table(file, wanted_);
    if (has(heading_at) && has(heading_deg_at)) throw table_.error(0, "two columns give the heading; remove one");
  }

  [[nodiscard]] std::size_t size() const { return table_.lines.size(); }
  [[nodiscard]] std::vector<std::string> warnings() const { return table_.warnings(); }
  [[nodiscard]] double time(std::size_t row) const {
    return within(row, time_at, -1e15, 1e15) * (is_csv_ ? 1 : frame_seconds);
  }

  /// 7.0 is 7.
  [[nodiscard]] std::string id(std::size_t row) const {
    if (!is_csv_) return fmt::format("{}", within(row, id_at, -1e15, 1e15));
    std::string id = text(row, id_at);
    if (id.ends_with(".0") && id.find_first_not_of("-0123456789") == id.size() - 2) id.resize(id.size() - 2);
    return id;
  }

  /// The actor of some rows, which it puts in the order of time.
  [[nodiscard]] Actor actor(const std::string& id, std::vector<std::size_t> rows) const {
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return time(row); });
    Track track;
    for (const std::size_t row : rows) {
      if (!track.empty() && time(row) - source_.start - track.back().time < 1e-7) {
        throw table_.error(
            row, fmt::format("id {} already has a position {} {}, on line {}", id, is_csv_ ? "at" : "in frame",
                             table_.columns[time_at][row], table_.lines[rows[track.size() - 1]]));
      }
      track.push_back(
          {time(row) - source_.start,
           {within(row, x_at, -max_coordinate, max_coordinate), within(row, y_at, -max_coordinate, max_coordinate)},
           has(heading_deg_at) ? within(row, heading_deg_at, -720, 720) * degree
                               : given(row, heading_at, -4 * pi, 4 * pi),
           given(row, speed_at, -max_speed, max_speed)});
    }
    const ActorType type = type_of(rows.front());
    const Shape shape = shape_of(rows.front(), type);
    if (!shape.is_circle() && !track.front().heading) head_along_moves(track);
    return {"recorded-" + id, type, shape, std::move(track)};
  }

 private:
  enum Column : std::uint8_t {
    time_at,
    id_at,
    x_at,
    y_at,
    type_at,
    shape_at,
    heading_at,
    speed_at,
    length_at,
    width_at,
    heading_deg_at
  };

  [[nodiscard]] bool has(Column column) const {
    return column < table_.columns.size() && !table_.columns[column].empty();
  }
  [[nodiscard]] std::string text(std::size_t row, Column column) const {
    return table_.texts.at(static_cast<std::size_t>(table_.columns[column][row]));
  }

  [[nodiscard]] double within(std::size_t row, Column column, double lowest, double highest) const {
    const double value = table_.columns[column][row];
    if (value >= lowest && value <= highest) return value;
    throw table_.error(row, fmt::format("{} must be from {:g} to {:g}{}{}", wanted_[column].names[0], lowest, highest,
                                        wanted_[column].unit.empty() ? "" : " ", wanted_[column].unit));
  }

  [[nodiscard]] std::optional<double> given(std::size_t row, Column column, double lowest, double highest) const {
    return has(column) ? std::optional(within(row, column, lowest, highest)) : std::nullopt;
  }

  [[nodiscard]] ActorType type_of(std::size_t row) const {
    if (!has(type_at)) return ActorType::pedestrian;
    const std::vector<std::string> names(actor_type_names.begin(), actor_type_names.end());
    const auto found = std::ranges::find(names, lower_case(text(row, type_at)));
    if (found == names.end()) throw table_.error(row, unknown_name("type", text(row, type_at), names));
    return static_cast<ActorType>(found - names.begin());
  }

  [[nodiscard]] Shape shape_of(std::size_t row, ActorType type) const {
    const std::optional<double> length = given(row, length_at, 0.01, 1000);
    const std::optional<double> width = given(row, width_at, 0.01, 1000);
    const Shape usual = type == ActorType::pedestrian && !length && !width ? Shape::circle(source_.radius)
                                                                           : actor_shape(type, length, width);
    if (!has(shape_at)) return usual;
    const std::string name = lower_case(text(row, shape_at));
    if (name != "box" && name != "circle") throw table_.error(row, "the shape must be box or circle");
    return name == "box" ? Shape::box(usual.length(), usual.width()) : Shape::circle(usual.width() / 2);
  }

  bool is_csv_;
  const RecordingSource& source_;
  std::vector<WantedColumn> wanted_;
  NumberTable table_;
};

}  // namespace

Recording read_recording(const std::filesystem::path& file, const RecordingSource& source, double duration) {
  const RecordedRows table(file, source);
  std::map<std::string, std::vector<std::size_t>> rows_by_id;
  Recording recording{
      std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity(), {}, table.warnings()};
  for (std::size_t row = 0; row < table.size(); ++row) {
    rows_by_id[table.id(row)].push_back(row);
    recording.first_time = std::min(recording.first_time, table.time(row));
    recording.last_time = std::max(recording.last_time, table.time(row));
  }
  rows_by_id.erase(std::string(ego_id));
  for (auto& [id, rows] : rows_by_id) {
    Actor actor = table.actor(id, std::move(rows));
    const auto& track = std::get<Track>(actor.motion);
    if (track.back().time < -frame_seconds || track.front().time > duration + frame_seconds) continue;
    recording.actors.push_back(std::move(actor));
  }
  return recording;
}

}  // namespace riskway
