#include "planner/reference/path_reference.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/reference/leg_corridor.hpp"

namespace riskway {
namespace {

/// A third of what the destination allows, with its heading measured at the ends of the body.
double tolerance_of(const Destination& destination, const Vehicle& vehicle) {
  const double turned = destination.heading ? destination.heading_tolerance * vehicle.length : destination.radius;
  return std::max(std::min(destination.radius, turned) / 3, 0.005 * vehicle.width);
}

}  // namespace

PathReference::PathReference(const Task& task, const DrivingStyle& style, FreeSpaceRoute route,
                             std::span<const Destination> destinations, double last_speed,
                             const Surroundings& surroundings, int via_passed)
    : vehicle_(task.vehicle),
      style_(style),
      route_(std::move(route)),
      radius_(task.goal.radius),
      last_speed_(last_speed),
      via_passed_(via_passed),
      station_(leg_start(vehicle_)) {
  const Path& path = route_.path;
  for (const PathStep& step : path) ways_.push_back((ways_.empty() ? 0 : ways_.back()) + std::abs(step.move.length));
  split_into_legs();
  std::vector<RouteLeg> report;
  for (Leg& leg : legs_) {
    std::vector<Checkpoint> checkpoints;
    checkpoints.reserve(route_.passes.size());
    for (std::size_t k = 0; k < route_.passes.size(); ++k) {
      checkpoints.push_back(
          {leg_start(vehicle_) + ways_[route_.passes[k]] - ways_[leg.first], tolerance_of(destinations[k], vehicle_)});
    }
    const std::span<const PathStep> steps = std::span(path).subspan(leg.first, leg.last - leg.first + 1);
    leg.corridor =
        std::make_shared<const Corridor>(leg_corridor(steps, leg.direction, task, style, surroundings, checkpoints));
    RouteLeg& shown = report.emplace_back(RouteLeg{{}, leg.direction < 0});
    for (const PathStep& step : steps) shown.points.push_back(step.pose.position);
  }
  report_ = std::make_shared<const std::vector<RouteLeg>>(std::move(report));
}

// A turn on the spot lies between two legs. One at the very end is followed by a leg without length.
void PathReference::split_into_legs() {
  const Path& path = route_.path;
  for (std::size_t k = 1; k < path.size(); ++k) {
    const int direction = path[k].move.direction();
    if (direction == 0) continue;
    if (direction != path[k - 1].move.direction()) legs_.push_back({{}, direction, k - 1});
    legs_.back().last = k;
  }
  if (path.back().move.direction() == 0) legs_.push_back({{}, 1, path.size() - 1, path.size() - 1});
}

double PathReference::station_of(std::size_t step) const {
  const Leg& leg = legs_[leg_];
  return step > leg.last ? std::numeric_limits<double>::infinity()
                         : leg_start(vehicle_) + ways_[step] - ways_[leg.first];
}

bool PathReference::is_past_last_destination() const {
  return !route_.passes.empty() && station_ >= station_of(route_.passes.back());
}

void PathReference::advance(const VehicleState& ego) {
  const Eigen::Vector2d axle = rear_axle(vehicle_, ego);
  CorridorPlace<double> place = legs_[leg_].corridor->locate(axle, station_);
  while (leg_ + 1 < legs_.size()) {
    // An ego that has come to rest a little short may have no room to go on.
    const double end = station_of(legs_[leg_].last);
    const bool has_stopped =
        std::abs(ego.speed) < 0.05 * style_.walking_pace && place.station > leg_start(vehicle_) / 2 + end / 2;
    const double near = std::min(legs_[leg_].corridor->tolerance_at(end) / 4, vehicle_.length / 40);
    const bool may_turn = vehicle_.turns_on_the_spot() && std::abs(ego.speed) < style_.walking_pace / 2;
    if (end - place.station > (has_stopped || may_turn ? vehicle_.length / 20 : near)) break;
    place = legs_[++leg_].corridor->locate(axle, leg_start(vehicle_));
  }
  station_ = place.station;
  // A slow ego that is well out of tolerance would only shuffle. A differential drive can mend its heading on the spot.
  const double swing =
      vehicle_.turns_on_the_spot() ? 0 : std::sin(ego.pose.heading - place.heading()) * vehicle_.length / 2;
  const double allowed = 2 * std::max(legs_[leg_].corridor->tolerance_at(station_), 2 * style_.least_gap);
  // A path that could only creep along a wall is outdone as soon as the ego has eased off that.
  const bool has_eased_off = legs_[leg_].corridor->gap_at(station_) < 2 * style_.least_gap &&
                             route_.start_gap < style_.least_gap / 4 && std::abs(place.offset) > 0.6 * style_.least_gap;
  is_lost_ =
      has_eased_off || std::abs(place.offset) > 1.5 * vehicle_.width ||
      (std::abs(ego.speed) < style_.walking_pace / 2 && std::max(std::abs(place.offset), std::abs(swing)) > allowed);
}

void PathReference::find_block(const StandingActors& standing) {
  block_.reset();
  for (std::size_t k = legs_[leg_].first + 1; k < route_.path.size() && !block_; ++k) {
    if (station_of(k) < station_) continue;
    const Pose& axle = route_.path[k].pose;
    const Footprint body{centre_pose(vehicle_, axle.position, axle.heading), vehicle_.footprint()};
    const int owner = standing.outline.nearest(body, style_.least_gap / 2).owner;
    if (owner >= 0) block_ = {k, standing.actors[owner].id};
  }
}

Reference PathReference::update(const Observation& observation, const std::shared_ptr<const StandingActors>& standing) {
  advance(observation.ego);
  if (std::exchange(checked_, standing) != standing) find_block(*standing);
  const Leg& leg = legs_[leg_];
  Reference reference{
      .corridor = leg.corridor, .ego_station = station_, .direction = leg.direction, .route = {.legs = report_}};
  const bool is_leaving = ways_[leg.first] + station_ - leg_start(vehicle_) < 2 * vehicle_.length;
  reference.least_gap = is_leaving ? route_.start_gap : style_.least_gap;
  constexpr double preview = 2;  // s
  reference.look_ahead = std::max(1.5 * vehicle_.length, preview * leg.corridor->speed_at(station_));
  if (leg.first == leg.last && leg.first > 0) reference.heading = route_.path[leg.last].pose.heading;
  const double braking =
      leg.direction > 0 ? style_.stop_braking : std::min(style_.stop_braking, vehicle_.max_acceleration / 2);

  double stop = station_of(leg.last);
  if (leg_ + 1 == legs_.size() && leg.last > leg.first) stop += overrun_for(last_speed_, braking);
  if (block_) {
    stop = std::min(stop, station_of(block_->step) - style_.stopping_gap);
    reference.route = {RouteStatus::blocked, block_->id, report_};
  }
  if (std::isfinite(stop)) reference.stop = stop_at(stop, station_, observation.ego.speed, braking);

  if (route_.passes.empty()) return reference;
  const std::size_t next =
      std::min<std::size_t>(std::max(0, observation.via_passed - via_passed_), route_.passes.size() - 1);
  const double station = station_of(route_.passes[next]);
  is_lost_ = is_lost_ || station_ > station + radius_;
  if (route_.passes[next] + 1 == route_.path.size() && std::isinf(stop)) {
    reference.target = {station + leg.direction * vehicle_.centre_offset()};
  }
  return reference;
}

}  // namespace riskway
