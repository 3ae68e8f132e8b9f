#pragma once

// Recorded road users as a tracker would have seen them, with where they really went.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "sim/scenario/scenario.hpp"

namespace riskway {

inline constexpr std::array<double, 3> coverage_times{1, 2, 3};  ///< s ahead

/// Which of a file's road users to take, in the order in which they appear.
enum class Half : std::uint8_t { both, first, second, odd, even };

/// The recorded sample that is nearest to one of `coverage_times`.
struct LaterSample {
  int ahead = 0;    ///< the index of that time
  double time = 0;  ///< s after the moment
  Eigen::Vector2d position;
};

struct RecordedMoment {
  Observation seen;  ///< of one actor, from the past alone
  std::vector<LaterSample> later;

  [[nodiscard]] const ObservedActor& actor() const { return seen.actors.front(); }
};

/// Those that have a track.
std::vector<const Actor*> recorded_actors(const Scenario& scenario, Half half);

/// At its recorded sample times, about every `spacing` seconds, as long as a later sample is known.
std::vector<RecordedMoment> moments_of(const Actor& actor, std::span<const Actor> scene, double spacing);

}  // namespace riskway
