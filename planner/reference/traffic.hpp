#pragma once

// What the predicted actors are to the ego: followers, leads, or someone who crosses.

#include <optional>
#include <span>
#include <vector>

#include "planner/reference/reference.hpp"

namespace riskway {

/// Whether it is a vehicle right behind an ego that goes forward on a road, and faces the same way.
bool is_follower(const Prediction& prediction, const Task& task, const VehicleState& ego);

/// How much of an actor's risk counts. None does for an object that stays within the margin of where it stands, as it
/// is a constraint. So is a vehicle that stands, whose risk fades as the ego slows down, or it could never park beside
/// one. A follower is expected to brake, but the less so, the harder it would have to.
double risk_share(const Prediction& prediction, const Task& task, const PlannerSettings& settings,
                  const VehicleState& ego, const StandingActors& standing = StandingActors());

/// Raises a schedule's speeds to those of a close follower, as quickly as is comfortable. It is far
/// gentler to go with the traffic than to flee from it at the last moment.
void keep_up_with_followers(const Task& task, const VehicleState& ego, std::span<const Prediction> predictions,
                            const Horizon& horizon, Reference& reference);

/// Appends the actors that are ahead now, where their manoeuvres have them at the last node. The reference has those
/// that stand.
void append_moving_leads(const Reference& reference, const Vehicle& vehicle, std::span<const Prediction> predictions,
                         std::vector<Lead>& leads);

/// If the ego is in its lane and someone may be about to cross that ahead, how far the ego's centre may be
/// from the lane's middle.
std::optional<double> lane_room_while_someone_crosses(const Reference& reference, const Task& task,
                                                      const VehicleState& ego, std::span<const Prediction> predictions);

}  // namespace riskway
