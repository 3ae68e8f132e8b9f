#include "sim/scenario/actor.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

/// Times this close are the same time (s).
constexpr double time_tolerance = 1e-7;
/// A track's velocity is its mean over this much of the past (s): short enough to see a turn, long enough for jitter.
constexpr double velocity_window = 0.2;

TrackPoint point_at(const Track& track, double time) {
  const auto after = std::ranges::upper_bound(track, time + time_tolerance, {}, &TrackPoint::time);
  if (after == track.begin()) return *after;
  TrackPoint point = *(after - 1);
  if (after == track.end() || after->is_jump || time < point.time + time_tolerance) return point;
  const double share = (time - point.time) / (after->time - point.time);
  point.position += share * (after->position - point.position);
  const TrackPoint& next = *after;
  if (point.heading && next.heading)
    point.heading = *point.heading + share * wrap_angle(*next.heading - *point.heading);
  point.speed = point.speed && next.speed ? std::optional(std::lerp(*point.speed, *next.speed, share)) : std::nullopt;
  return point;
}

/// How much of the velocity window lies after the track's start and its last jump.
double steady_past(const Track& track, double time) {
  auto point = std::ranges::upper_bound(track, time + time_tolerance, {}, &TrackPoint::time);
  while (point != track.begin()) {
    --point;
    if (point->time <= time - velocity_window || point->is_jump) break;
  }
  return std::min(velocity_window, time - point->time);
}

}  // namespace

bool is_member_of(const std::string& group, std::string_view id) {
  return id.starts_with(group + "-") && id.size() > group.size() + 1 &&
         id.find_first_not_of("0123456789", group.size() + 1) == std::string_view::npos;
}

Shape actor_shape(ActorType type, std::optional<double> length, std::optional<double> width) {
  constexpr std::array<std::array<double, 2>, 7> sizes{
      {{4.5, 1.8}, {10, 2.5}, {1.8, 0.6}, {0.5, 0.5}, {1, 1}, {12, 2.55}, {2.2, 0.8}}};
  const auto [usual_length, usual_width] = sizes.at(static_cast<std::size_t>(type));
  if (type == ActorType::pedestrian && (!length || !width || *length == *width)) {
    return Shape::circle(width.value_or(length.value_or(usual_width)) / 2);
  }
  return Shape::box(length.value_or(usual_length), width.value_or(usual_width));
}

std::optional<ObservedActor> actor_at(const Actor& actor, double time) {
  if (const auto* steady = std::get_if<ConstantVelocity>(&actor.motion)) {
    const Pose pose{steady->start.to_world({steady->speed * time, 0}), steady->start.heading};
    return ObservedActor{actor.id, actor.type, {pose, actor.shape}, steady->speed};
  }
  const auto& track = std::get<Track>(actor.motion);
  if (time < track.front().time - time_tolerance || time > track.back().time + time_tolerance) return std::nullopt;
  const TrackPoint point = point_at(track, time);
  const double past = steady_past(track, time);
  const bool has_past = past >= time_tolerance;
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
  if (has_past) velocity = (point.position - point_at(track, time - past).position) / past;
  const Pose pose{point.position, point.heading.value_or(std::atan2(velocity.y(), velocity.x()))};
  const double moved = velocity.dot(unit_vector(pose.heading));
  // Some files state speeds that their positions belie.
  const bool is_credible = point.speed && (!has_past || std::abs(*point.speed - moved) < 1.5 + 0.1 * std::abs(moved));
  return ObservedActor{actor.id,
                       actor.type,
                       {pose, point.shape.value_or(actor.shape)},
                       is_credible ? point.speed.value_or(moved) : moved,
                       has_past || is_credible,
                       0,
                       point.heading ? cross(unit_vector(pose.heading), velocity) : 0};
}

void head_along_moves(Track& track, double lag) {
  std::optional<double> heading = track.front().heading;
  Eigen::Vector2d trailing = track.front().position;
  for (std::size_t k = 1; k < track.size(); ++k) {
    const Eigen::Vector2d move = track[k].position - trailing;
    if (move.norm() > lag + 1e-3) {
      heading = std::atan2(move.y(), move.x());
      trailing = track[k].position - lag * move.normalized();
    }
    track[k].heading = heading;
  }
  const auto first = std::ranges::find_if(track, [](const TrackPoint& point) { return point.heading.has_value(); });
  const double first_heading = first != track.end() ? first->heading.value_or(0) : 0;
  for (auto point = track.begin(); point != first; ++point) point->heading = first_heading;
}

double top_speed(const Actor& actor) {
  if (const auto* steady = std::get_if<ConstantVelocity>(&actor.motion)) return std::abs(steady->speed);
  const auto& track = std::get<Track>(actor.motion);
  double top = 0;
  for (std::size_t k = 1; k < track.size(); ++k) {
    if (track[k].is_jump) continue;
    const double turn = std::abs(wrap_angle(track[k].heading.value_or(0) - track[k - 1].heading.value_or(0)));
    const double way = (track[k].position - track[k - 1].position).norm() + turn * actor.shape.reach();
    top = std::max(top, way / (track[k].time - track[k - 1].time));
  }
  return top;
}

}  // namespace riskway
