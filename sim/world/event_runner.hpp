#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "sim/expression/expression.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/world/signals.hpp"
#include "sim/world/simulated_actor.hpp"

namespace riskway {

/// Watches a scenario's events, and starts their actions.
class EventRunner {
 public:
  /// The events and the regions must outlive this.
  EventRunner(std::span<const Event> events, std::span<const Region> regions);

  /// Works out every condition and value on the present state, and only then acts, in the events' order.
  /// `actors` are in the order of their ids. Returns whether anything happened. Throws InputError if a value is not
  /// usable.
  bool update(double time, const WorldState& world_state, std::span<SimulatedActor> actors, Signals& signals);

  /// Counts an event as having happened.
  void note(const Happening& happening);

  [[nodiscard]] const std::vector<Happening>& happenings() const { return happenings_; }

 private:
  struct Watch {
    const Event* event;
    Evaluator condition;
    std::optional<double> due;
    bool has_happened = false;
  };

  [[nodiscard]] double answer(const Query& query, double time, const WorldState& world_state) const;

  std::map<std::string_view, const Region*> regions_;
  std::set<std::string> happened_;
  std::vector<Watch> watches_;
  std::vector<Happening> happenings_;
};

}  // namespace riskway
