#include "sim/scenario/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "sim/occupancy/number_table.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {
namespace {

constexpr double frame_seconds = 0.04;

struct RecordedRow {
  double frame;
  double id;
  Eigen::Vector2d position;
  std::size_t line;
};

/// Sorted by id and then by frame.
std::vector<RecordedRow> read_rows(const std::filesystem::path& file) {
  const std::array<WantedColumn, 4> columns{{{{"frame"}, ""}, {{"id"}, ""}, {{"x"}, "m"}, {{"y"}, "m"}}};
  const NumberTable table = read_number_table(file, columns);
  std::vector<RecordedRow> rows;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const auto number = [&](std::size_t column, double limit) {
      const double value = table.columns[column][row];
      if (std::abs(value) <= limit) return value;
      throw table.error(row, fmt::format("{} must be from {:g} to {:g}", columns[column].names[0], -limit, limit));
    };
    rows.push_back(
        {number(0, 1e15), number(1, 1e15), {number(2, max_coordinate), number(3, max_coordinate)}, table.lines[row]});
  }
  std::ranges::sort(rows, {}, [](const RecordedRow& row) { return std::tuple(row.id, row.frame, row.line); });
  const auto twice = std::ranges::adjacent_find(
      rows, [](const RecordedRow& a, const RecordedRow& b) { return a.id == b.id && b.frame - a.frame < 1e-3; });
  if (twice != rows.end()) {
    throw InputError(fmt::format("{}:{}: id {} already has a position in frame {}, on line {}", file.string(),
                                 (twice + 1)->line, twice->id, twice->frame, twice->line));
  }
  return rows;
}

}  // namespace

Recording read_recording(const std::filesystem::path& file, const RecordingSource& source, double duration) {
  const std::vector<RecordedRow> rows = read_rows(file);
  std::map<double, Track> tracks;
  for (const RecordedRow& row : rows)
    tracks[row.id].push_back({row.frame * frame_seconds - source.start, row.position});

  const auto [first, last] = std::ranges::minmax(rows, {}, &RecordedRow::frame);
  Recording recording{first.frame * frame_seconds, last.frame * frame_seconds, {}};
  for (auto& [id, track] : tracks) {
    if (track.back().time < -frame_seconds || track.front().time > duration + frame_seconds) continue;
    recording.actors.push_back(
        {fmt::format("recorded-{}", id), ActorType::pedestrian, Shape::circle(source.radius), std::move(track)});
  }
  return recording;
}

}  // namespace riskway
