#include "sim/formats/recording/recording_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "planner/base/limits.hpp"
#include "sim/formats/recording/layouts.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

/// Ours, and those of the data sets.
std::optional<ActorType> recorded_type(const std::string& label) {
  using enum ActorType;
  static const std::map<std::string, ActorType> others{{"ped", pedestrian},
                                                       {"pedestrian/bicycle", pedestrian},
                                                       {"skater", pedestrian},
                                                       {"biker", bicycle},
                                                       {"cyclist", bicycle},
                                                       {"veh", car},
                                                       {"van", car},
                                                       {"cart", car},
                                                       {"truck_bus", truck},
                                                       {"trailer", truck},
                                                       {"tricycle", motorcycle}};
  const std::string name = lower_case(label);
  if (const auto* ours = std::ranges::find(actor_type_names, name); ours != actor_type_names.end())
    return static_cast<ActorType>(ours - actor_type_names.begin());
  return others.contains(name) ? std::optional(others.at(name)) : std::nullopt;
}

/// 7.0 is 7.
std::string plain_id(std::string id) {
  if (id.ends_with(".0") && id.find_first_not_of("-0123456789") == id.size() - 2) id.resize(id.size() - 2);
  return id;
}

class RecordedRows {
 public:
  RecordedRows(const std::filesystem::path& file, const RecordingSource& source)
      : source_(source),
        layout_(layout_of(source)),
        table_(read_number_table(file, layout_.columns)),
        scale_(source.scale > 0 ? source.scale : 1) {
    places_.fill(-1);
    for (int k = 0; k < std::ssize(layout_.holds); ++k) {
      if (!table_.columns[k].empty()) places_.at(static_cast<std::size_t>(layout_.holds[k])) = k;
    }
    if (has(Holds::heading) && has(Holds::heading_deg))
      throw table_.error(0, "two columns give the heading; remove one");
    if (layout_.bridges_gaps) warnings_ = table_.warnings();
    if (layout_.has_meta_files) read_meta_files();
    if (layout_.sample_period > 0 && has(Holds::frame)) layout_.frame_rate = frame_step() / layout_.sample_period;
    frame_rate_ = source.frame_rate > 0 ? source.frame_rate : layout_.frame_rate;
  }

  [[nodiscard]] RecordingFile contents() const {
    std::map<std::string, std::vector<std::size_t>> rows_by_id;
    for (std::size_t row = 0; row < table_.lines.size(); ++row) {
      if (!has(Holds::lost) || cell(row, Holds::lost) == 0) rows_by_id[id(row)].push_back(row);
    }
    RecordingFile file{{}, has(Holds::frame) ? frame_rate_ : 0, warnings_};
    for (auto& [name, rows] : rows_by_id) {
      if (!as_utf8(name)) throw table_.error(rows.front(), "the id " + not_utf8(name));
      file.actors.push_back(actor(name, std::move(rows)));
    }
    return file;
  }

 private:
  /// The usual one between two samples of a road user.
  [[nodiscard]] double frame_step() const {
    std::map<std::string, std::set<double>> frames;
    for (std::size_t row = 0; row < table_.lines.size(); ++row) frames[id(row)].insert(cell(row, Holds::frame));
    std::vector<double> steps;
    for (const auto& [name, own] : frames) {
      for (auto frame = std::next(own.begin()); frame != own.end(); ++frame)
        steps.push_back(*frame - *std::prev(frame));
    }
    return steps.empty() ? layout_.frame_rate * layout_.sample_period : percentile(std::move(steps), 0.5);
  }

