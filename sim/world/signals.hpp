#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "planner/map/map.hpp"
#include "sim/scenario/signal.hpp"

namespace riskway {

/// The signals during a run. Each follows its cycle, except while an event holds it at a colour.
class Signals {
 public:
  /// There is a cycle for each line. Both must outlive this.
  Signals(std::span<const StopLine> lines, std::span<const SignalCycle> cycles)
      : lines_(lines), cycles_(cycles), held_(lines.size()) {}

  [[nodiscard]] std::vector<SignalColour> at(double time) const;

  /// These throw std::invalid_argument for an unknown line.
  [[nodiscard]] SignalColour colour_of(std::string_view line, double time) const { return at(index_of(line), time); }
  void hold(std::string_view line, SignalColour colour, double until) { held_[index_of(line)] = {colour, until}; }

 private:
  struct Held {
    SignalColour colour = SignalColour::off;
    double until = 0;  // s
  };

  [[nodiscard]] std::size_t index_of(std::string_view line) const;
  [[nodiscard]] SignalColour at(std::size_t line, double time) const;

  std::span<const StopLine> lines_;
  std::span<const SignalCycle> cycles_;
  std::vector<Held> held_;
};

}  // namespace riskway
