#include "sim/experiments/calibration/map_coverage.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <functional>

#include "sim/base/input.hpp"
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

void append_cases(const Subject& subject, const Prediction& prediction, double now, const PredictionSetup& setup,
                  const Place& place, std::vector<CoverageCase>& cases) {
  const ObservedActor& seen = subject.seen;
  for (const auto& [ahead, time, position] : subject.later) {
    cases.push_back({seen.type, ahead, regions_of(prediction.manoeuvres, time, position),
                     seen.footprint.pose.to_local(position) - Eigen::Vector2d(seen.speed * time, 0),
                     prediction.is_from_motion_model});
    if (ahead + 1 == std::ssize(coverage_times))
      cases.back().errors = displacement_errors(prediction, subject, now, setup, place);
  }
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
  DensityRegions regions{.density = level};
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
  PredictionSetup setup = prediction_setup(scenario);
  setup.settings.models = scenario.prediction.models;
  setup.delay = 0;
  setup.margin = std::numeric_limits<double>::max();  // so that nobody is too far from the ego
  if (setup.horizon.duration < coverage_times.back())
    throw InputError(fmt::format("planner.horizon must be at least {} s for this check", coverage_times.back()));
  const std::unique_ptr<Predictor> predictor = make_scenario_predictor(scenario, setup);
  std::vector<std::vector<CoverageCase>> each(recorded_actors(scenario, half).size());
  std::vector<Prediction> predictions;
  replay_moments(scenario, half, spacing, [&](const RecordedMoment& moment) {
    if (moment.subjects.empty()) {
      predictor->observe(moment.seen);
      return;
    }
    predictor->predict(moment.seen, predictions);
    for (Prediction& prediction : predictions) prediction.is_from_motion_model &= predictor->vouches_for_motion_model();
    const Place place(scenario.task, moment.seen);
    tbb::parallel_for_each(moment.subjects, [&](const Subject& subject) {
      const auto prediction = std::ranges::find(predictions, subject.seen.id, &Prediction::actor_id);
      if (prediction == predictions.end() || prediction->manoeuvres.empty())
        throw std::runtime_error("the predictor leaves out " + quoted_input(subject.seen.id));
      append_cases(subject, *prediction, moment.seen.time, setup, place, each[subject.number]);
    });
  });
  std::erase_if(each, [](const std::vector<CoverageCase>& cases) { return cases.empty(); });
  return each;
}

}  // namespace riskway
