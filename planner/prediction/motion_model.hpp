#pragma once

#include <string_view>
#include <vector>

#include "planner/model/observation.hpp"
#include "planner/prediction/barriers.hpp"
#include "planner/prediction/course.hpp"
#include "planner/prediction/place.hpp"
#include "planner/prediction/settings.hpp"

namespace riskway {

/// A change of velocity that begins at a random time.
struct Departure {
  static constexpr double spread = 0.25;  ///< of its size, as a share

  Eigen::Vector2d velocity;  ///< m/s that it adds
  double latest = 0;         ///< s; its start is uniform up to then
  double duration = 0;       ///< s for which it lasts at its usual size

  /// The seconds at its usual size that it has come to by `time`, for a uniform and a standard normal draw.
  template <class Values>
  [[nodiscard]] Values progress(double time, const Values& uniform, const Values& normal) const {
    using Real = Values::Scalar;
    const auto since = (static_cast<Real>(time) - static_cast<Real>(latest) * uniform).max(0);
    return (since * (1 + static_cast<Real>(spread) * normal).max(0)).min(static_cast<Real>(duration));
  }
};

/// One manoeuvre of one actor, in the actor's frame: it starts at the origin, heading along x.
struct ManoeuvreModel {
  std::string_view name;
  double weight = 1;
  double speed = 0;
  double acceleration = 0;
  double curvature = 0;                                   ///< 1/m
  MotionModel noise;                                      ///< scaled for this actor and manoeuvre
  Course course{};                                        ///< if it has legs, x runs along it and y across
  double stop = std::numeric_limits<double>::infinity();  ///< the x at which it stands at the latest
  double drift = 0;                                       ///< m/s to the left, at the start
  std::optional<Departure> departure{};
  Bounds bounds{};

  /// Where a pose in this frame is in the world, for an actor that was at `start`.
  [[nodiscard]] Pose placed(const Pose& local, const Pose& start, const Lanes& lanes) const;
  /// The curvature of the frame at `x`.
  [[nodiscard]] double bend_at(double x, const Lanes& lanes) const;

  /// A distance that the actor will not exceed in `duration`, with noises of up to five standard deviations.
  [[nodiscard]] double farthest_travel(double duration) const;
};

/// An actor that is being missed, as it was last seen. Its future is predicted from there, over so much more time.
ObservedActor as_last_seen(ObservedActor actor);

/// The ways that the map leaves an actor, the likeliest first, and where it is expected to stop on each.
struct Ways {
  std::vector<Course> courses;
  std::array<ExpectedStop, max_courses> stops{};
  bool has_lanes = false;      ///< for this type of actor, even if it is in none
  bool is_off_street = false;  ///< of a type that follows lanes
  double duration = 0;         ///< s that they cover
  const Outline* walls = nullptr;
  std::optional<Kerb> kerb;
  std::optional<PassingLane> passing_lane;

  void find(const MotionModel& model, const ObservedActor& actor, const Place& place, double seconds);
};

/// Replaces `manoeuvres` with those that have weight in the next `duration` seconds. An actor that stands can only keep
/// on or be erratic. One in a lane may keep on along any of its courses, and does all else along the likeliest. Where a
/// rule makes it wait, most of that course's weight goes to stopping. The erratic may also step off a kerb, wait at
/// it, or cut in.
void list_manoeuvres(const MotionModel& model, const ObservedActor& actor, const Place& place, double duration,
                     std::vector<ManoeuvreModel>& manoeuvres);
/// The same for ways that are known.
void list_manoeuvres(const MotionModel& model, const ObservedActor& actor, const Ways& ways,
                     std::vector<ManoeuvreModel>& manoeuvres);

}  // namespace riskway
