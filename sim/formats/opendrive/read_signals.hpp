#pragma once

#include <set>

#include "sim/formats/xml/element.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// A speed in m/s from the attribute `name` and the element's unit. It is infinite for no limit.
double speed_in(const Element& element, const char* name, double usual_unit);

/// Reads the signs and lights of a file, road by road.
class SignalReader {
 public:
  explicit SignalReader(std::span<const Element> roads);

  /// The road must have its sections.
  void read(const Element& element, Road& road);
  /// Adds the ids, the controllers, and the warnings of what was left out.
  void finish(const Element& root, Network& network) const;

 private:
  /// `place` is the signal itself, or a reference to it.
  void add(const Element& element, const Element& place, Road& road);

  std::map<std::string, Element> signals_;
  std::set<std::string> referenced_;
  std::set<std::string> unknown_kinds_;
  std::set<std::string> missing_;
};

}  // namespace riskway::opendrive
