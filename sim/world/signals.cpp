#include "sim/world/signals.hpp"

#include <algorithm>
#include <stdexcept>

namespace riskway {

std::size_t Signals::index_of(std::string_view line) const {
  const auto found = std::ranges::find(lines_, line, &StopLine::id);
  if (found == lines_.end())
    throw std::invalid_argument("an event names the unknown signal '" + std::string(line) + "'");
  return found - lines_.begin();
}

SignalColour Signals::at(std::size_t line, double time) const {
  if (time < held_[line].until - 1e-9) return held_[line].colour;
  return line < cycles_.size() ? cycles_[line].colour_at(time) : SignalColour::off;
}

std::vector<SignalColour> Signals::at(double time) const {
  std::vector<SignalColour> colours(lines_.size());
  for (std::size_t line = 0; line < colours.size(); ++line) colours[line] = at(line, time);
  return colours;
}

}  // namespace riskway
