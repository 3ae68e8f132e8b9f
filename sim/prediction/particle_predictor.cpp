#include "sim/prediction/particle_predictor.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "sim/base/random.hpp"
#include "sim/prediction/stratified_draws.hpp"

namespace riskway {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Resizes `items`, parking those that go in `spare` and taking new ones from there, so that their memory is reused.
template <class Item>
void resize_reusing(std::vector<Item>& items, std::size_t size, std::vector<Item>& spare) {
  for (; items.size() > size; items.pop_back()) spare.push_back(std::move(items.back()));
  for (; items.size() < size && !spare.empty(); spare.pop_back()) items.push_back(std::move(spare.back()));
  items.resize(size);
}

class ParticlePredictor final : public Predictor {
 public:
  explicit ParticlePredictor(const PredictionSetup& setup)
      : setup_(setup),
        nodes_(setup.horizon.nodes()),
        fitter_({setup.settings.cells, setup.settings.cells}, setup.settings.fit_options()),
        grid_{setup.settings.cells, static_cast<float>(setup.settings.margin_share())} {
    for (int manoeuvres = 1; manoeuvres <= max_manoeuvres; ++manoeuvres) {
      const int blocks = (setup.settings.samples - 1) / (manoeuvres * particle_block) + 1;
      draws_.emplace_back(setup.seed, blocks * particle_block, draw_columns());
    }
  }

  PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) override {
    const Clock::time_point began = Clock::now();
    const StopForecast stops(setup_.task, observation);
    make_room(observation, stops, predictions);
    for (Workspace& workspace : workspaces_) workspace.times = {};
    tbb::parallel_for(std::size_t{0}, near_.size(), [&](std::size_t k) {
      if (!predict_actor(*near_[k], observation.ego, stops, workspaces_.local(), predictions[k])) near_[k] = nullptr;
    });
    drop_distant(predictions);

    // The phases of several threads overlap, so the wall time is split as their own times are.
    PredictionTimes busy;
    for (const Workspace& workspace : workspaces_) {
      busy = {busy.propagate + workspace.times.propagate, busy.fit + workspace.times.fit};
    }
    const double wall = Seconds(Clock::now() - began).count();
    const double fit = busy.fit > 0 ? wall * busy.fit / (busy.fit + busy.propagate) : 0;
    return {wall - fit, fit};
  }

  [[nodiscard]] bool vouches_for_motion_model() const override { return true; }

 private:
  struct Workspace {
    std::vector<ManoeuvreModel> manoeuvres;
    std::vector<const float*> columns;
    Particles particles;
    std::vector<Pmf> pmfs;  // manoeuvre by manoeuvre, node by node; only grows
    std::vector<Spline> maps;
    PredictionTimes times;
  };

  [[nodiscard]] int draw_columns() const { return initial_draws + draws_per_step * (setup_.horizon.intervals + 1); }

  [[nodiscard]] const MotionModel& model_of(const ObservedActor& actor) const {
    return setup_.settings.models.at(static_cast<std::size_t>(actor.type));
  }

  /// How far from its present centre any part of the ego can get in `duration`, with room for a planner's margins.
  [[nodiscard]] double ego_reach(const VehicleState& ego, double duration) const {
    const Vehicle& vehicle = setup_.task.vehicle;
    return vehicle.farthest_travel(ego.speed, duration) + vehicle.length + vehicle.width + setup_.margin;
  }

  /// A cheap test that errs toward yes.
  [[nodiscard]] bool may_come_near(const ObservedActor& actor, std::span<const ManoeuvreModel> manoeuvres,
                                   const VehicleState& ego) const {
    const double duration = setup_.look_ahead() + actor.unseen_time;
    const double gap = (as_last_seen(actor).footprint.pose.position - ego.pose.position).norm() -
                       actor.footprint.shape.reach() - ego_reach(ego, duration);
    return std::ranges::any_of(manoeuvres, [&](const ManoeuvreModel& m) { return m.farthest_travel(duration) >= gap; });
  }

