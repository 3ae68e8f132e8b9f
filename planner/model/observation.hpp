#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "planner/geometry/footprint.hpp"
#include "planner/model/field_of_view.hpp"
#include "planner/model/vehicle.hpp"
#include "riskmap/intensity_map.hpp"
#include "riskmap/math/pmf.hpp"
#include "riskmap/math/shared_density.hpp"

namespace riskway {

enum class ActorType : std::uint8_t { car, truck, bicycle, pedestrian, object, bus, motorcycle };

enum class SignalColour : std::uint8_t { red, yellow, green, off };
inline constexpr std::array<std::string_view, 4> signal_colour_names{"red", "yellow", "green", "off"};

enum class Indicator : std::uint8_t { none, left, right };
inline constexpr std::array<std::string_view, 3> indicator_names{"none", "left", "right"};

/// For a way that leads to the left (positive) or to the right.
inline Indicator indicator_toward(double side) {
  if (side == 0) return Indicator::none;
  return side > 0 ? Indicator::left : Indicator::right;
}

inline constexpr double velocity_memory = 1;      // s
inline constexpr double unsteadiness_memory = 2;  // s

/// Another road user at one time, as far as it can be seen.
struct ObservedActor {
  std::string id;
  ActorType type = ActorType::car;
  Footprint footprint;
  double speed = 0;          ///< m/s along the heading
  bool motion_known = true;  ///< false when it has only just appeared; speed and heading are then 0
  double acceleration = 0;   ///< m/s^2, as estimated from the speeds seen so far
  double side_speed = 0;     ///< m/s to the left of the heading. Only true states have it; the tracker reports 0.
  double unseen_time = 0;    ///< s since it was last detected, for which its velocity has been extrapolated

  // From its past, which the tracker sums up.
  double tracked_time = 0;  ///< s
  /// Its mean velocity over about the last second, less the present one: along the heading, and to the left (m/s).
  Eigen::Vector2d velocity_lag = Eigen::Vector2d::Zero();
  double unsteadiness = 0;  ///< m/s; the root mean square of that over about the last `unsteadiness_memory`
  /// The same as `velocity_lag` for the mean velocity of it and those who move along with it.
  Eigen::Vector2d group_lag = Eigen::Vector2d::Zero();

  Indicator indicator = Indicator::none;
};

inline Eigen::Vector2d velocity_of(const ObservedActor& actor) {
  const Eigen::Vector2d ahead = unit_vector(actor.footprint.pose.heading);
  return actor.speed * ahead + actor.side_speed * turned_left(ahead);
}

inline double ground_speed(const ObservedActor& actor) { return velocity_of(actor).norm(); }

struct Observation {
  double time = 0;  ///< s since the run began
  VehicleState ego;
  std::vector<ObservedActor> actors;    ///< in the order of their ids
  int via_passed = 0;                   ///< how many of the goal's via points the ego has passed
  std::vector<SignalColour> signals{};  ///< for each of the rules' stop lines; `off` where it has none
  /// With a delay, `time` and `ego` are those at which a new control acts. This is then the ego when the actors were
  /// seen.
  std::optional<VehicleState> ego_when_seen{};
  bool may_hide_others = false;  ///< whether more are expected where the ego has no line of sight
  FieldOfView view{};
  std::vector<double> scan{};  ///< a lidar's ranges (m), evenly over the view from right to left
};

/// The nodes on which predictions are made and plans are solved. Node 0 is now.
struct Horizon {
  double duration = 4;  ///< s
  int intervals = 20;

  [[nodiscard]] int nodes() const { return intervals + 1; }
  [[nodiscard]] double step() const { return duration / intervals; }
};

/// One way that an actor may go.
struct SampledFuture {
  double share = 1;         ///< of its manoeuvre's weight
  std::vector<Pose> poses;  ///< one for each node, in the world
};

/// One thing that an actor may do.
struct Manoeuvre {
  std::string name;
  /// A slice with zero edges for each node, at times from now. Its pose is the mean position and heading, or
  /// where the place has bent the samples, their median.
  IntensityMap map;
  /// What each slice was fitted to, in its frame. Empty unless asked for.
  std::vector<Pmf> pmfs;
  /// If there are any, each slice is its entry here, stretched to the slice's window. The slice then needs no
  /// coefficients of its own.
  std::vector<std::shared_ptr<const SharedDensity>> shared{};
  /// If the map was fitted to given samples, these are they, and the audit counts exactly these.
  std::vector<SampledFuture> futures{};

  /// Of a slice, in its own frame.
  [[nodiscard]] Moments local_moments(std::size_t node) const {
    const Spline& density = map.slices.at(node).density;
    return shared.empty() ? density.moments() : shared[node]->moments_of(density);
  }

  /// A slice with coefficients of its own.
  [[nodiscard]] MapSlice whole_slice(std::size_t node) const {
    MapSlice slice = map.slices.at(node);
    if (!shared.empty()) shared[node]->fill_coefficients(slice.density);
    return slice;
  }

  /// Gives each slice coefficients of its own.
  void make_whole() {
    for (std::size_t node = 0; node < shared.size(); ++node) shared[node]->fill_coefficients(map.slices[node].density);
  }
};

/// How far `point_world` is from a window that `pose` places in the world; 0 inside it.
inline double distance_to_window(const Grid& window, const Pose& pose, const Eigen::Vector2d& point_world) {
  const Eigen::Vector2d local = pose.to_local(point_world);
  const Eigen::Vector2d lower(window.x.lower, window.y.lower);
  const Eigen::Vector2d upper(window.x.upper, window.y.upper);
  return (local - local.cwiseMax(lower).cwiseMin(upper)).norm();
}

struct Prediction {
  std::string actor_id;
  Shape shape;
  std::vector<Manoeuvre> manoeuvres;  ///< their weights sum to 1
  ActorType type = ActorType::car;
  bool is_from_motion_model = false;  ///< if so, an audit samples that model afresh; otherwise it samples the maps

  /// There must be a manoeuvre.
  [[nodiscard]] const Manoeuvre& likeliest() const {
    return *std::ranges::max_element(manoeuvres, {}, [](const Manoeuvre& manoeuvre) { return manoeuvre.map.weight; });
  }
};

inline void make_maps_whole(std::span<Prediction> predictions) {
  for (Prediction& prediction : predictions) std::ranges::for_each(prediction.manoeuvres, &Manoeuvre::make_whole);
}

/// Throws std::invalid_argument unless every map has one slice for each node.
inline void check_nodes(std::span<const Prediction> predictions, const Horizon& horizon) {
  for (const Prediction& prediction : predictions) {
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
      if (std::ssize(manoeuvre.map.slices) == horizon.nodes()) continue;
      throw std::invalid_argument("the prediction of '" + prediction.actor_id + "' needs one slice for each node");
    }
  }
}

/// Where a slice's density can be other than 0, in its own frame.
inline Grid window_of(const Spline& density) {
  return {{density.x.lower(), density.x.upper()}, {density.y.lower(), density.y.upper()}};
}

}  // namespace riskway
