#include "sim/prediction/given_futures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>

#include "planner/model/deep_pointer.hpp"
#include "sim/base/input.hpp"

namespace riskway {
namespace {

class OccupancyPredictor final : public Predictor {
 public:
  OccupancyPredictor(std::unique_ptr<Predictor> others, std::map<std::string, Manoeuvre> nominal)
      : others_(std::move(others)), nominal_(std::move(nominal)) {}

  PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) override {
    std::erase_if(predictions, [&](const Prediction& old) { return nominal_.contains(old.actor_id); });
    Observation rest = observation;
    std::erase_if(rest.actors, [&](const ObservedActor& actor) { return nominal_.contains(actor.id); });
    PredictionTimes times = others_->predict(rest, predictions);

    const auto began = std::chrono::steady_clock::now();
    for (const ObservedActor& actor : observation.actors) {
      const auto found = nominal_.find(actor.id);
      if (found == nominal_.end()) continue;
      const Manoeuvre& nominal = found->second;
      const Manoeuvre placed{nominal.name, nominal.map.placed_at(actor.footprint.pose), nominal.pmfs};
      predictions.push_back({actor.id, actor.footprint.shape, {placed}, actor.type});
    }
    std::ranges::sort(predictions, {}, &Prediction::actor_id);
    times.propagate += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return times;
  }

  void observe(const Observation& observation) override { others_->observe(observation); }
  bool take_task(const Task& task) override { return others_->take_task(task); }
  [[nodiscard]] bool vouches_for_motion_model() const override { return others_->vouches_for_motion_model(); }
  [[nodiscard]] UserTable cycle_info() const override { return others_->cycle_info(); }
  void on_run_end(const std::string& summary) override { others_->on_run_end(summary); }

  [[nodiscard]] std::unique_ptr<Predictor> deep_copy() const override {
    return std::make_unique<OccupancyPredictor>(*this);
  }

 private:
  DeepPointer<Predictor> others_;
  std::map<std::string, Manoeuvre> nominal_;  // by actor, for a start at the origin
};

}  // namespace

std::unique_ptr<Predictor> with_occupancy_files(std::unique_ptr<Predictor> others, const OccupancySources& sources,
                                                const PredictionSetup& setup) {
  if (sources.empty()) return others;
  std::map<std::string, Manoeuvre> nominal;
  for (const auto& [id, source] : sources) {
    try {
      nominal[id] = occupancy_manoeuvre(*source.slices, setup);
    } catch (const std::invalid_argument& error) {
      throw InputError(fmt::format("{}: {}", source.file, error.what()));
    }
  }
  return std::make_unique<OccupancyPredictor>(std::move(others), std::move(nominal));
}

}  // namespace riskway
