#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sim/formats/scenario_text.hpp"

namespace riskway {

struct FalsifyOptions {
  std::int64_t max_runs = 500;
  bool is_random = false;  ///< draws from the parameters' distributions and learns nothing
  std::uint64_t seed = 1;  ///< of the search; every run has the scenario's
  int jobs = 1;            ///< changes no result
  double timeout = 300;
  Programs programs{};
  std::function<void(std::int64_t)> on_progress{};  ///< gets the runs done
};

struct Counterexample {
  std::vector<Parameter> parameters;
  std::vector<std::string> broken;  ///< the keys of the expectations that do not hold, or the error
  std::string outcome;
  std::string problems;
  std::optional<std::vector<Parameter>> passing;  ///< values with which the search saw a run pass
};

struct Search {
  std::int64_t runs = 0;  ///< up to and with the one that fails
  std::int64_t refused = 0;
  std::optional<Counterexample> found;
};

/// Looks for values of the parameters at which the run breaks an expectation, crashes or hangs. Throws InputError if no
/// parameter has a distribution.
Search falsify(const ScenarioText& scenario, const FalsifyOptions& options);

}  // namespace riskway
