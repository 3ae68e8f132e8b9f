#include "sim/formats/opendrive/read_signals.hpp"

#include <fmt/format.h>

#include <charconv>

#include "sim/formats/road_map/road_map.hpp"
#include "sim/formats/road_map/traffic_signs.hpp"

namespace riskway::opendrive {
namespace {

/// The lights for vehicles in the standard's own catalogue. An arrow's subtype says where it points.
std::optional<Signal> light_of(std::string_view type, std::string_view subtype) {
  static const std::map<std::string_view, Turns> arrows{{"10", {true, false, false}},
                                                        {"20", {false, false, true}},
                                                        {"30", {false, true, false}},
                                                        {"40", {true, true, false}},
                                                        {"50", {false, true, true}}};
  if (type == "1000001" || type == "1000009") return Signal();
  if (type != "1000010" && type != "1000011") return std::nullopt;
  return Signal{.turns = arrows.contains(subtype) ? arrows.at(subtype) : Turns()};
}

/// Until 2017, the German subtypes 51 to 63 stood for 10 to 130 km/h. Since then a subtype is the limit itself.
double limit_by_subtype(const Element& element) {
  const std::string_view text = element.optional_attribute("subtype");
  int subtype = 0;
  std::from_chars(text.begin(), text.end(), subtype);
  const std::string_view revision = element.optional_attribute("countryRevision");
  const bool is_old = subtype > 50 && subtype < 64 && (subtype != 60 || (!revision.empty() && revision < "2017"));
  return (is_old ? 10 * (subtype - 50) : subtype) / 3.6;
}

std::optional<Signal> sign_of(const Element& element) {
  const std::string_view country = element.optional_attribute("country");
  const std::string_view type = element.optional_attribute("type");
  const std::string_view subtype =
      element.optional_attribute("subtype") == "-1" ? "" : element.optional_attribute("subtype");
  // Some files split a sign's number over the type and the subtype.
  std::optional<TrafficSign> sign = traffic_sign(country, fmt::format("{}.{}", type, subtype));
  if (!sign) sign = traffic_sign(country, fmt::format("{}{}", type, subtype.substr(0, subtype.find('-', 1))));
  if (!sign) sign = traffic_sign(country, type);
  if (!sign) return std::nullopt;
  constexpr std::array kinds{SignalKind::yield, SignalKind::stop, SignalKind::priority,
                             SignalKind::limit, SignalKind::zone, SignalKind::town,
                             SignalKind::limit, SignalKind::zone, SignalKind::town};
  Signal signal{.kind = kinds.at(static_cast<std::size_t>(sign->kind))};
  if (sign->kind < SignKind::limit || sign->kind >= SignKind::limit_end) return signal;
  if (!element.optional_attribute("value").empty()) signal.speed_limit = speed_in(element, "value", sign->unit);
  if (std::isinf(signal.speed_limit))
    signal.speed_limit =
        type.starts_with("274") && limit_by_subtype(element) > 1 ? limit_by_subtype(element) : sign->speed;
  return signal.speed_limit > 0 ? std::optional(signal) : std::nullopt;
}

/// Where a validity contradicts the orientation, as in CARLA's towns, it decides. Returns false if it names no lane of
/// the road.
bool settle_lanes(const Road& road, Signal& signal) {
  bool names_any = signal.lanes.empty();
  bool names_own = names_any;
  for (const auto& [id, lane] : road.section_at(signal.s)) {
    if (!signal.names(id)) continue;
    names_any = true;
    names_own = names_own || road.direction_of(id, signal.s) == signal.direction;
  }
  if (names_any && !names_own) signal.direction = 0;
  return names_any;
}

}  // namespace

double speed_in(const Element& element, const char* name, double usual_unit) {
  constexpr double none = std::numeric_limits<double>::infinity();
  if (element.attribute(name) == "no limit" || element.attribute(name) == "undefined") return none;
  const std::string_view stated = element.optional_attribute("unit");
  const std::optional<double> unit = stated.empty() ? usual_unit : speed_unit(stated);
  if (!unit) throw element.error("the unit must be m/s, km/h or mph");
  const double speed = element.number(name) * *unit;
  return speed > 0 ? speed : none;
}

SignalReader::SignalReader(std::span<const Element> roads) {
  for (const Element& road : roads) {
    for (const Element& sign : road.all("signals", "signal")) signals_.emplace(sign.optional_attribute("id"), sign);
    for (const Element& reference : road.all("signals", "signalReference"))
      referenced_.insert(reference.attribute("id"));
  }
}

void SignalReader::add(const Element& element, const Element& place, Road& road) {
  const std::string_view type = element.optional_attribute("type");
  std::optional<Signal> signal = light_of(type, element.optional_attribute("subtype"));
  if (!signal) signal = sign_of(element);
  if (!signal) {
    const std::string_view country = element.optional_attribute("country");
    unknown_kinds_.insert(country.empty() ? std::string(type) : fmt::format("{} {}", country, type));
    return;
  }
  signal->id = element.optional_attribute("id");
  signal->s = place.number("s");
  const std::string orientation = place.attribute("orientation");
  signal->direction = static_cast<int>(orientation == "+") - static_cast<int>(orientation == "-");
  for (const Element& validity : place.all("validity")) {
    const double from = validity.number("fromLane");
    const double to = validity.number("toLane");
    signal->lanes.push_back({std::min(from, to), std::max(from, to)});
  }
  if (!settle_lanes(road, *signal)) {
    if (place.node == element.node && referenced_.contains(signal->id)) return;
    // SUMO counts the lanes of its arrows from the right-hand edge, from 0.
    const Section& section = road.section_at(signal->s);
    if (type != "1000011" || section.empty()) signal->lanes.clear();
    for (Range& ids : signal->lanes) ids = ids.shifted(section.begin()->first);
  }
  road.signals.push_back(std::move(*signal));
}

void SignalReader::read(const Element& element, Road& road) {
  for (const Element& sign : element.all("signals", "signal")) add(sign, sign, road);
  for (const Element& reference : element.all("signals", "signalReference")) {
    const auto sign = signals_.find(reference.attribute("id"));
    if (sign == signals_.end()) missing_.insert(reference.attribute("id"));
    if (sign != signals_.end()) add(sign->second, reference, road);
  }
  std::ranges::stable_sort(road.signals, {}, &Signal::s);
}

void SignalReader::finish(const Element& root, Network& network) const {
  for (const auto& [id, sign] : signals_) network.signal_ids.push_back(id);
  for (const Element& controller : root.all("controller")) {
    for (const Element& control : controller.all("control"))
      network.controllers[controller.attribute("id")].push_back(control.attribute("signalId"));
  }
  warn_of_left_out("signs and lights of these types are not obeyed", unknown_kinds_, network.warnings);
  warn_of_left_out("there are references to signals that it does not have", missing_, network.warnings);
}

}  // namespace riskway::opendrive
