#pragma once

#include <string>
#include <string_view>

#include "planner/model/observation.hpp"

namespace riskway {

inline constexpr std::string_view tracks_header = "t,id,type,shape,x,y,heading,speed,length,width\n";

/// The rows of tracks.csv for one time: the ego, then the actors.
std::string track_rows(const Observation& state, const Vehicle& vehicle);

}  // namespace riskway
