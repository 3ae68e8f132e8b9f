#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "riskmap/fit_search.hpp"
#include "sim/paper/auto_weights_study.hpp"
#include "sim/paper/ocp_study.hpp"
#include "sim/paper/test_cases.hpp"

namespace riskway::paper {

struct CaseStudy {
  TestCase test_case;
  KnotSearch knots;
  WeightSweep sweep;  ///< on the paper's knots, so that the tables compare
  std::vector<AutoWeightsTrial> automatic;

  /// What the sweep chose as `set`.
  [[nodiscard]] const FitTrial& chosen(WeightSet set) const;

  /// The sweep's trial with these weights. Throws std::out_of_range if there is none.
  [[nodiscard]] const FitTrial& trial(const FitWeights& weights) const;
};

struct StudyOptions {
  int starts = 100;
  std::uint64_t seed = 1;  ///< of the starts and of the sampled PMFs
  /// Told of each part as it ends, by one thread at a time.
  std::function<void(std::string_view)> on_progress;
};

struct Study {
  std::uint64_t seed = 1;
  std::vector<CaseStudy> cases;
  OcpStudy ocp;
  double seconds = 0;  ///< by the wall clock
};

/// The paper's whole evaluation, on two threads. `car` and `cases` come from test_cases.hpp.
Study run_study(const Occupancy& car, const std::vector<TestCase>& cases, const StudyOptions& options);

/// Makes the folder. Throws InputError if it holds a results.json or a report.html that is not from a study.
void prepare_study_folder(const std::filesystem::path& folder);

/// Writes those two files.
void write_study(const std::filesystem::path& folder, const Study& study);

}  // namespace riskway::paper
