#pragma once

// The JSON forms of fits. docs/maps.md describes them.

#include "riskmap/fit_search.hpp"
#include "sim/base/json.hpp"

namespace riskway {

Json weights_json(const FitWeights& weights);
Json knot_search_json(const KnotSearch& search);
Json weight_sweep_json(const WeightSweep& sweep);

/// `window`, `knots`, `degree` and `coefficients`, a list for each function of x.
Json spline_json(const Spline& map);

}  // namespace riskway
