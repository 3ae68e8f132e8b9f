#pragma once

#include <vector>

#include "planner/behaviour/lane_rollout.hpp"

namespace riskway {

/// Prices how one roll-out treats the others: contacts, short gaps, and the braking that it imposes. A vehicle that
/// finds the ego ahead in its way brakes by the intelligent driver model, after a reaction time.
class Encounters {
 public:
  /// The scene must outlive this.
  explicit Encounters(const LaneScene& scene);

  /// Call it for each step in turn, from 1. `aim` is the offset that the ego steers to.
  void add_step(int index, const FrenetState& ego, double aim, ManoeuvreCosts& costs);

 private:
  static constexpr double usual_time_gap = 1;  // s, of another driver

  /// How far someone has fallen behind their prediction.
  struct Reaction {
    double lag = 0;                    // m
    double speed_loss = 0;             // m/s
    double noticed = 0;                // s for which the ego has been in their way
    double time_gap = usual_time_gap;  // s that they want
    double share = 1;                  // of their braking that counts
    bool has_touched = false;
    double heedless = 0;  // the chance of that, until the contact that it would bring has been counted
  };

  /// Returns the braking that is due, of someone who has the ego `gap` ahead of them.
  static double react(const FrenetBox& box, double gap, double ego_speed, Reaction& reaction);

  /// Where someone is, having braked so far. Adds the harm that it would do if they had not.
  FrenetBox after_reaction(const RoadUser& user, FrenetBox box, const FrenetState& ego, double discount,
                           Reaction& reaction, ManoeuvreCosts& costs) const;
  [[nodiscard]] bool is_in_their_way(const FrenetBox& box, double beside, double aim) const;
  /// Adds the cost of a short gap, and of a first contact.
  void add_closeness(const RoadUser& user, const FrenetBox& box, const FrenetState& ego, double beside, double discount,
                     Reaction& reaction, ManoeuvreCosts& costs) const;
  [[nodiscard]] bool are_abreast(const FrenetState& ego, const FrenetBox& box) const;
  [[nodiscard]] double harm_of(const RoadUser& user, double relative_speed, double discount) const;
  [[nodiscard]] Footprint footprint_at(const FrenetState& ego) const;

  const LaneScene& scene_;
  std::vector<Reaction> reactions_;
};

}  // namespace riskway
