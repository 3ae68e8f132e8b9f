#include "sim/formats/road_map/traffic_signs.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "sim/base/input.hpp"

namespace riskway {
namespace {

constexpr double kph = 1 / 3.6;
constexpr double mph = 0.44704;

struct SignCatalogue {
  std::vector<std::string_view> country;
  std::map<std::string_view, TrafficSign> signs;  // in lower case, and without hyphens
};

const std::vector<SignCatalogue>& sign_catalogues() {
  using enum SignKind;
  static const std::vector<SignCatalogue> all{
      {{"de", "deu", "germany", "opendrive", ""},
       {{"205", {yield}},
        {"206", {stop}},
        {"301", {priority}},
        {"306", {priority}},
        {"274", {limit}},
        {"278", {limit_end}},
        {"282", {limit_end}},
        {"274.1", {zone, 30 * kph}},
        {"274.2", {zone_end}},
        {"310", {town, 50 * kph}},
        {"311", {town_end}},
        {"325.1", {zone, 7 * kph}},
        {"325.2", {zone_end}}}},
      {{"us", "usa", "united states"}, {{"r11", {stop}}, {"r12", {yield}}, {"r21", {limit, 0, mph}}}},
      {{"gb", "gbr", "uk", "united kingdom"},
       {{"601.1", {stop}},
        {"602", {yield}},
        {"670", {limit, 0, mph}},
        {"671", {limit_end}},
        {"674", {zone, 20 * mph, mph}},
        {"675", {zone_end}}}},
      {{"fr", "fra", "france"},
       {{"ab4", {stop}},
        {"ab3a", {yield}},
        {"ab2", {priority}},
        {"ab6", {priority}},
        {"b14", {limit}},
        {"b31", {limit_end}},
        {"b33", {limit_end}},
        {"b30", {zone, 30 * kph}},
        {"b51", {zone_end}}}},
      {{"es", "esp", "spain"},
       {{"r2", {stop}}, {"r1", {yield}}, {"r3", {priority}}, {"r301", {limit}}, {"r501", {limit_end}}}},
      {{"nl", "nld", "netherlands"},
       {{"b7", {stop}}, {"b6", {yield}}, {"b1", {priority}}, {"a1", {limit}}, {"a2", {limit_end}}}},
      {{"se", "swe", "sweden"}, {{"b2", {stop}}, {"b1", {yield}}, {"b4", {priority}}, {"c31", {limit}}}}};
  return all;
}

}  // namespace

std::optional<TrafficSign> traffic_sign(std::string_view country, std::string_view number) {
  std::string key = lower_case(number);
  std::erase(key, '-');
  std::ranges::replace(key, '_', '.');
  const std::string name = lower_case(country);
  for (const SignCatalogue& catalogue : sign_catalogues()) {
    if (std::ranges::count(catalogue.country, name) > 0 && catalogue.signs.contains(key))
      return catalogue.signs.at(key);
  }
  return std::nullopt;
}

std::optional<double> speed_unit(std::string_view name) {
  static const std::map<std::string, double> units{{"m/s", 1},   {"mps", 1},   {"km/h", kph},
                                                   {"kmh", kph}, {"kph", kph}, {"mph", mph}};
  const auto found = units.find(lower_case(name));
  return found != units.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace riskway