  void read_meta_files() {
    const std::vector<std::filesystem::path> files = meta_files_of(table_.file);
    if (!files.empty() && exists(files[1])) {
      const NumberTable meta = read_number_table(files[1], std::array{WantedColumn{{"framerate"}, ""}});
      layout_.frame_rate = meta.columns[0].front();
      if (layout_.frame_rate < 1e-3) throw meta.error(0, "the frame rate must be positive");
    }
    if (!files.empty() && exists(files[0])) {
      const NumberTable meta = read_number_table(files[0], std::array{WantedColumn{{"id", "trackid"}, "", false, true},
                                                                      WantedColumn{{"class"}, "", false, true}});
      const auto text_at = [&](int column, std::size_t row) {
        return meta.texts.at(static_cast<std::size_t>(meta.columns[column][row]));
      };
      for (std::size_t row = 0; row < meta.lines.size(); ++row) labels_[plain_id(text_at(0, row))] = text_at(1, row);
    } else if (source_.type.empty() && !has(Holds::type)) {
      warnings_.push_back(fmt::format(
          "{}: there is no NN_tracksMeta.csv beside it, so all that have a size are cars, and the others pedestrians",
          table_.file.string()));
    }
  }

  [[nodiscard]] int place(Holds what) const { return places_.at(static_cast<std::size_t>(what)); }
  [[nodiscard]] bool has(Holds what) const { return place(what) >= 0; }
  [[nodiscard]] double cell(std::size_t row, Holds what) const { return table_.columns[place(what)][row]; }
  [[nodiscard]] std::string text(std::size_t row, Holds what) const {
    return table_.texts.at(static_cast<std::size_t>(cell(row, what)));
  }

  /// The cell times `factor`, which must be within the bounds.
  [[nodiscard]] double within(std::size_t row, Holds what, double lowest, double highest, double factor = 1) const {
    const double value = factor * cell(row, what);
    if (value >= lowest && value <= highest) return value;
    const WantedColumn& column = layout_.columns[place(what)];
    throw table_.error(row, fmt::format("{} must be from {:g} to {:g}{}{}", column.names[0], lowest / factor,
                                        highest / factor, column.unit.empty() ? "" : " ", column.unit));
  }

  [[nodiscard]] std::optional<double> given(std::size_t row, Holds what, double lowest, double highest,
                                            double factor = 1) const {
    if (!has(what) || std::isnan(cell(row, what))) return std::nullopt;
    return within(row, what, lowest, highest, factor);
  }

  [[nodiscard]] Holds clock() const { return has(Holds::frame) ? Holds::frame : Holds::time; }
  [[nodiscard]] double time(std::size_t row) const { return within(row, clock(), -1e19, 1e19) * (1 / frame_rate_); }

  [[nodiscard]] std::string id(std::size_t row) const {
    if (!has(Holds::id)) return "";
    return layout_.columns[place(Holds::id)].is_text ? plain_id(text(row, Holds::id))
                                                     : fmt::format("{}", within(row, Holds::id, -1e15, 1e15));
  }

  /// inD gives people and bicycles a size of 0.
  [[nodiscard]] std::optional<double> size(std::size_t row, Holds what) const {
    if (layout_.has_meta_files && cell(row, what) == 0) return std::nullopt;
    return given(row, what, 0.01, 1000, scale_);
  }

  [[nodiscard]] TrackPoint point(std::size_t row) const {
    const auto coordinates = [&](Holds x, Holds y) {
      return Eigen::Vector2d(within(row, x, -max_coordinate, max_coordinate, scale_),
                             within(row, y, -max_coordinate, max_coordinate, scale_));
    };
    TrackPoint result{time(row), coordinates(Holds::x, Holds::y), given(row, Holds::heading, -4 * pi, 4 * pi)};
    if (has(Holds::far_x)) result.position = (result.position + coordinates(Holds::far_x, Holds::far_y)) / 2;
    if (layout_.is_from_corner)
      result.position += Eigen::Vector2d(size(row, Holds::length).value_or(0), size(row, Holds::width).value_or(0)) / 2;
    if (const std::optional<double> degrees = given(row, Holds::heading_deg, -720, 720))
      result.heading = *degrees * degree;
    const auto velocity = [&](Holds what) { return given(row, what, -max_speed, max_speed); };
    result.speed = velocity(Holds::speed);
    const std::optional<double> vx = velocity(Holds::vx);
    const std::optional<double> vy = velocity(Holds::vy);
    if (!vx || !vy) return result;
    // highD has no heading, but all its vehicles drive along x.
    if (layout_.is_from_corner && std::abs(*vx) > 1) result.heading = std::atan2(*vy, *vx);
    if (result.heading && !result.speed) result.speed = unit_vector(*result.heading).dot(Eigen::Vector2d(*vx, *vy));
    return result;
  }

