#include "sim/formats/recording/plausibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

/// Of a recording's median road user (m/s).
struct UsualSpeeds {
  ActorType type;
  double lowest;
  double usual;
  double highest;
};

constexpr std::array usual_speeds{UsualSpeeds{ActorType::pedestrian, 0.25, 1.35, 2.1},
                                  UsualSpeeds{ActorType::bicycle, 0.5, 4, 11},
                                  UsualSpeeds{ActorType::car, 0.6, 12, 55},
                                  UsualSpeeds{ActorType::truck, 0.6, 12, 40},
                                  UsualSpeeds{ActorType::bus, 0.6, 9, 40},
                                  UsualSpeeds{ActorType::motorcycle, 0.6, 12, 60}};

/// Over stretches of four samples, which averages out some jitter.
double mean_speed(const Track& track) {
  constexpr std::size_t stride = 4;
  double way = 0;
  for (std::size_t k = 0; k + 1 < track.size(); k += stride)
    way += (track[std::min(k + stride, track.size() - 1)].position - track[k].position).norm();
  return way > 0 ? way / (track.back().time - track.front().time) : 0;
}

struct Remedy {
  double factor;  // on the speeds
  std::string words;
};

std::string likeliest_remedy(double wanted_factor, double frame_rate, double scale) {
  std::vector<Remedy> remedies;
  for (const auto& [metres, unit] :
       {std::pair(0.3048, "feet"), {0.01, "centimetres"}, {0.001, "millimetres"}, {1.0, "metres"}})
    remedies.push_back({metres / scale, fmt::format("the positions are in {} (recording.scale = {})", unit, metres)});
  std::map<double, std::string> causes{{1e3, "its times are in milliseconds"},
                                       {1e6, "its times are in microseconds"},
                                       {1e9, "its times are in nanoseconds"}};
  for (const double rate : {2.5, 5.0, 10.0, 15.0, 25.0, 30.0, 60.0, 100.0})
    causes[rate] = fmt::format("it has {} frames a second", rate);
  for (const auto& [rate, cause] : causes) {
    remedies.push_back({frame_rate > 0 ? rate / frame_rate : rate,
                        fmt::format("{} (recording.frame_rate = {:.10g}{})", cause, rate,
                                    frame_rate > 0 ? "" : ", with the column's name as recording.columns.frame")});
  }
  const auto misfit = [&](const Remedy& remedy) { return std::abs(std::log(remedy.factor / wanted_factor)); };
  std::string words = std::ranges::min_element(remedies, {}, misfit)->words;
  if (wanted_factor > 0.2) return words;
  return fmt::format("{}, or they are pixels of about {:.2g} m", words, scale * wanted_factor);
}

/// Of the moves at over 2 m/s that have a heading, the share that go neither forward nor backward by `as_angle` of it.
double sideways_share(std::span<const Actor> actors, double (*as_angle)(double)) {
  constexpr double shortest = 0.5;  // m
  double all = 0;
  double sideways = 0;
  for (const Actor& actor : actors) {
    const auto& track = std::get<Track>(actor.motion);
    const TrackPoint* from = &track.front();
    for (const TrackPoint& to : track) {
      const Eigen::Vector2d move = to.position - from->position;
      if (move.norm() < shortest) continue;
      if (to.heading && move.norm() > 2 * (to.time - from->time)) {
        ++all;
        sideways += static_cast<double>(std::abs(cross(unit_vector(as_angle(*to.heading)), move.normalized())) > 0.5);
      }
      from = &to;
    }
  }
  return sideways / std::max(all, 1.0);
}

}  // namespace

std::optional<std::string> mend_headings(std::span<Actor> actors) {
  constexpr double too_many = 0.2;
  const auto from_compass = [](double heading) { return pi / 2 - heading; };
  if (sideways_share(actors, [](double heading) { return heading; }) < too_many) return std::nullopt;
  const bool is_compass = sideways_share(actors, from_compass) < too_many / 2;
  for (Actor& actor : actors) {
    auto& track = std::get<Track>(actor.motion);
    for (TrackPoint& point : track) {
      point.speed.reset();
      point.heading = is_compass && point.heading ? std::optional(from_compass(*point.heading)) : std::nullopt;
    }
    if (!is_compass && !actor.shape.is_circle()) head_along_moves(track, actor.shape.length() / 4);
  }
  return is_compass ? "its headings fit its moves only as a compass's, clockwise from y, so they are read as such"
                    : "its headings do not fit its moves, so they are taken from those; they should count "
                      "anticlockwise from x";
}

std::optional<std::string> belied_speeds(std::span<const Actor> actors) {
  std::vector<double> ratios;
  for (const Actor& actor : actors) {
    const auto& track = std::get<Track>(actor.motion);
    double stated = 0;
    for (const TrackPoint& point : track)
      stated += std::abs(point.speed.value_or(0)) / static_cast<double>(track.size());
    // The jitter of one who stands is no move.
    const bool gets_away = (track.back().position - track.front().position).norm() > actor.shape.length();
    if (const double moved = mean_speed(track); stated > 0 && moved > 0.5 && gets_away)
      ratios.push_back(stated / moved);
  }
  const double ratio = percentile(ratios, 0.5);
  if (ratios.empty() || std::abs(std::log(ratio)) < std::log(1.5)) return std::nullopt;
  const bool is_kph = std::abs(ratio - 3.6) < 0.4;
  return fmt::format(
      "its speeds are {:.2g} times those of its positions; {}", ratio,
      is_kph ? "they seem to be in km/h, and must be in m/s" : "check their unit, the scale and the frame rate");
}

std::optional<std::string> implausible_speeds(std::span<const Actor> actors, double frame_rate, double scale) {
  for (const auto& [type, lowest, usual, highest] : usual_speeds) {
    std::vector<double> speeds;
    for (const Actor& actor : actors) {
      const double speed = actor.type == type ? mean_speed(std::get<Track>(actor.motion)) : 0;
      if (speed > 0) speeds.push_back(speed);
    }
    // Many may stand, so only the fastest show that all are too slow.
    const double median = percentile(speeds, 0.5);
    if (speeds.empty() || (median <= highest && percentile(speeds, 0.95) >= lowest)) continue;
    return fmt::format(
        "its road users of the type {} move at a median of {:.3g} m/s, where about {:g} is usual; perhaps {}",
        name_of(type), median, usual, likeliest_remedy(usual / median, frame_rate, scale));
  }
  return std::nullopt;
}

}  // namespace riskway
