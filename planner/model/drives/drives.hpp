#pragma once

#include <array>
#include <cstdint>
#include <tuple>

#include "planner/model/drives/holonomic.hpp"
#include "planner/model/drives/steered.hpp"

namespace riskway {

// A new drive is a type like these, and an entry in both lists.
using Drives = std::tuple<SteeredDrive, DifferentialDrive, HolonomicDrive>;
enum class Drive : std::uint8_t { steered, differential, holonomic };

inline constexpr auto drive_traits = std::apply([](auto... drives) { return std::array{drives.traits...}; }, Drives());
inline constexpr auto drive_names =
    std::apply([](auto... drives) { return std::array{drives.traits.name...}; }, Drives());

/// Calls `visit` with the drive's type.
template <std::size_t Index = 0, class Visit>
auto with_drive(Drive drive, const Visit& visit) {
  if constexpr (Index + 1 < std::tuple_size_v<Drives>) {
    if (static_cast<std::size_t>(drive) != Index) return with_drive<Index + 1>(drive, visit);
  }
  return visit(std::tuple_element_t<Index, Drives>());
}

}  // namespace riskway
