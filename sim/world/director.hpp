#pragma once

#include <map>
#include <optional>
#include <set>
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
  /// The movers are in the order of their ids. Returns whether anything happened. Throws InputError if a value is not
  /// usable.
  bool direct(double time, const Everyone& everyone, std::span<Mover> movers);

  [[nodiscard]] const std::vector<Happening>& happenings() const { return happenings_; }

 private:
  struct Watch {
    const Event* event;
    Evaluator condition;
    std::optional<double> due;
    bool has_happened = false;
  };

  [[nodiscard]] double answer(const Query& query, double time, const Everyone& everyone) const;

  std::map<std::string_view, const Region*> regions_;
  std::set<std::string_view> happened_;
  std::vector<Watch> watches_;
  std::vector<Happening> happenings_;
};

}  // namespace riskway
