#include "planner/pipeline/run_account.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "planner/model/harm.hpp"
#include "planner/ocp/hidden_users.hpp"
#include "planner/search/braking.hpp"

namespace riskway {
namespace {

RunRisk total_of(std::span<const InevitableContact> contacts) {
  RunRisk total;
  for (const InevitableContact& contact : contacts) {
    const double untouched = 1 - total.probability;  // the first contact ends the run
    total.probability += untouched * std::min(1.0, contact.probability);
    total.harm += untouched * contact.harm;
  }
  return total;
}

RunRisk as_reported(const RunRisk& sum) {
  const double probability = std::max(0.0, sum.probability);
  return {probability, std::clamp(sum.harm, 0.0, probability), std::clamp(sum.at_rest, 0.0, probability)};
}

/// The ego meets someone hidden while it brakes, on average at half the square of its speed.
RunRisk hidden_risk(const HiddenUsers& hidden, const Plan& plan, const Vehicle& vehicle, double period) {
  const double contacts = hidden.inevitable_contacts(plan, period);
  VehicleState braking = plan.states.front();
  braking.speed /= std::numbers::sqrt2;
  const CrashBody person{Protection::unprotected, usual_mass(ActorType::pedestrian, {})};
  return {contacts, contacts * injury_risk(crash_body_of(vehicle, braking), person)};
}

}  // namespace

// Each lasts until the ego could have stopped. Those that work most often come first, as the rest are then not counted.
std::vector<Plan> RunAccount::escapes_after(const Plan& plan) const {
  const VehicleState& ego = plan.states.front();
  const double top_speed = ego.ground_speed() + vehicle_.max_acceleration * period_;
  const int count = static_cast<int>(std::ceil(std::max(top_speed / vehicle_.max_braking, least_time_) / period_));
  const Horizon horizon{count * period_, count};
  const Plan first = continued(plan, 0, vehicle_, ego, {period_, 1});
  const Plan going_on = continued(plan, period_, vehicle_, first.states.back(), horizon);
  std::vector<Plan> escapes{braking_along(going_on, vehicle_, horizon, vehicle_.max_braking), going_on};
  const auto hold = [&](double acceleration, double side) {
    escapes.push_back(roll_out(vehicle_, first.states.back(), horizon, [&](int node, const VehicleState& state) {
      const double turn = (side * vehicle_.steering_limit_at(std::abs(state.speed)) - state.steering) / period_;
      const bool steers = side != 0 && !vehicle_.moves_sideways();
      return Control{acceleration, steers ? turn : going_on.controls[node].steering_rate,
                     side * vehicle_.max_acceleration};
    }));
  };
  hold(vehicle_.max_acceleration, 0);
  for (const double side : {1.0, -1.0}) hold(0, side);
  if (vehicle_.max_reverse_speed > 0) hold(-vehicle_.max_braking, 0);
  for (Plan& escape : escapes) {
    escape.states.insert(escape.states.begin(), ego);
    escape.controls.insert(escape.controls.begin(), first.controls.front());
  }
  return escapes;
}

RunRisk RunAccount::charged(const Plan& plan, std::span<const Plan> escapes, const Outlook& outlook) const {
  const VehicleState& ego = plan.states.front();
  const double elapsed = outlook.time - time_;
  std::vector<Plan> earlier;
  for (const Plan& escape : escapes_) {
    if (const auto left = static_cast<int>(std::ssize(escape.controls) - std::lround(elapsed / period_)); left > 0)
      earlier.push_back(continued(escape, elapsed, vehicle_, ego, {left * period_, left}));
  }
  // Nothing has been charged for someone new, unless they were expected out of sight.
  std::vector<InevitableContact> paid = outlook.inevitable(earlier);
  std::erase_if(paid, [&](const InevitableContact& contact) {
    if (contact.with == nullptr || std::ranges::binary_search(known_, contact.with->actor_id)) return false;
    const auto actor = std::ranges::find(outlook.actors, contact.with->actor_id, &ObservedActor::id);
    return outlook.hidden == nullptr || actor == outlook.actors.end() || actor->type != ActorType::pedestrian ||
           !outlook.hidden->was_hidden(actor->footprint.pose.position);
  });
  const RunRisk before = total_of(paid);
  const RunRisk now = total_of(outlook.inevitable(escapes));
  const RunRisk hidden = outlook.hidden != nullptr ? hidden_risk(*outlook.hidden, plan, vehicle_, period_) : RunRisk();
  const double charge = now.probability - before.probability + hidden.probability;
  const bool stands = std::max(ego.ground_speed(), escapes.front().states[1].ground_speed()) < standstill;
  return {sum_.probability + charge, sum_.harm + now.harm - before.harm + hidden.harm,
          sum_.at_rest + (stands ? charge : 0)};
}

RunRisk RunAccount::with(const Plan& plan, const Outlook& outlook) const {
  return as_reported(charged(plan, escapes_after(plan), outlook));
}

RunRisk RunAccount::commit(const Plan& plan, const Outlook& outlook, std::span<const Prediction> predictions) {
  std::vector<Plan> escapes = escapes_after(plan);
  sum_ = charged(plan, escapes, outlook);
  time_ = outlook.time;
  escapes_ = std::move(escapes);
  known_.clear();
  for (const Prediction& prediction : predictions) known_.push_back(prediction.actor_id);
  std::ranges::sort(known_);
  return as_reported(sum_);
}

}  // namespace riskway
