#pragma once

#include <string_view>

#include "sim/base/json.hpp"

namespace riskway {

inline constexpr std::string_view diagonal_style = R"(stroke="#98a2ad")";
inline constexpr std::string_view models_opening = "# Motion models by riskway calibrate fit\n";

/// What each calibration.json begins with.
inline Json calibration_json(std::string_view kind) {
  return {{"riskway", "calibration"}, {"format", 1}, {"kind", kind}};
}

}  // namespace riskway
