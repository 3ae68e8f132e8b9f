#include "sim/occupancy/map_file.hpp"

#include <fmt/format.h>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"
#include "sim/occupancy/json.hpp"

namespace riskway {
namespace {

constexpr std::string_view map_kind = "riskway maps";
constexpr int max_map_megabytes = 1000;

/// A value in the document, and its name for messages.
struct JsonEntry {
  const Json& value;
  std::string name;

  [[nodiscard]] InputError error(std::string_view problem) const {
    return InputError{fmt::format("{} {}", name, problem)};
  }

  [[nodiscard]] JsonEntry operator[](const std::string& key) const {
    const std::string full_name = name.empty() ? key : name + "." + key;
    if (!value.contains(key)) throw InputError(full_name + " is missing");
    return {value.at(key), full_name};
  }

  /// Any number but 0 of them if `count` is 0.
  [[nodiscard]] std::vector<JsonEntry> items(std::size_t count = 0) const {
    if (!value.is_array() || value.empty() || (count > 0 && value.size() != count)) {
      throw error(count > 0 ? fmt::format("must be a list of {}", count) : "must be a list that is not empty");
    }
    std::vector<JsonEntry> entries;
    for (const Json& item : value) entries.push_back({item, fmt::format("{}[{}]", name, entries.size())});
    return entries;
  }

  [[nodiscard]] double number(double lowest = -max_coordinate, double highest = max_coordinate) const {
    if (!value.is_number() || value < lowest || value > highest) {
      throw error(fmt::format("must be a number from {:g} to {:g}", lowest, highest));
    }
    return value;
  }

  [[nodiscard]] int whole_number(int lowest, int highest) const {
    const double result = number(lowest, highest);
    if (result != std::round(result)) throw error("must be a whole number");
    return static_cast<int>(result);
  }
};

SplineBasis basis_in(const JsonEntry& slice, int axis) {
  const std::vector<JsonEntry> window = slice["window"].items(4);
  const double lower = window[2 * axis].number();
  return {lower, window[2 * axis + 1].number(lower + 1e-7), slice["knots"].items(2)[axis].whole_number(2, 100'000),
          slice["degree"].items(2)[axis].whole_number(2, 3)};
}

MapSlice slice_in(const JsonEntry& entry) {
  const std::vector<JsonEntry> pose = entry["pose"].items(3);
  MapSlice slice{entry["t"].number(-1e12, 1e12),
                 {{pose[0].number(), pose[1].number()}, pose[2].number()},
                 {basis_in(entry, 0), basis_in(entry, 1), {}}};
  std::vector<double> values;
  for (const JsonEntry& row : entry["coefficients"].items(slice.density.x.size())) {
    for (const JsonEntry& coefficient : row.items(slice.density.y.size()))
      values.push_back(coefficient.number(0, 1e30));
  }
  slice.density.coefficients =
      Eigen::Map<Eigen::MatrixXd>(values.data(), slice.density.y.size(), slice.density.x.size()).transpose();
  return slice;
}

std::vector<IntensityMap> maps_in(const Json& document) {
  if (!document.contains("kind") || document["kind"] != map_kind) {
    throw InputError("these are not saved maps; make them with riskway fit --out");
  }
  const JsonEntry root{document, ""};
  if (const int format = root["format"].whole_number(1, 1'000'000); format > map_format) {
    throw InputError(fmt::format("this version of riskway reads formats up to {}, not {}", map_format, format));
  }
  std::vector<IntensityMap> maps;
  for (const JsonEntry& entry : root["maps"].items()) {
    IntensityMap& map = maps.emplace_back(IntensityMap{entry["weight"].number(0, 1), {}});
    for (const JsonEntry& slice : entry["slices"].items()) {
      map.slices.push_back(slice_in(slice));
      if (map.slices.size() > 1 && map.slices.back().time <= map.slices.rbegin()[1].time) {
        throw slice["t"].error("must be later than the slice before");
      }
    }
  }
  return maps;
}

}  // namespace

void check_map_file_replaceable(const std::filesystem::path& file) {
  if (!is_replaceable(file, fmt::format(R"({{"kind":"{}")", map_kind))) {
    throw InputError(
        fmt::format("{} is not a file of saved maps, and would be lost; choose another name", file.string()));
  }
}

void write_map_file(const std::filesystem::path& file, std::span<const IntensityMap> maps) {
  check_map_file_replaceable(file);
  Json document{{"kind", map_kind}, {"format", map_format}};
  for (const IntensityMap& map : maps) {
    Json slices = Json::array();
    for (const auto& [time, pose, density] : map.slices) {
      slices.push_back({{"t", time}, {"pose", {pose.position.x(), pose.position.y(), pose.heading}}});
      slices.back().update(spline_json(density));
    }
    document["maps"].push_back({{"weight", map.weight}, {"slices", slices}});
  }
  if (file.has_parent_path()) make_folder(file.parent_path());
  write_file(file, json_text(document) + "\n");
}

std::vector<IntensityMap> read_map_file(const std::filesystem::path& file) {
  const std::string text = read_text_file(file, max_map_megabytes);
  try {
    // Deeper nesting than the format has could exhaust the stack when it is copied.
    return maps_in(Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      if (depth > 16) throw InputError("the lists are nested too deeply for saved maps");
      return true;
    }));
  } catch (const Json::exception& error) {
    const std::string_view reason = error.what();  // "[json.exception.NAME] REASON"
    throw InputError(fmt::format("{}: saved maps are JSON, as riskway fit --out writes it:{}", file.string(),
                                 reason.substr(reason.find(']') + 1, 200)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
}

}  // namespace riskway