  /// Lists the actors that may come near, and gives each a prediction with as many manoeuvres as it has.
  void make_room(const Observation& observation, const StopForecast& stops, std::vector<Prediction>& predictions) {
    std::vector<ManoeuvreModel>& manoeuvres = workspaces_.local().manoeuvres;
    near_.clear();
    for (const ObservedActor& actor : observation.actors) {
      list_manoeuvres(model_of(actor), as_last_seen(actor), setup_.lanes, setup_.look_ahead() + actor.unseen_time,
                      manoeuvres, stops);
      if (!may_come_near(actor, manoeuvres, observation.ego)) continue;
      if (predictions.size() == near_.size()) resize_reusing(predictions, near_.size() + 1, spare_predictions_);
      resize_reusing(predictions[near_.size()].manoeuvres, manoeuvres.size(), spare_manoeuvres_);
      near_.push_back(&actor);
    }
    resize_reusing(predictions, near_.size(), spare_predictions_);
  }

  /// Keeps the order of the others, and the memory of all.
  void drop_distant(std::vector<Prediction>& predictions) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      if (near_[k] == nullptr) continue;
      if (k != kept) std::swap(predictions[kept], predictions[k]);
      ++kept;
    }
    resize_reusing(predictions, kept, spare_predictions_);
  }

  /// Whether the ego could touch the actor at any node, by the windows that its samples fill.
  [[nodiscard]] bool comes_near(const Prediction& prediction, std::span<const Pmf> pmfs, double speed,
                                const VehicleState& ego) const {
    const double step = setup_.horizon.step();
    for (std::size_t k = 0; k < pmfs.size(); ++k) {
      const MapSlice& slice = prediction.manoeuvres[k / nodes_].map.slices[k % nodes_];
      const double reach = ego_reach(ego, slice.time + step) + prediction.shape.reach() + std::abs(speed) * step;
      if (distance_to_window(pmfs[k].grid, slice.pose, ego.pose.position) <= reach) return true;
    }
    return false;
  }

  /// Fills the PMFs, and the slices' times and poses.
  void propagate(const ManoeuvreModel& model, const ObservedActor& actor, int count, Workspace& workspace,
                 std::span<Pmf> pmfs, std::span<MapSlice> slices) const {
    const double step = setup_.horizon.step();
    const Pose start = as_last_seen(actor).footprint.pose;
    const ParticleMotion motion = particle_motion(model, step);
    workspace.particles.start(motion, workspace.columns, count);
    if (const double age = setup_.delay + actor.unseen_time; age > 0) {
      workspace.particles.advance(particle_motion(model, age), workspace.columns, setup_.horizon.intervals);
    }
    CloudGrid grid = grid_;
    double travel = 0;
    for (std::size_t node = 0; node < nodes_; ++node) {
      if (node > 0) workspace.particles.advance(motion, workspace.columns, static_cast<int>(node) - 1);
      pmfs[node].mass.resize(grid_.cells, grid_.cells);
      const ParticleCloud cloud = workspace.particles.count_into(grid, pmfs[node].mass.data());
      pmfs[node].grid = {{cloud.lower[0], cloud.upper[0], grid_.cells}, {cloud.lower[1], cloud.upper[1], grid_.cells}};
      slices[node].time = static_cast<double>(node) * step;
      slices[node].pose = model.placed(
          {{cloud.mean[0], cloud.mean[1]}, std::atan2(cloud.direction[1], cloud.direction[0])}, start, setup_.lanes);
      const double last_travel = std::exchange(travel, cloud.mean[0]);
      grid.bend = static_cast<float>(model.bend_at(2 * travel - last_travel, setup_.lanes));
    }
  }

  /// Returns false, without fitting, for an actor that turns out to stay away.
  bool predict_actor(const ObservedActor& actor, const VehicleState& ego, const StopForecast& stops,
                     Workspace& workspace, Prediction& prediction) const {
    const Clock::time_point began = Clock::now();
    list_manoeuvres(model_of(actor), as_last_seen(actor), setup_.lanes, setup_.look_ahead() + actor.unseen_time,
                    workspace.manoeuvres, stops);
    const std::size_t count = workspace.manoeuvres.size();
    const std::size_t slices = count * nodes_;
    workspace.pmfs.resize(std::max(slices, workspace.pmfs.size()));
    workspace.maps.resize(workspace.pmfs.size());
    workspace.columns.resize(draw_columns());
    prediction.actor_id = actor.id;
    prediction.type = actor.type;
    prediction.is_from_motion_model = true;
    prediction.shape = actor.footprint.shape;

    const StratifiedDraws& draws = draws_.at(count - 1);
    std::mt19937_64 stream = random_stream(setup_.seed, "prediction", actor.id);
    for (std::size_t k = 0; k < count; ++k) {
      const ManoeuvreModel& model = workspace.manoeuvres[k];
      const std::span pmfs = std::span(workspace.pmfs).subspan(k * nodes_, nodes_);
      Manoeuvre& manoeuvre = prediction.manoeuvres[k];
      manoeuvre.name = model.name;
      manoeuvre.map.weight = model.weight;
      manoeuvre.map.slices.resize(nodes_);
      draws.deal(stream, workspace.columns);
      propagate(model, actor, draws.count(), workspace, pmfs, manoeuvre.map.slices);
      if (setup_.keep_pmfs) manoeuvre.pmfs.assign(pmfs.begin(), pmfs.end());
    }
    const Clock::time_point propagated = Clock::now();
    workspace.times.propagate += Seconds(propagated - began).count();
    if (!comes_near(prediction, std::span(workspace.pmfs).first(slices), actor.speed, ego)) return false;

    fitter_.fit(std::span(workspace.pmfs).first(slices), std::span(workspace.maps).first(slices));
    for (std::size_t k = 0; k < slices; ++k) {
      std::swap(prediction.manoeuvres[k / nodes_].map.slices[k % nodes_].density, workspace.maps[k]);
    }
    workspace.times.fit += Seconds(Clock::now() - propagated).count();
    return true;
  }

  PredictionSetup setup_;
  std::size_t nodes_;
  Fitter fitter_;
  CloudGrid grid_;
  std::vector<StratifiedDraws> draws_;  // for actors with 1, 2, ... manoeuvres
  std::vector<const ObservedActor*> near_;
  std::vector<Prediction> spare_predictions_;
  std::vector<Manoeuvre> spare_manoeuvres_;
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

}  // namespace

ParticleMotion particle_motion(const ManoeuvreModel& manoeuvre, double step) {
  const MotionModel& noise = manoeuvre.noise;
  return {.step = static_cast<float>(step),
          .speed = static_cast<float>(manoeuvre.speed),
          .speed_change = static_cast<float>(manoeuvre.acceleration * step),
          .curvature = static_cast<float>(manoeuvre.curvature),
          .drift_kept = static_cast<float>(std::exp(-noise.drift_decay * step)),
          .forward_only = noise.forward_only,
          .position_noise = static_cast<float>(noise.position_noise),
          .speed_noise = static_cast<float>(noise.speed_noise),
          .drift_noise = static_cast<float>(noise.drift_noise),
          .heading_noise = static_cast<float>(noise.heading_noise),
          .speed_kick = static_cast<float>(noise.speed_process_noise * std::sqrt(step)),
          .drift_kick = static_cast<float>(noise.drift_kick(step)),
          .stop = static_cast<float>(manoeuvre.stop),
          .drift = static_cast<float>(manoeuvre.drift)};
}

std::unique_ptr<Predictor> make_particle_predictor(const PredictionSetup& setup) {
  return std::make_unique<ParticlePredictor>(setup);
}

}  // namespace riskway
