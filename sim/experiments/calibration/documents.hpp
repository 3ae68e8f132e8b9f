#pragma once

// What `riskway calibrate` prints and writes.

#include <filesystem>
#include <string>

#include "sim/experiments/calibration/map_coverage.hpp"
#include "sim/experiments/calibration/plan_claims.hpp"

namespace riskway {

struct CalibrationDocuments {
  std::string text;
  std::string json;
  std::string diagram;  ///< SVG
};

CalibrationDocuments claim_documents(std::span<const ClaimCheck> checks);
CalibrationDocuments coverage_documents(std::span<const CoverageCase> cases);

/// Makes the folder. Throws InputError if a file of the user's would be lost there.
void prepare_calibration_folder(const std::filesystem::path& folder);
/// As calibration.json and reliability.svg.
void write_calibration(const std::filesystem::path& folder, const CalibrationDocuments& documents);

}  // namespace riskway
