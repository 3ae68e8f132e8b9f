#include "sim/metrics/encroachment.hpp"

#include "riskmap/math/jet.hpp"
#include "sim/metrics/encounter.hpp"

namespace riskway {

void EncroachmentMeter::update(const JudgedMoment& now, double& least) {
  const double span = std::min(least, longest);
  for (std::deque<Trace>* traces : {&own_, &others_}) {
    while (!traces->empty() && traces->front().time < now.time - span) traces->pop_front();
  }
  const auto look_up = [&](const std::deque<Trace>& traces, const Footprint& comer) {
    const double own_reach = comer.shape.reach();
    for (const auto& [time, left] : traces) {
      const double reach = own_reach + left.shape.half_length + left.shape.half_width + left.shape.radius;
      if ((left.pose.position - comer.pose.position).squaredNorm() <= square(reach) &&
          std::abs(std::sin(left.pose.heading - comer.pose.heading)) > std::sin(30 * degree) &&
          clearance(left, comer) == 0)
        least = std::min(least, now.time - time);
    }
  };
  const Footprint& ego = now.ego.footprint;
  const double ego_reach = ego.shape.reach() + span * std::max(ground_speed(now.ego), now.task.cruise_speed);
  own_.push_back({now.time, ego});
  for (const ObservedActor& actor : now.actors) {
    const Footprint& other = actor.footprint;
    if ((other.pose.position - ego.pose.position).norm() > ego_reach + other.shape.reach() ||
        velocity_of(actor).norm() < judged_standstill)
      continue;
    look_up(own_, other);
    others_.push_back({now.time, other});
  }
  look_up(others_, ego);
}

}  // namespace riskway
