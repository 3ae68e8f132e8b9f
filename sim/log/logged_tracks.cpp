#include "sim/log/logged_tracks.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "sim/log/tracks_csv.hpp"
#include "sim/scenario/actor.hpp"

namespace riskway {
namespace {

std::vector<std::string> csv_cells(std::string_view row) {
  std::vector<std::string> cells(1);
  bool in_quotes = false;
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (row[k] == '"') {
      in_quotes = !in_quotes;
      if (in_quotes && k > 0 && row[k - 1] == '"') cells.back() += '"';
    } else if (row[k] == ',' && !in_quotes) {
      cells.emplace_back();
    } else {
      cells.back() += row[k];
    }
  }
  return cells;
}

}  // namespace

bool LoggedTracks::read_more(bool has_ended) {
  const std::string_view header = tracks_header.substr(0, tracks_header.size() - 1);
  bool has_grown = false;
  for (auto row = rows_.peek(); row && (row->is_whole || has_ended); row = rows_.peek()) {
    if (has_header_) {
      take(row->text);
    } else if (csv_cells(row->text) != csv_cells(header)) {
      throw rows_.error("the first row should be " + std::string(header) + ", as riskway run writes it");
    }
    has_header_ = has_grown = true;
    rows_.accept();
  }
  return has_grown;
}

void LoggedTracks::take(const std::string& row) {
  const std::vector<std::string> cells = csv_cells(row);
  if (cells.size() != 10) throw rows_.error("this row should have 10 values, but has " + std::to_string(cells.size()));
  const auto number = [&](std::size_t column) {
    const std::string& cell = cells[column];
    double value = 0;
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
    if (error == std::errc() && end == cell.data() + cell.size() && std::abs(value) < 1e9) return value;
    throw rows_.error(quoted_input(cell) + " is not a number that a run writes");
  };
  const double time = number(0);
  const Pose pose{{number(4), number(5)}, number(6)};
  if (cells[1] == ego_id) {
    if (!states_.empty() && time < states_.back().time) throw rows_.error("the rows should be in order of time");
    states_.push_back({time, {pose, number(7)}, {}});
    return;
  }
  if (states_.empty() || states_.back().time != time) throw rows_.error("each time should begin with the ego's row");
  const auto type = static_cast<std::size_t>(std::ranges::find(actor_type_names, cells[2]) - actor_type_names.begin());
  if (type == actor_type_names.size()) throw rows_.error(quoted_input(cells[2]) + " is not a type of actor");
  if (cells[3] != "circle" && cells[3] != "box") throw rows_.error("the shape should be box or circle");
  if (std::min(number(8), number(9)) <= 0) throw rows_.error("the length and width should be above 0");
  const Shape shape = cells[3] == "circle" ? Shape::circle(number(9) / 2) : Shape::box(number(8), number(9));
  // See csv_cell.
  const ObservedActor actor{
      cells[1].substr(cells[1].starts_with('\'') ? 1 : 0), static_cast<ActorType>(type), {pose, shape}, number(7)};
  std::vector<ObservedActor>& actors = states_.back().actors;
  actors.insert(std::ranges::upper_bound(actors, actor.id, {}, &ObservedActor::id), actor);
  ids_.insert(actor.id);
}

}  // namespace riskway
