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
  std::optional<Goal> goal_;
  std::chrono::steady_clock::time_point next_drawing_;
};

/// The same for many runs, with the time left. Off a terminal it writes a line every half minute.
class RunCounter {
 public:
  explicit RunCounter(std::int64_t total);
  RunCounter(const RunCounter&) = delete;
  RunCounter& operator=(const RunCounter&) = delete;
  ~RunCounter() { clear(); }

  void show(std::int64_t done);
  void clear() const;

 private:
  bool on_terminal_;
  std::int64_t total_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  double last_drawing_ = 0;  // s since then
};

}  // namespace riskway
