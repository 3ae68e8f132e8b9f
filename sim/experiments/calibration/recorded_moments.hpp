#pragma once

// Recorded road users as a tracker would have seen them, with where they really went.

#include <array>
#include <cstdint>
#include <functional>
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

/// One whose future is known.
struct Subject {
  std::size_t number = 0;  ///< among `recorded_actors`
  ObservedActor seen;
  std::vector<LaterSample> later;
  std::span<const TrackPoint> path{};  ///< all its samples after the moment, up to the last of those
};

/// A look at the whole scene, from the past alone. The ego stands far away.
struct RecordedMoment {
  Observation seen;
  std::vector<Subject> subjects;
};

/// Those that have a track.
std::vector<const Actor*> recorded_actors(const Scenario& scenario, Half half);

/// Looks at the scene at each recorded time, and at least every planning period. One of that half is a subject at its
/// first sample after each multiple of `spacing`, if a later one is known. A track too short for that is one at its
/// second sample.
void replay_moments(const Scenario& scenario, Half half, double spacing,
                    const std::function<void(const RecordedMoment&)>& on_moment);

}  // namespace riskway
