#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "riskmap/constrained_fit.hpp"
#include "riskmap/fit_search.hpp"
#include "riskmap/intensity_map.hpp"
#include "sim/occupancy/occupancy.hpp"

namespace riskway {

enum class WeightChoice : std::uint8_t {
  given,
  automatic,  ///< for each slice, from its data
  min_mse,    ///< these three from a sweep over the whole series
  min_tv,
  balanced,
};

struct FitRequest {
  FitOptions options;
  bool search_knots = false;  ///< instead of the options' knots and degrees
  WeightChoice weights = WeightChoice::given;
  std::optional<FitConstraint> constraint;
};

struct FittedSlice {
  double time = 0;
  FitWeights weights;
  Spline map;
  FitMetrics metrics;
};

struct FittedSeries {
  FitRequest request;  ///< with what the searches chose in its options
  std::optional<KnotSearch> knot_search;
  std::optional<WeightSweep> weight_sweep;
  std::vector<FittedSlice> slices;
  std::vector<std::string> warnings;

  [[nodiscard]] FitMetrics metrics() const;

  /// The obstacle in the file's frame. Between slices it travels with its mean.
  [[nodiscard]] IntensityMap intensity_map() const;
};

/// About one knot for every three cells, from 5 to 40 an axis.
std::array<int, 2> default_knots(const Grid& grid);

/// Runs the searches that are asked for, and fits every slice. Throws std::invalid_argument, naming the cause, for
/// options that cannot be fitted to these cells.
FittedSeries fit_series(const Occupancy& occupancy, const FitRequest& request);

/// What `riskway fit --json` prints.
std::string fit_document(const std::string& file, const FittedSeries& series);

}  // namespace riskway
