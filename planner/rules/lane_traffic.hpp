#pragma once

#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "planner/rules/path_rules.hpp"

namespace riskway {

/// A decision to drive through a junction of a path. Of two that conflict, the one with the lower `order` goes
/// first.
struct Claim {
  std::size_t junction = 0;
  double order = 0;
};

/// What simulated drivers know of each other, as if by eye contact. The ego knows it of nobody.
struct Intent {
  std::shared_ptr<const PathRules> path_rules;  ///< null if nothing is known
  double station = 0;                           ///< of the centre
  std::vector<Claim> claims{};
};

/// A vehicle on its way to a conflict, or in it. Distances are those that it has to drive (m).
struct Approach {
  const ObservedActor* actor = nullptr;
  double entry = 0;  ///< until its front enters; negative once it has
  double exit = 0;   ///< until its rear has left
  bool has_intent = false;
  std::optional<double> claim{};  ///< its order
  bool is_in_junction = false;
  bool cannot_stop = false;  ///< before the junction, with firm braking
  bool is_held = false;      ///< by a signal, or by someone who stands before it
};

/// A vehicle in a lane or on a path.
struct Occupant {
  const ObservedActor* actor = nullptr;
  double station = 0;         ///< of its centre
  bool is_undecided = false;  ///< whether it may yet wait before its next junction
  bool is_merging = false;    ///< if so, it is still in another lane, as far from where the two are one

  [[nodiscard]] double front() const { return station + actor->footprint.shape.length() / 2; }
  [[nodiscard]] double rear() const { return station - actor->footprint.shape.length() / 2; }
};

/// Whether it is about at rest, as far as the rules go.
inline bool is_waiting(const ObservedActor& actor) { return std::abs(actor.speed) < 0.3; }

/// The deceleration that stops within `distance`.
inline double braking_to_stop(double speed, double distance) {
  return std::max(0.0, speed) * speed / (2 * std::max(distance, 1e-3));
}

/// Who is in each lane, comes to each conflict and walks near each crosswalk at one moment. A vehicle without an intent
/// is taken to go every way that is open to it, and that its indicator allows.
class LaneTraffic {
 public:
  /// The arguments must outlive this. There is an intent for each of the first actors.
  LaneTraffic(const Map& map, std::span<const SignalColour> signals, std::span<const ObservedActor> actors,
              std::span<const Intent* const> intents = {});

  [[nodiscard]] const Map& map() const { return *map_; }
  [[nodiscard]] std::span<const SignalColour> signals() const { return signals_; }

  [[nodiscard]] std::span<const Approach> approaches(int conflict) const;
  [[nodiscard]] std::span<const ObservedActor* const> people_near(int crosswalk) const { return people_[crosswalk]; }

  /// The others whose centres are between two stations of a path, in that order.
  [[nodiscard]] std::vector<Occupant> on(const LanePath& path, const Range& stations, const std::string& self) const;

 private:
  /// A way that an actor takes, or may take.
  struct Way {
    const ObservedActor* actor;
    Intent intent;
    bool is_known;
  };
  void add_person(const ObservedActor& actor);
  void add_occupant(const Way& way);
  void add_approaches(const Way& way);

  const Map* map_;
  std::span<const SignalColour> signals_;
  std::vector<std::vector<Occupant>> occupants_;  // of each lane, in the order of their stations
  std::unordered_map<int, std::vector<Approach>> approaches_;
  std::vector<std::vector<const ObservedActor*>> people_;
};

}  // namespace riskway
