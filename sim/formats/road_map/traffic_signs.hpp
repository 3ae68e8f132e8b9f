#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace riskway {

/// The first two make a line. A limit lasts to the next one or the road's end, and a zone or a town until a sign ends
/// it.
enum class SignKind : std::uint8_t { yield, stop, priority, limit, zone, town, limit_end, zone_end, town_end };

struct TrafficSign {
  SignKind kind = SignKind::yield;
  double speed = 0;       ///< m/s, of a limit that the sign's number alone gives
  double unit = 1 / 3.6;  ///< m/s for one of the value that stands on it
};

/// What a sign of a country's catalogue means for driving, if riskway knows. The country is an ISO code or its English
/// name, and Germany if it is empty or `OpenDRIVE`. Letter case and hyphens do not matter.
std::optional<TrafficSign> traffic_sign(std::string_view country, std::string_view number);

/// In m/s, for `m/s`, `km/h`, `mph` and their other spellings.
std::optional<double> speed_unit(std::string_view name);

}  // namespace riskway
