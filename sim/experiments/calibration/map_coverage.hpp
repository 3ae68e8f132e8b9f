#pragma once

// Whether the maps hold where recorded road users really went.

#include <array>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "sim/scenario/scenario.hpp"

namespace riskway {

inline constexpr std::array<double, 3> coverage_times{1, 2, 3};  ///< s ahead

/// One prediction of one actor for one time.
struct CoverageCase {
  ActorType type = ActorType::car;
  int ahead = 0;    ///< index of the nearest of `coverage_times`
  double mass = 0;  ///< of the smallest region of highest density that holds the true position
};

/// Which of a file's road users to take, in the order in which they appear.
enum class Half : std::uint8_t { both, first, second };

/// A TOML or CommonRoad scenario, or else all of a recording. Throws InputError.
Scenario read_recorded_traffic(const std::filesystem::path& file, std::span<const std::string> overrides);

/// The probability that lies where the density of `maps` is higher than at `point`.
double mass_above(std::span<const Manoeuvre> maps, double time, const Eigen::Vector2d& point);

/// Predicts each actor that has a track from its recorded sample times, about every `spacing` seconds and from its past
/// alone, and looks up the recorded samples that are nearest to the coverage times.
std::vector<CoverageCase> measure_coverage(const Scenario& scenario, Half half, double spacing);

}  // namespace riskway
