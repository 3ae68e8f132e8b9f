#pragma once

// What `riskway calibrate` prints and writes.

#include <filesystem>
#include <string>

#include "sim/experiments/calibration/map_coverage.hpp"
#include "sim/experiments/calibration/model_fit.hpp"
#include "sim/experiments/calibration/plan_claims.hpp"
#include "sim/experiments/calibration/recorded_claims.hpp"

namespace riskway {

struct CalibrationDocuments {
  std::string text;
  std::string json;
  std::string diagram;  ///< SVG
};

CalibrationDocuments claim_documents(std::span<const ClaimCheck> checks);
/// Takes each actor's cases.
CalibrationDocuments coverage_documents(const std::vector<std::vector<CoverageCase>>& actors);
CalibrationDocuments recorded_claim_documents(std::span<const ClaimedRun> runs);

struct FitDocuments {
  std::string text;
  std::string json;
  std::string models;  ///< TOML
};

FitDocuments fit_documents(std::span<const ModelFit> fits);

/// Makes the folder. Throws InputError if a file of the user's would be lost there.
void prepare_calibration_folder(const std::filesystem::path& folder);
/// As calibration.json and reliability.svg.
void write_calibration(const std::filesystem::path& folder, const CalibrationDocuments& documents);

/// The same for fit.json and prediction.toml.
void prepare_fit_folder(const std::filesystem::path& folder);
void write_fit(const std::filesystem::path& folder, const FitDocuments& documents);

}  // namespace riskway