  /// The actor of some rows, which it puts in the order of time.
  [[nodiscard]] Actor actor(const std::string& name, std::vector<std::size_t> rows) const {
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return time(row); });
    Track track;
    for (const std::size_t row : rows) {
      if (!track.empty() && time(row) - track.back().time < 1e-7) {
        throw table_.error(
            row,
            fmt::format("{} already has a position {} {}, on line {}{}", name.empty() ? "the actor" : "id " + name,
                        has(Holds::frame) ? "in frame" : "at", cell(row, clock()), table_.lines[rows[track.size() - 1]],
                        name.empty() ? "; if a column has ids, name it as recording.columns.id" : ""));
      }
      track.push_back(point(row));
    }
    const ActorType type = type_of(rows.front(), name);
    const Shape shape = shape_of(rows.front(), type);
    fill_in_headings(track, shape);
    return {name, type, shape, std::move(track)};
  }

  /// A box needs one even while it stands.
  static void fill_in_headings(Track& track, const Shape& shape) {
    const auto first = std::ranges::find_if(track, [](const TrackPoint& one) { return one.heading.has_value(); });
    if (first == track.end()) {
      if (!shape.is_circle()) head_along_moves(track, shape.length() / 4);
      return;
    }
    std::optional<double> last = first->heading;
    for (TrackPoint& one : track) last = one.heading = one.heading ? one.heading : last;
  }

  [[nodiscard]] ActorType type_of(std::size_t row, const std::string& name) const {
    const std::optional<ActorType> usual = recorded_type(source_.type);
    if (!has(Holds::type) && !labels_.contains(name)) {
      return usual.value_or(size(row, Holds::length) ? layout_.type : ActorType::pedestrian);
    }
    const std::string label = has(Holds::type) ? text(row, Holds::type) : labels_.at(name);
    if (const std::optional<ActorType> type = recorded_type(label)) return *type;
    if (usual) return *usual;
    const std::vector<std::string> names(actor_type_names.begin(), actor_type_names.end());
    throw table_.error(row, unknown_name("type", label, names) + " recording.type stands in for unknown types");
  }

  [[nodiscard]] Shape shape_of(std::size_t row, ActorType type) const {
    const std::optional<double> length = size(row, Holds::length);
    const std::optional<double> width = size(row, Holds::width);
    const Shape usual = type == ActorType::pedestrian && !length && !width ? Shape::circle(source_.radius)
                                                                           : actor_shape(type, length, width);
    if (!has(Holds::shape)) return usual;
    const std::string name = lower_case(text(row, Holds::shape));
    if (name != "box" && name != "circle") throw table_.error(row, "the shape must be box or circle");
    return name == "box" ? Shape::box(usual.length(), usual.width()) : Shape::circle(usual.width() / 2);
  }

  const RecordingSource& source_;
  RecordingLayout layout_;
  NumberTable table_;
  double scale_;
  double frame_rate_ = 1;
  std::array<int, static_cast<std::size_t>(Holds::nothing) + 1> places_{};  // in the table; -1 if it is absent
  std::map<std::string, std::string> labels_;                               // by id
  std::vector<std::string> warnings_;
};

}  // namespace

RecordingFile read_recording_file(const std::filesystem::path& file, const RecordingSource& source) {
  return RecordedRows(file, source).contents();
}

std::vector<std::filesystem::path> meta_files_of(const std::filesystem::path& file) {
  constexpr std::string_view ending = "tracks.csv";
  const std::string path = file.string();
  if (!path.ends_with(ending)) return {};
  const std::string start = path.substr(0, path.size() - ending.size());
  return {start + "tracksMeta.csv", start + "recordingMeta.csv"};
}

}  // namespace riskway
