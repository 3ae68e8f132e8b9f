#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "riskmap/risk_measures.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// Reads rows of t,x,y in any order, and of a run's tracks.csv the ego's. Throws InputError.
std::vector<PathPoint> read_path(const std::filesystem::path& file);

struct Obstacle {
  std::string id;
  std::vector<IntensityMap> maps;  ///< in the world, on the path's clock
  double radius = 0;               ///< m; of the disk round the path, which stands for both bodies
};

/// The scenario's actors as they are observed at `begin` and predicted from then until `end`. An obstacle's radius is
/// half its length plus half the ego's, as the paper suggests.
std::vector<Obstacle> predicted_obstacles(const Scenario& scenario, double begin, double end);

struct PathRiskOptions {
  double alpha = 0.95;
  TimeRule rule = TimeRule::swept;
};

struct ObstacleRisk {
  std::string id;
  double radius = 0;
  RiskMeasures measures;
};

struct PathRisk {
  PathRiskOptions options;
  double duration = 0;
  std::vector<ObstacleRisk> obstacles;
  RiskMeasures total;
};

/// Throws as `exposure` and `risk_measures` do.
PathRisk path_risk(std::span<const Obstacle> obstacles, std::span<const PathPoint> path,
                   const PathRiskOptions& options = {});

/// What `riskway risk --json` prints.
std::string risk_document(const PathRisk& risk);

}  // namespace riskway
