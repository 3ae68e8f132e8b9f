#include "sim/formats/floor_plan/ros_map.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <cmath>
#include <set>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"
#include "sim/formats/floor_plan/grey_image.hpp"

namespace riskway {
namespace {

/// The YAML file, whose errors name the line and the key.
class MapDescription {
 public:
  explicit MapDescription(std::filesystem::path file) : file_(std::move(file)) {
    try {
      root_ = YAML::Load(read_text_file(file_, 1));
    } catch (const YAML::Exception& failure) {
      throw InputError(fmt::format("{}:{}: not valid YAML: {}", file_.string(), failure.mark.line + 1, failure.msg));
    }
    if (!root_.IsMap()) {
      throw InputError(file_.string() + ": this is not a map's YAML file, which has lines such as 'image: floor.pgm'");
    }
    std::set<std::string> keys;
    for (const auto& entry : root_) {
      const std::string& key = entry.first.Scalar();
      if (!keys.insert(key).second) throw error(key, "this key is given twice; keep one");
    }
  }

  [[nodiscard]] bool has(const std::string& key) const { return root_[key].IsDefined(); }

  [[nodiscard]] InputError error(const std::string& key, std::string_view problem) const {
    int line = 0;
    for (const auto& entry : root_) line = entry.first.Scalar() == key ? entry.first.Mark().line : line;
    return InputError{fmt::format("{}:{}: {}: {}", file_.string(), line + 1, key, problem)};
  }

  /// Empty for a list or a table.
  [[nodiscard]] std::string text(const std::string& key) const { return at(key).Scalar(); }

  [[nodiscard]] double number(const std::string& key, double lowest, double highest) const {
    const auto value = at(key).as<double>(NAN);
    if (value >= lowest && value <= highest) return value;
    throw error(key,
                fmt::format("must be a number from {:g} to {:g}, not {}", lowest, highest, quoted_input(text(key))));
  }

  [[nodiscard]] bool truth(const std::string& key) const {
    bool value = text(key) == "1";
    if (value || text(key) == "0" || YAML::convert<bool>::decode(at(key), value)) return value;
    throw error(key, "must be 0 or 1, not " + quoted_input(text(key)));
  }

  [[nodiscard]] Pose origin() const {
    const YAML::Node list = at("origin");
    if (list.IsSequence() && list.size() == 3) {
      const Eigen::Array3d values(list[0].as<double>(NAN), list[1].as<double>(NAN), list[2].as<double>(NAN));
      if ((values.abs() <= max_coordinate).all()) return {{values[0], values[1]}, values[2]};
    }
    throw error("origin", "must be three numbers, [x, y, yaw], in metres and radians");
  }

  [[nodiscard]] std::filesystem::path image() const {
    if (text("image").empty()) throw error("image", "must be the path of a PGM or PNG file");
    return file_.parent_path() / text("image");
  }

 private:
  [[nodiscard]] YAML::Node at(const std::string& key) const {
    if (!has(key)) throw error(key, "this key is required, as it is by map_server");
    return root_[key];
  }

  std::filesystem::path file_;
  YAML::Node root_;
};

/// The walls have as many straight pieces, and each of those takes memory and time.
std::int64_t corners_in(const OccupancyGrid& grid) {
  std::int64_t count = 0;
  for (int row = 0; row <= grid.rows; ++row) {
    bool was_border = false;
    for (int column = 0; column <= grid.columns; ++column) {
      const bool is_border = grid.is_free_at(column, row) != grid.is_free_at(column, row - 1);
      count += static_cast<int>(is_border != was_border);
      was_border = is_border;
    }
  }
  return count;
}

}  // namespace

RosMap read_ros_map(const std::filesystem::path& file) {
  const MapDescription description(file);
  const std::filesystem::path image = description.image();
  RosMap map{{description.origin(), description.number("resolution", 1e-3, 100), 0, 0, {}}, {}};
  const bool negate = description.truth("negate");
  const double most_free = description.number("free_thresh", 0, 1);
  if (description.number("occupied_thresh", 0, 1) < most_free) {
    throw description.error("occupied_thresh", "must be at least free_thresh");
  }
  const std::string mode = description.has("mode") ? lower_case(description.text("mode")) : "trinary";
  if (mode != "trinary" && mode != "scale" && mode != "raw") {
    throw description.error("mode", "must be trinary, scale or raw, not " + quoted_input(mode));
  }

  // A raw pixel is a percentage, and unknown above 100.
  const auto occupancy_of = [negate, is_raw = mode == "raw"](double shade) {
    if (is_raw) return std::round(shade * 255) / 100;
    return negate ? shade : 1 - shade;
  };
  constexpr double saved_as_unknown = 205;
  bool frees_unknown = false;
  OccupancyGrid& grid = map.grid;
  try {
    read_grey_image(image, max_map_cells, [&](std::span<const GreyPixel> row) {
      grid.columns = static_cast<int>(row.size());
      ++grid.rows;
      for (const auto& [shade, is_opaque] : row) {
        const bool is_free = is_opaque && occupancy_of(shade) <= most_free + 1e-12;
        frees_unknown = frees_unknown || (is_free && std::abs(shade * 255 - saved_as_unknown) < 0.5);
        grid.is_free.push_back(is_free);
      }
    });
  } catch (const InputError& failure) {
    throw description.error("image", failure.what());
  }
  if (frees_unknown && mode == "trinary" && !negate) {
    map.warnings.emplace_back(description
                                  .error("free_thresh",
                                         "this makes the grey 205 free, which map_saver writes for unknown cells; set "
                                         "it to 0.196 to keep out of them")
                                  .what());
  }
  const std::int64_t count = corners_in(grid);
  if (count == 0) throw description.error("image", "no cell is free; see negate, free_thresh and mode");
  if (count > max_map_corners) {
    throw description.error("image", fmt::format("its walls have {} corners, and the limit is {}; remove its speckles, "
                                                 "or use larger cells",
                                                 count, max_map_corners));
  }
  return map;
}

std::filesystem::path ros_map_image(const std::filesystem::path& file) { return MapDescription(file).image(); }

}  // namespace riskway
