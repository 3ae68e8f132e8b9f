#pragma once

#include <chrono>

#include "sim/scenario/scenario.hpp"

namespace riskway {

/// One line on standard error that shows how far a run is. It stays silent unless that is a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(const Scenario& scenario);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  void show(const Observation& state);
  void clear() const;

 private:
  bool on_terminal_;
  double duration_;
  Goal goal_;
  std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace riskway
