#pragma once

// What the readers of a log's header and of its records share. They throw std::invalid_argument or Json::exception.

#include <fmt/format.h>

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <stdexcept>

#include "planner/geometry/obstacles.hpp"
#include "planner/map/map.hpp"
#include "planner/model/observation.hpp"
#include "riskmap/math/geometry.hpp"
#include "sim/base/json.hpp"

namespace riskway {

inline void require(bool condition, const std::string& otherwise) {
  if (!condition) throw std::invalid_argument(otherwise);
}

/// The value of an enumeration, by its name.
template <class Enum>
Enum value_named(const Json& name, std::span<const std::string_view> names, std::string_view what) {
  const auto found = std::ranges::find(names, name.get<std::string>());
  require(found != names.end(), fmt::format("{} is unknown", what));
  return static_cast<Enum>(found - names.begin());
}

/// An empty list if the key is absent.
inline const Json& list_at(const Json& object, const char* key) {
  static const Json none = Json::array();
  return object.contains(key) ? object.at(key) : none;
}

inline Eigen::Vector2d point_from(const Json& row, std::size_t first = 0) {
  return {row.at(first).get<double>(), row.at(first + 1).get<double>()};
}
inline Pose pose_from(const Json& row, std::size_t first = 0) { return {point_from(row, first), row.at(first + 2)}; }

inline std::vector<Eigen::Vector2d> points_from(const Json& rows) {
  std::vector<Eigen::Vector2d> points;
  for (const Json& row : rows) points.push_back(point_from(row));
  return points;
}

inline std::string value_text(const Json& value) {
  if (value.is_null()) return "none";
  if (value.is_number_float()) return fmt::format("{:.5g}", value.get<double>());
  return value.is_string() ? value.get<std::string>() : value.dump();
}

/// Calls `visit(dotted key, value)` for each value in an object and in the objects directly in it.
template <class Visit>
void visit_dotted(const Json& object, const Visit& visit) {
  for (const auto& entry : object.items()) {
    const Json& value = entry.value();
    if (value.is_object() && !value.contains("above") && !value.contains("below")) {
      for (const auto& inner : value.items()) visit(entry.key() + "." + inner.key(), inner.value());
    } else {
      visit(entry.key(), value);
    }
  }
}

FixedObstacles fixed_obstacles_from(const Json& scenario);
std::shared_ptr<const Map> map_from(const Json& scenario);
/// Null if the object has no `area`.
std::shared_ptr<const Area> area_in(const Json& json);
std::vector<SignalColour> signals_from(const Json& record);

class RunLog;
void read_header(const Json& header, RunLog& log);

}  // namespace riskway
