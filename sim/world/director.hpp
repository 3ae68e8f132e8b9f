#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sim/evaluation/summary.hpp"
#include "sim/world/mover.hpp"

namespace riskway {

/// Watches a scenario's events, and starts their actions.
class Director {
 public:
  /// The scenario must outlive this.
  explicit Director(const Scenario& scenario);

  /// Works out every condition and value from `everyone` as they are, and only then acts, in the events' order.
  /// Returns whether anything happened. Throws InputError if a value is not usable.
  bool direct(double time, std::span<const ObservedActor> everyone, std::span<Mover> movers);

  [[nodiscard]] const std::vector<Happening>& happenings() const { return happenings_; }

 private:
  struct Watch {
    const Event* event;
    Evaluator condition;
    std::optional<double> due;
    bool has_happened = false;
  };

  [[nodiscard]] double answer(const Query& query, double time, std::span<const ObservedActor> everyone) const;

  const Scenario& scenario_;
  std::vector<Watch> watches_;
  std::vector<Happening> happenings_;
};

}  // namespace riskway
