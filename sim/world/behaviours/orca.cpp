#include <algorithm>
#include <cmath>

#include "planner/base/random.hpp"
#include "sim/world/behaviours/behaviours.hpp"
#include "sim/world/behaviours/velocity_obstacle.hpp"
#include "sim/world/behaviours/wayfinder.hpp"

namespace riskway {
namespace {

Eigen::Vector2d velocity_ahead(const ObservedActor& actor) {
  return actor.speed * unit_vector(actor.footprint.pose.heading);
}

/// The nearest come first. A long vehicle is as near as its side.
std::vector<const ObservedActor*> orca_neighbours(const StepContext& context) {
  const OrcaSettings& orca = context.behaviour.orca;
  const WorldState& world = context.world_state;
  std::vector<std::pair<double, const ObservedActor*>> near;
  for (const ObservedActor* other : world.round(context.self, orca.neighbour_distance + world.largest_reach())) {
    const auto& [pose, shape] = other->footprint;
    Eigen::Vector2d way = context.self.footprint.pose.position - pose.position;
    if (!shape.is_circle())
      way = ((pose.rotation().transpose() * way).cwiseAbs() - Eigen::Vector2d(shape.half_length, shape.half_width))
                .cwiseMax(0);
    if (way.norm() < orca.neighbour_distance) near.emplace_back(way.norm(), other);
  }
  const auto count = std::min<std::ptrdiff_t>(std::ssize(near), orca.neighbours);
  std::ranges::partial_sort(near, near.begin() + count);
  std::vector<const ObservedActor*> neighbours(count);
  std::transform(near.begin(), near.begin() + count, neighbours.begin(), [](const auto& one) { return one.second; });
  return neighbours;
}

/// One for each neighbour, with all as they will be `lead` seconds from now. If u is the least change of the relative
/// velocity that leaves the velocity obstacle, the walker makes its share of u.
std::vector<HalfPlane> neighbour_planes(const StepContext& context, double lead, double period) {
  const OrcaSettings& orca = context.behaviour.orca;
  const Footprint& own = context.self.footprint;
  const Eigen::Vector2d velocity = velocity_ahead(context.self);
  std::vector<HalfPlane> planes;
  for (const ObservedActor* other : orca_neighbours(context)) {
    const Eigen::Vector2d relative = velocity - velocity_of(*other);
    Footprint body{other->footprint.pose, other->footprint.shape.grown(own.shape.reach() + 2 * orca.margin)};
    body.pose.position -= own.pose.position + lead * relative;
    const HalfPlane outside = outside_velocity_obstacle(body, relative, std::max(orca.horizon, period), period);
    double share = other->id == ego_id ? orca.ego_share : 1;
    if (context.world_state.reciprocates(*other)) share = 0.5;
    planes.push_back({outside.normal, outside.normal.dot(velocity) + share * outside.violation(relative)});
  }
  return planes;
}

/// The paper's walkers can block each other for good. So one who is held up for longer than its patience turns aside,
/// further and further, until the straight way is about free. If it still cannot move, it tries the other side.
class Impatience {
 public:
  /// Each id has its own rate of turning, or a symmetric jam would only re-form.
  explicit Impatience(std::string_view id) {
    ShortStream stream(0, "impatience", id);
    turn_rate_ = 1 + draw_uniform(stream);
  }

  /// Anticlockwise from the way that it wants to go.
  [[nodiscard]] double turn(double patience) const { return side_ * turn_rate_ * std::max(0.0, held_time_ - patience); }

  /// Both are shares of the speed that it would have alone: the progress without a turn, and the speed with it.
  void update(double progress, double speed, double patience, double elapsed) {
    constexpr double held_share = 0.25;
    constexpr double free_share = 0.7;
    const double longest = patience + 135 * degree / turn_rate_;
    const bool is_held = progress < (held_time_ > patience ? free_share : held_share);
    held_time_ = std::clamp(held_time_ + (is_held ? elapsed : -elapsed), 0.0, longest);
    if (held_time_ < longest || speed >= held_share) return;
    side_ = -side_;
    held_time_ = patience;
  }

