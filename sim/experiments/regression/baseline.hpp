#pragma once

#include <filesystem>
#include <memory>

#include "sim/experiments/regression/suite.hpp"

namespace riskway {

inline constexpr int baseline_format = 1;

/// Recorded runs, by their scenario's path from the baseline's folder. docs/regression.md gives the format.
class Baseline {
 public:
  /// Throws InputError if the file is not a baseline, or is absent and `may_be_new` is false.
  Baseline(std::filesystem::path file, bool may_be_new);
  Baseline(const Baseline&) = delete;
  Baseline& operator=(const Baseline&) = delete;
  ~Baseline();

  /// Fails a result that has drifted beyond the tolerances or has no record, and says how.
  void compare(CaseResult& result) const;

  /// Replaces the case's record. The others and the tolerances stay.
  void record(const CaseResult& result);

  /// Adds the records to the file as it is now, and replaces that in one step.
  void save() const;

 private:
  struct Contents;
  std::filesystem::path file_;
  std::unique_ptr<Contents> contents_;
};

}  // namespace riskway
