#include "sim/experiments/calibration/map_coverage.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <functional>

#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

struct PlacedDensity {
  const Spline* density;
  Eigen::Vector2d position;
  Eigen::Matrix2d rotation;
  double weight;

  [[nodiscard]] double at(const Eigen::Vector2d& world) const {
    return weight * density->at(rotation.transpose() * (world - position)).value;
  }
};

std::vector<CoverageCase> cases_of(const Actor& actor, std::span<const Actor> scene, Predictor& predictor,
                                   double spacing) {
  std::vector<Prediction> predictions;
  std::vector<CoverageCase> cases;
  for (const RecordedMoment& moment : moments_of(actor, scene, spacing)) {
    predictor.predict(moment.seen, predictions);
    const ObservedActor& seen = moment.actor();
    for (const auto& [ahead, time, position] : moment.later) {
      cases.push_back(
          {actor.type, ahead,
           predictions.empty() ? DensityRegions() : regions_of(predictions.front().manoeuvres, time, position),
           seen.footprint.pose.to_local(position) - Eigen::Vector2d(seen.speed * time, 0)});
    }
  }
  return cases;
}

}  // namespace

DensityRegions regions_of(std::span<const Manoeuvre> maps, double time, const Eigen::Vector2d& point) {
  constexpr int cells = 24;
  std::vector<PlacedDensity> parts;
  for (const Manoeuvre& manoeuvre : maps) {
    const SliceBlend blend = manoeuvre.map.blend_at(time);
    for (const auto& [slice, share] : {std::pair(blend.before, 1 - blend.share), std::pair(blend.after, blend.share)}) {
      if (share < 1e-6) continue;
      parts.push_back({&slice->density, blend.pose().position, blend.pose().rotation(), share * manoeuvre.map.weight});
    }
  }
  const auto density_at = [&](const Eigen::Vector2d& world) {
    double sum = 0;
    for (const PlacedDensity& part : parts) sum += part.at(world);
    return sum;
  };
  // Each part's cells carry its own mass, and its share of their area.
  std::vector<std::pair<double, double>> masses;  // by the density there
  double total = 0;
  for (const PlacedDensity& part : parts) {
    Grid grid = window_of(*part.density);
    grid.x.cells = grid.y.cells = cells;
    for (int cell = 0; cell < cells * cells; ++cell) {
      const Eigen::Vector2d world = part.position + part.rotation * grid.centre(cell);
      if (const double own = part.at(world); own > 0)
        total += masses.emplace_back(density_at(world), own * grid.cell_area()).second;
    }
  }
  std::ranges::sort(masses, std::greater());
  const double level = density_at(point);
  DensityRegions regions;
  double above = 0;
  for (const auto& [density, mass] : masses) {
    if (density <= level) regions.mass = std::min(regions.mass, above);
    for (std::size_t k = 0; k < region_masses.size(); ++k)
      regions.areas.at(k) += std::clamp(total * (region_masses[k] - above), 0.0, mass) / density;
    above += mass / total;
  }
  return regions;
}

std::vector<std::vector<CoverageCase>> measure_coverage(const Scenario& scenario, Half half, double spacing) {
  const std::vector<const Actor*> actors = recorded_actors(scenario, half);
  PredictionSetup setup = prediction_setup(scenario);
  setup.settings.models = scenario.prediction.models;
  setup.horizon = {3.4, 17};
  setup.delay = 0;
  tbb::enumerable_thread_specific<std::unique_ptr<Predictor>> predictor(
      [&] { return make_scenario_predictor(scenario, setup); });
  std::vector<std::vector<CoverageCase>> each(actors.size());
  tbb::parallel_for(std::size_t{0}, actors.size(), [&](std::size_t k) {
    // A thread that waits inside its predictor must not take up another actor with it.
    tbb::this_task_arena::isolate(
        [&] { each[k] = cases_of(*actors[k], scenario.actors, *predictor.local(), spacing); });
  });
  std::erase_if(each, [](const std::vector<CoverageCase>& cases) { return cases.empty(); });
  return each;
}

}  // namespace riskway
