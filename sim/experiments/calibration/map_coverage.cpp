#include "sim/experiments/calibration/map_coverage.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <limits>

#include "sim/formats/extensions.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/formats/recording/recording.hpp"
#include "sim/loop/stages.hpp"
#include "sim/sensing/tracker.hpp"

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

/// Null if none is within a quarter of a second. The later of two wins.
const TrackPoint* sample_near(const Track& track, double time) {
  auto found = std::ranges::lower_bound(track, time, {}, &TrackPoint::time);
  if (found == track.end() || (found != track.begin() && time - (found - 1)->time < found->time - time - 1e-6)) --found;
  return std::abs(found->time - time) < 0.25 ? &*found : nullptr;
}

std::vector<CoverageCase> cases_of(const Actor& actor, Predictor& predictor, double spacing) {
  const auto& track = std::get<Track>(actor.motion);
  Tracker tracker{SensorSettings()};
  std::vector<Prediction> predictions;
  std::vector<CoverageCase> cases;
  double next_time = track.front().time;
  for (const TrackPoint& point : track) {
    // The predictor leaves out those who are far from the ego, so the ego stands where the actor is.
    const Observation seen =
        tracker.update({point.time, {{point.position, 0}}, {actor_at(actor, point.time).value_or(ObservedActor())}});
    if (point.time < next_time || !seen.actors.front().motion_known) continue;
    if (sample_near(track, point.time + coverage_times.front()) == nullptr) continue;
    next_time = point.time + spacing - 1e-6;
    predictor.predict(seen, predictions);
    for (int ahead = 0; ahead < std::ssize(coverage_times); ++ahead) {
      const TrackPoint* truth = sample_near(track, point.time + coverage_times[ahead]);
      if (truth == nullptr) continue;
      const double time = truth->time - point.time;
      cases.push_back({actor.type, ahead,
                       predictions.empty() ? 1 : mass_above(predictions.front().manoeuvres, time, truth->position)});
    }
  }
  return cases;
}

}  // namespace

Scenario read_recorded_traffic(const std::filesystem::path& file, std::span<const std::string> overrides) {
  const std::string extension = lower_case(file.extension().string());
  if (has_scenario_extension(file)) return read_scenario(file, overrides);
  Scenario scenario;
  apply_settings(scenario, overrides);
  Recording recording = read_recording(file, {.file = {}, .format = extension == ".csv" ? "csv" : "eth"},
                                       std::numeric_limits<double>::infinity());
  scenario.actors = std::move(recording.actors);
  scenario.warnings = std::move(recording.warnings);
  return scenario;
}

double mass_above(std::span<const Manoeuvre> maps, double time, const Eigen::Vector2d& point) {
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
  const double level = density_at(point);
  if (level <= 0) return 1;
  double above = 0;
  double total = 0;
  for (const PlacedDensity& part : parts) {
    Grid grid = window_of(*part.density);
    grid.x.cells = grid.y.cells = cells;
    for (int cell = 0; cell < cells * cells; ++cell) {
      const Eigen::Vector2d world = part.position + part.rotation * grid.centre(cell);
      const double own = part.at(world);
      total += own * grid.cell_area();
      if (own > level || (own > 0 && density_at(world) > level)) above += own * grid.cell_area();
    }
  }
  return above / total;
}

std::vector<CoverageCase> measure_coverage(const Scenario& scenario, Half half, double spacing) {
  std::vector<const Actor*> actors;
  for (const Actor& actor : scenario.actors) {
    if (std::holds_alternative<Track>(actor.motion)) actors.push_back(&actor);
  }
  std::ranges::stable_sort(actors, {}, [](const Actor* actor) { return std::get<Track>(actor->motion).front().time; });
  const auto middle = actors.begin() + std::ssize(actors) / 2;
  if (half == Half::first) actors.erase(middle, actors.end());
  if (half == Half::second) actors.erase(actors.begin(), middle);

  PredictionSetup setup = prediction_setup(scenario);
  setup.settings.models = scenario.prediction.models;
  setup.horizon = {3.4, 17};
  setup.delay = 0;
  tbb::enumerable_thread_specific<std::unique_ptr<Predictor>> predictor(
      [&] { return make_scenario_predictor(scenario, setup); });
  std::vector<std::vector<CoverageCase>> each(actors.size());
  tbb::parallel_for(std::size_t{0}, actors.size(), [&](std::size_t k) {
    // A thread that waits inside its predictor must not take up another actor with it.
    tbb::this_task_arena::isolate([&] { each[k] = cases_of(*actors[k], *predictor.local(), spacing); });
  });
  std::vector<CoverageCase> cases;
  for (const std::vector<CoverageCase>& some : each) cases.insert(cases.end(), some.begin(), some.end());
  return cases;
}

}  // namespace riskway
