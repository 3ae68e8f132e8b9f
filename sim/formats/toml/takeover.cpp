#include "sim/formats/toml/takeover.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {
namespace {

/// A value where a table belongs is left for the reader to refuse.
template <class Value>
void fill_in(toml::table& table, std::string_view key, Value&& value) {
  const std::size_t dot = key.find('.');
  if (dot == std::string_view::npos) {
    table.insert(key, std::forward<Value>(value));
  } else if (toml::table* inner = table.emplace<toml::table>(key.substr(0, dot)).first->second.as_table()) {
    fill_in(*inner, key.substr(dot + 1), std::forward<Value>(value));
  }
}

toml::array point_array(const Eigen::Vector2d& point) { return toml::array{point.x(), point.y()}; }

/// Its mean velocity over the second after `time`, or over what is left of its track.
Eigen::Vector2d velocity_after(const Actor& actor, double time) {
  const double end = std::get<Track>(actor.motion).back().time;
  const auto place = [&](double at) { return actor_at(actor, at).value_or(ObservedActor()).footprint.pose.position; };
  const double until = std::min(time + 1, end);
  return (place(until) - place(time)) / (until - time);
}

double top_cruise_speed(const Actor& actor) {
  const double end = std::get<Track>(actor.motion).back().time;
  double top = velocity_after(actor, 0).norm();
  for (const TrackPoint& point : std::get<Track>(actor.motion)) {
    if (point.time > 0 && point.time < end - 1) top = std::max(top, velocity_after(actor, point.time).norm());
  }
  return top;
}

/// With points at least `spacing` apart, which leaves out the jitter while it stands.
toml::array path_of(const Track& track, Eigen::Vector2d last, double spacing) {
  toml::array path;
  path.push_back(point_array(last));
  for (const TrackPoint& point : track) {
    if (point.time < 0 ||
        std::min((point.position - last).norm(), (point.position - track.back().position).norm()) < spacing)
      continue;
    last = point.position;
    path.push_back(point_array(last));
  }
  path.push_back(point_array(track.back().position));
  return path;
}

}  // namespace

void take_place_of(const Actor& recorded, toml::table& document) {
  constexpr double room_beside = 1.6;  // m
  const auto& track = std::get<Track>(recorded.motion);
  const ObservedActor start = actor_at(recorded, 0).value_or(ObservedActor());
  const Pose& pose = start.footprint.pose;
  const double length = recorded.shape.length();
  const double radius = std::max(0.5, length / 3);
  if (!document.at_path("goal.position") && (track.back().position - pose.position).norm() <= radius) {
    throw error_at(
        *document.at_path("recording.ego").node(), "recording.ego",
        fmt::format("{} ends where it starts; choose another, or give goal.position", quoted_input(recorded.id)));
  }
  const Eigen::Vector2d velocity = velocity_after(recorded, 0);
  const double speed = std::max(0.0, start.motion_known ? start.speed : velocity.norm());
  const double cruise_speed = std::max({top_cruise_speed(recorded), speed, 0.1});
  const bool has_heading = track.front().heading || start.motion_known;
  fill_in(document, "duration", std::min(1.5 * track.back().time + 3, 86'400.0));
  fill_in(document, "ego.position", point_array(pose.position));
  fill_in(document, "ego.heading_deg",
          wrap_angle(has_heading ? pose.heading : std::atan2(velocity.y(), velocity.x())) / degree);
  fill_in(document, "ego.speed", std::min(speed, document.at_path("ego.vehicle.max_speed").value_or(speed)));
  fill_in(document, "ego.cruise_speed", cruise_speed);
  fill_in(document, "goal.position", point_array(track.back().position));
  fill_in(document, "goal.radius", radius);

  const bool walks = recorded.type == ActorType::pedestrian;
  if (walks && !document.at_path("ego.vehicle.length")) fill_in(document, "ego.vehicle.drive", "differential");
  fill_in(document, "ego.vehicle.length", length);
  fill_in(document, "ego.vehicle.width", recorded.shape.width());
  fill_in(document, "ego.vehicle.max_speed", std::max(1.15 * cruise_speed, walks ? 0 : Vehicle().max_speed));
  const std::array own_ground{"road", "lane", "map", "opendrive", "lanelet2"};
  if (walks || std::ranges::any_of(own_ground, [&](const char* key) { return document.contains(key); })) return;
  fill_in(document, "road.centerline", path_of(track, pose.position, std::max(2.0, cruise_speed / 2)));
  for (const char* side : {"road.left", "road.right"})
    fill_in(document, side, recorded.shape.width() / 2 + room_beside);
}

}  // namespace riskway
