#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "planner/model/driving_style.hpp"
#include "planner/route/path.hpp"
#include "planner/route/surroundings.hpp"

namespace riskway {

/// What a path costs, in metres of cruising on a free straight, and whether the body fits along it.
class PathCost {
 public:
  /// The footprint keeps `margin` from the surroundings. All arguments must outlive this.
  PathCost(const Task& driving_task, const DrivingStyle& driving_style, const Surroundings& obstacles, double margin);

  /// Lets a body that starts from `axle` come as close as `gap`, and ever less so over the next few of its lengths. One
  /// that stands close beside a wall swings closer still as it turns away.
  void relax_from(const Pose& axle, double gap) { start_ = {axle.position, std::min(gap, margin_)}; }

  /// Of the move itself, wherever it is made.
  [[nodiscard]] double of(const Move& move) const;
  /// Of the stop or the steering between two moves.
  [[nodiscard]] double between(const Move& earlier, const Move& later) const;
  /// What a metre costs on top at that gap to the surroundings.
  [[nodiscard]] double of_closeness(double gap) const;

  struct Sweep {
    double share = 0;  ///< of the move, that can be driven
    double cost = 0;   ///< of the closeness along that
  };
  /// Drives the true footprint along a move. One that starts inside the margin may not come closer.
  [[nodiscard]] Sweep sweep(const Pose& from, const Move& move, std::span<const Edge> edges) const {
    return sweep(from, gap_at(from, edges), move, edges);
  }
  /// The same where the gap at the start is known.
  [[nodiscard]] Sweep sweep(const Pose& from, double gap, const Move& move, std::span<const Edge> edges) const;
  /// Up to the wanted one.
  [[nodiscard]] double gap_at(const Pose& axle, std::span<const Edge> edges) const;
  /// The edges that matter to moves of up to `length` from there. They last until the next call.
  std::span<const Edge> edges_near(const Pose& from, double length);

  /// Appends a move in short steps, and returns the cost of its closeness; infinity if the body does not fit.
  double extend(Path& path, const Move& move);

  [[nodiscard]] Footprint footprint_at(const Pose& axle) const;
  [[nodiscard]] double margin() const { return margin_; }
  [[nodiscard]] double wanted_gap() const { return wanted_gap_; }
  /// The radius that can be driven at the cruise speed.
  [[nodiscard]] double easy_radius() const { return easy_radius_; }
  /// The longest step of a path.
  [[nodiscard]] double spacing() const { return task.vehicle.width / 3; }

  const Task& task;
  const DrivingStyle& style;
  const Surroundings& surroundings;

 private:
  double margin_;
  std::pair<Eigen::Vector2d, double> start_{Eigen::Vector2d::Zero(), margin_};
  double wanted_gap_;
  double easy_radius_;
  double lever_;  // from the rear axle to the farthest corner
  std::vector<Edge> edges_;
  std::vector<Edge> around_;  // all within a circle
  Eigen::Vector2d around_centre_ = Eigen::Vector2d::Zero();
  double around_radius_ = 0;
};

}  // namespace riskway
