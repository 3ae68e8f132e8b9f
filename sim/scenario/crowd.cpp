#include "sim/scenario/crowd.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "planner/base/random.hpp"
#include "planner/geometry/box_index.hpp"

namespace riskway {
namespace {

BoxIndex index_of(std::span<const Footprint> footprints) {
  std::vector<Eigen::AlignedBox2d> boxes;
  for (const auto& [pose, shape] : footprints)
    boxes.emplace_back(pose.position.array() - shape.reach(), pose.position.array() + shape.reach());
  return BoxIndex(boxes);
}

/// The places that others have, and that the crowd's people take one after another.
class TakenPlaces {
 public:
  TakenPlaces(const Crowd& crowd, std::vector<Footprint> others)
      : body_(Shape::circle(crowd.radius + crowd.gap)),
        spacing_(2 * crowd.radius + crowd.gap),
        others_(std::move(others)),
        index_(index_of(others_)) {}

  void take(const Eigen::Vector2d& point) { people_[cell_of(point)].push_back(point); }

  [[nodiscard]] bool is_free(const Eigen::Vector2d& point) const {
    const auto is_near = [&](const Eigen::Vector2d& other) { return (other - point).norm() <= spacing_; };
    const auto [column, row] = cell_of(point);
    for (int k = 0; k < 9; ++k) {
      const auto cell = people_.find({column + k % 3 - 1, row + k / 3 - 1});
      if (cell != people_.end() && std::ranges::any_of(cell->second, is_near)) return false;
    }
    return std::ranges::all_of(index_.near(point, body_.radius),
                               [&](int k) { return clearance({{point, 0}, body_}, others_[k]) > 0; });
  }

 private:
  using Cell = std::pair<std::int64_t, std::int64_t>;
  [[nodiscard]] Cell cell_of(const Eigen::Vector2d& point) const {
    return {std::llround(point.x() / spacing_), std::llround(point.y() / spacing_)};
  }

  Shape body_;  // with the gap
  double spacing_;
  std::vector<Footprint> others_;
  BoxIndex index_;
  std::map<Cell, std::vector<Eigen::Vector2d>> people_;
};

std::vector<Footprint> starts_in(const CrowdSite& site) {
  std::vector<Footprint> starts{site.ego};
  for (const Actor& actor : site.actors) {
    if (const auto there = actor_at(actor, 0); there && actor.present) starts.push_back(there->footprint);
  }
  return starts;
}

/// Where the ego and the actors are known to end up.
std::vector<Footprint> ends_in(const CrowdSite& site) {
  std::vector<Footprint> ends{{{site.ego_goal, 0}, Shape::circle(site.ego.shape.reach())}};
  for (const Actor& actor : site.actors) {
    const auto* motion = std::get_if<ConstantVelocity>(&actor.motion);
    if (motion == nullptr || !actor.present) continue;
    if (!actor.behaviour.waypoints.empty()) {
      ends.push_back({{actor.behaviour.waypoints.back(), 0}, Shape::circle(actor.shape.reach())});
    } else if (motion->speed == 0 && actor.behaviour.cruise_speed <= 0) {
      ends.push_back({motion->start, actor.shape});
    }
  }
  return ends;
}

/// Uniform in [-1, 1] along each axis.
Eigen::Vector2d draw_in_square(ShortStream& stream) {
  const double x = draw_uniform(stream);
  return 2 * Eigen::Vector2d(x, draw_uniform(stream)).array() - 1;
}

/// Uniform among the region's points that are accepted.
template <class Accepts>
std::optional<Eigen::Vector2d> draw_in(const Region& region, ShortStream& stream, int tries, const Accepts& accepts) {
  Eigen::AlignedBox2d box(region.position.array() - region.radius, region.position.array() + region.radius);
  if (!region.corners.empty()) box.setEmpty();
  for (const Eigen::Vector2d& corner : region.corners) box.extend(corner);
  for (int k = 0; k < tries; ++k) {
    Eigen::Vector2d point = box.center() + draw_in_square(stream).cwiseProduct(box.sizes() / 2);
    if (region.contains(point) && accepts(point)) return point;
  }
  return std::nullopt;
}

/// Draws the starts and the destinations, by rejection.
class CrowdPlacer {
 public:
  CrowdPlacer(const Crowd& crowd, const CrowdSite& site)
      : crowd_(crowd), site_(site), starts_(crowd, starts_in(site)), ends_(crowd, ends_in(site)) {}

