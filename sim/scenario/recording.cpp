#include "sim/scenario/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <string_view>
#include <tuple>

#include "sim/scenario/input.hpp"

namespace riskway {
namespace {

constexpr double frame_seconds = 0.04;
constexpr int max_recording_megabytes = 256;
constexpr std::array<std::string_view, 4> eth_columns{"frame", "id", "x", "y"};

struct RecordedRow {
  double frame;
  double id;
  Eigen::Vector2d position;
  std::size_t line;
};

/// Fields are parted by blanks, or else by commas. A mixture is not split at its commas, as they may be decimal ones.
std::vector<std::string_view> split_fields(std::string_view line) {
  const auto split = [&](std::string_view separators) {
    std::vector<std::string_view> fields;
    for (std::size_t start = line.find_first_not_of(separators); start != std::string_view::npos;) {
      const std::size_t end = line.find_first_of(separators, start);
      fields.push_back(line.substr(start, end - start));
      start = line.find_first_not_of(separators, end);
    }
    return fields;
  };
  const std::vector<std::string_view> by_blanks = split(" \t");
  const bool by_commas = std::ranges::count(line, ',') == 3 &&
                         (by_blanks.size() == 1 || (!by_blanks.empty() && by_blanks[0].ends_with(',')));
  return by_commas ? split(" \t,") : by_blanks;
}

bool is_header(const std::vector<std::string_view>& fields) {
  return std::ranges::equal(fields, eth_columns, {}, lower_case);
}

RecordedRow parse_row(const std::vector<std::string_view>& fields, const std::filesystem::path& file,
                      std::size_t line) {
  const auto refuse = [&](const std::string& why) {
    return InputError(fmt::format("{}:{}: {}", file.string(), line, why));
  };
  if (fields.size() != eth_columns.size()) {
    throw refuse(fmt::format("a row needs the 4 numbers frame, id, x and y, but has {} fields", fields.size()));
  }
  std::array<double, 4> numbers{};
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const std::string_view field = fields[k].substr(fields[k].starts_with('+') ? 1 : 0);
    const auto [end, error] = std::from_chars(field.begin(), field.end(), numbers[k]);
    const double limit = k < 2 ? 1e15 : 1e8;
    if (error != std::errc() || end != field.end() || !std::isfinite(numbers[k]) || std::abs(numbers[k]) > limit) {
      throw refuse(fmt::format("{} must be a number between -{:g} and {:g}, written with a decimal point, not {}",
                               eth_columns[k], limit, limit, quoted_input(fields[k])));
    }
  }
  return {numbers[0], numbers[1], {numbers[2], numbers[3]}, line};
}

/// Sorted by id and then by frame.
std::vector<RecordedRow> read_rows(const std::filesystem::path& file) {
  const std::string text = read_text_file(file, max_recording_megabytes);
  std::vector<RecordedRow> rows;
  for (std::size_t start = 0, line = 1; start < text.size(); ++line) {
    const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view content = std::string_view(text).substr(start, end - start);
    start = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    const std::vector<std::string_view> fields = split_fields(content.substr(0, content.find('#')));
    if (!fields.empty() && !(rows.empty() && is_header(fields))) rows.push_back(parse_row(fields, file, line));
  }
  if (rows.empty()) throw InputError(fmt::format("{}: the recording has no rows of frame, id, x and y", file.string()));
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