 private:
  double turn_rate_;      // rad/s
  double held_time_ = 0;  // s, less those in which it was free
  double side_ = -1;      // 1 is left
};

/// A walker by optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011). At each multiple of
/// its step it takes the permitted velocity that is nearest to the one that it wants, and then holds that.
class OrcaWalker {
 public:
  explicit OrcaWalker(const StartContext& start)
      : walls_(start.environment.fixed, start.self.footprint.shape.reach()),
        wayfinder_(walls_, start.self.footprint.pose.heading),
        impatience_(start.self.id),
        next_decision_(start.time) {}

  ActorState operator()(const StepContext& context);

 private:
  Eigen::Vector2d decide(const StepContext& context, double lead, double period);

  WalkersWalls walls_;
  Wayfinder wayfinder_;
  Impatience impatience_;
  double next_decision_;  // s
};

Eigen::Vector2d OrcaWalker::decide(const StepContext& context, double lead, double period) {
  const Behaviour& behaviour = context.behaviour;
  const OrcaSettings& orca = behaviour.orca;
  const double top_speed = orca.max_speed > 0 ? orca.max_speed : std::max(behaviour.cruise_speed, 1.0);
  const Eigen::Vector2d position = context.self.footprint.pose.position + lead * velocity_ahead(context.self);
  const Eigen::Vector2d wanted =
      wayfinder_.wanted_velocity(context.time, position, behaviour, 1 / std::max(period, 1.0));

  // A wall's tangent is the one nearest to standing still, so that is always permitted.
  const double wall_horizon = std::max(orca.wall_horizon, period);
  std::vector<HalfPlane> walls;
  for (const auto& [away, gap, is_corner] : walls_.round(position, top_speed * wall_horizon))
    walls.push_back({away, -gap / wall_horizon});

  const std::vector<HalfPlane> others = neighbour_planes(context, lead, period);
  const Eigen::Vector2d alone = nearest_permitted(wanted, top_speed, walls, {});
  const Eigen::Vector2d straight = nearest_permitted(wanted, top_speed, walls, others);
  const Pose aside{{0, 0}, impatience_.turn(orca.patience)};
  Eigen::Vector2d velocity =
      aside.heading == 0 ? straight : nearest_permitted(aside.to_world(wanted), top_speed, walls, others);
  // One who is all but there, or whom the walls stop, is content.
  const bool is_content = alone.norm() <= std::min(0.5, behaviour.cruise_speed / 2);
  impatience_.update(is_content ? 1 : straight.dot(alone) / alone.squaredNorm(),
                     is_content ? 1 : velocity.norm() / alone.norm(), orca.patience, period);
  return velocity;
}

ActorState OrcaWalker::operator()(const StepContext& context) {
  constexpr double rounding = 1e-6;
  const Pose& pose = context.self.footprint.pose;
  const Eigen::Vector2d before = velocity_ahead(context.self);
  // A decision may fall within the world's step. Until then, everyone is taken to keep their velocity.
  const double lead = std::max(0.0, next_decision_ - context.time);
  if (lead > context.step - rounding)
    return {
        .pose = {pose.position + context.step * before, pose.heading}, .speed = context.self.speed, .side_speed = 0};

  const double period = std::max(context.behaviour.orca.step, context.step);
  next_decision_ = (std::floor((context.time + lead) / period + rounding) + 1) * period;
  const Eigen::Vector2d after = decide(context, lead, period);
  const Eigen::Vector2d position = pose.position + lead * before + (context.step - lead) * after;
  if (after.norm() < rounding) return {.pose = {position, pose.heading}, .side_speed = 0};
  return {.pose = {position, std::atan2(after.y(), after.x())}, .speed = after.norm(), .side_speed = 0};
}

}  // namespace

Controller start_orca(const StartContext& start) { return OrcaWalker(start); }

}  // namespace riskway