  struct Walk {
    std::optional<Eigen::Vector2d> start;
    std::optional<Eigen::Vector2d> end;
  };

  Walk next(ShortStream& stream) {
    Walk walk = crowd_.layout == CrowdLayout::circle ? across_circle(stream) : between_areas(stream);
    if (walk.start) starts_.take(*walk.start);
    if (walk.end) ends_.take(*walk.end);
    return walk;
  }

 private:
  static constexpr int most_tries = 20'000;

  [[nodiscard]] bool is_off_walls(const Eigen::Vector2d& point) const {
    return !site_.fixed.touched_by({{point, 0}, Shape::circle(crowd_.radius + crowd_.gap)});
  }

  Walk between_areas(ShortStream& stream) const {
    constexpr int tries_for_own_end = 200;
    Walk walk;
    walk.start = draw_in(site_.from, stream, most_tries,
                         [&](const auto& point) { return starts_.is_free(point) && is_off_walls(point); });
    walk.end = draw_in(site_.to, stream, tries_for_own_end,
                       [&](const auto& point) { return ends_.is_free(point) && is_off_walls(point); });
    // People may head for a place that is too small for them all.
    if (!walk.end)
      walk.end = draw_in(site_.to, stream, most_tries, [&](const auto& point) { return is_off_walls(point); });
    return walk;
  }

  /// As in CrowdNav (Chen et al. 2019), nobody starts near another's start or end.
  Walk across_circle(ShortStream& stream) const {
    const auto is_free = [&](const Eigen::Vector2d& point) {
      return starts_.is_free(point) && ends_.is_free(point) && is_off_walls(point);
    };
    const Region& circle = site_.from;
    for (int k = 0; k < most_tries; ++k) {
      Eigen::Vector2d offset = circle.radius * unit_vector(2 * pi * draw_uniform(stream));
      offset += crowd_.scatter * draw_in_square(stream);
      if (is_free(circle.position + offset) && is_free(circle.position - offset))
        return {circle.position + offset, circle.position - offset};
    }
    return {};
  }

  const Crowd& crowd_;
  const CrowdSite& site_;
  TakenPlaces starts_;
  TakenPlaces ends_;
};

}  // namespace

PlacedCrowd place_crowd(const Crowd& crowd, const CrowdSite& site, std::int64_t seed) {
  CrowdPlacer placer(crowd, site);
  PlacedCrowd placed;
  for (int number = 1; number <= crowd.count; ++number) {
    const std::string id = fmt::format("{}-{}", crowd.id, number);
    ShortStream stream(seed, "crowd", id);
    const double pace = 1 + crowd.speed_spread * std::clamp(normal_quantile(draw_uniform(stream)), -2.0, 2.0);
    const auto [start, end] = placer.next(stream);
    placed.lacks_destination = start && !end;
    if (!start || !end) break;
    Behaviour behaviour = crowd.behaviour;
    behaviour.cruise_speed *= pace;
    behaviour.waypoints = {*end};
    const Eigen::Vector2d way = *end - *start;
    const ConstantVelocity motion{{*start, std::atan2(way.y(), way.x())}, pace * crowd.speed};
    placed.people.push_back({id, ActorType::pedestrian, Shape::circle(crowd.radius), motion, std::nullopt, behaviour});
  }
  return placed;
}

}  // namespace riskway
