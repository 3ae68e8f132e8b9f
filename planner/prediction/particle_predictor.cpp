#include "planner/prediction/particle_predictor.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "planner/prediction/shared_fits.hpp"

namespace riskway {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// In standard deviations. A slice whose samples the place has moved by more gets a PMF and a fit of its own.
constexpr double unnoticed_shift = 0.02;

/// Resizes `items`, parking those that go in `spare` and taking new ones from there, so that their memory is reused.
template <class Item>
void resize_reusing(std::vector<Item>& items, std::size_t size, std::vector<Item>& spare) {
  for (; items.size() > size; items.pop_back()) spare.push_back(std::move(items.back()));
  for (; items.size() < size && !spare.empty(); spare.pop_back()) items.push_back(std::move(spare.back()));
  items.resize(size);
}

/// The samples that place and scale a slice. Their moments are matched, so few will do.
int placing_samples(const PredictionSettings& settings) {
  return particle_block * std::max(8, settings.samples / (8 * particle_block));
}

/// Moves the axis's origin to the median of its cells' masses, and returns by how much. Beside a wall, that is still
/// where someone would be who kept on, and the mean is not.
double centre_on_median(const Eigen::VectorXd& masses, GridAxis& axis) {
  int cell = 0;
  double left = 0.5;
  for (; masses[cell] < left; ++cell) left -= masses[cell];
  const double median = axis.lower + (cell + left / masses[cell]) * axis.cell_size();
  axis = {axis.lower - median, axis.upper - median, axis.cells};
  return median;
}

/// To the nearest of a slanting cloud's own axes. A window that ran across a wall would blur the cloud through it.
double turn_to_axes(const CloudMoments& cloud) {
  constexpr float slanting = 0.3F;
  const auto [along, across] = cloud.spread;
  if (std::abs(cloud.correlation) < slanting) return 0;
  return std::remainder(std::atan2(2 * cloud.correlation * along * across, along * along - across * across) / 2,
                        pi / 2);
}

class ParticlePredictor final : public Predictor {
 public:
  explicit ParticlePredictor(const PredictionSetup& setup)
      : setup_(setup), fits_(setup), draws_(setup.seed, placing_samples(setup.settings), draw_columns(setup.horizon)) {}

  PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) override {
    const Clock::time_point began = Clock::now();
    const Place place(setup_.task, observation);
    const std::vector<ObservedActor>& actors = observation.actors;
    fits_.begin_cycle();
    resize_reusing(predictions, actors.size(), spare_predictions_);
    for (Workspace& workspace : workspaces_) workspace.unfitted.clear();
    is_near_.resize(actors.size());
    tbb::parallel_for(std::size_t{0}, actors.size(), [&](std::size_t k) {
      is_near_[k] = predict_actor(actors[k], observation.ego, place, workspaces_.local(), predictions[k]) ? 1 : 0;
    });
    const Clock::time_point propagated = Clock::now();
    fit_the_rest();
    tbb::parallel_for(std::size_t{0}, actors.size(), [&](std::size_t k) {
      if (is_near_[k] != 0 && !comes_near(predictions[k], actors[k].speed, observation.ego)) is_near_[k] = 0;
      if (is_near_[k] != 0 && setup_.whole_maps)
        std::ranges::for_each(predictions[k].manoeuvres, &Manoeuvre::make_whole);
    });
    drop_distant(predictions);
    return {Seconds(propagated - began).count(), Seconds(Clock::now() - propagated).count()};
  }

  bool take_task(const Task& task) override {
    setup_.task = task;
    return true;
  }

  [[nodiscard]] bool vouches_for_motion_model() const override { return true; }

  // What it keeps from cycle to cycle only saves time.
  [[nodiscard]] std::unique_ptr<Predictor> deep_copy() const override {
    return std::make_unique<ParticlePredictor>(setup_);
  }

 private:
  /// A slice that has its pose, and needs its density.
  struct PlacedSlice {
    Manoeuvre* manoeuvre;
    int node;
    Eigen::Array2d spread;
  };

  struct Workspace {
    std::vector<ManoeuvreModel> models;
    std::vector<Manoeuvre> spare_manoeuvres;
    Rollout rollout;
    std::vector<std::pair<PlacedSlice, SliceForm>> unfitted;
    // Of the slices of one manoeuvre that share no fit.
    std::vector<PlacedSlice> own_slices;
    std::vector<Pmf> own_pmfs;
    std::vector<SharedFit> own_fits;
  };

  /// How far from its present centre any part of the ego can get in `duration`, with room for a planner's margins.
  [[nodiscard]] double ego_reach(const VehicleState& ego, double duration) const {
    const Vehicle& vehicle = setup_.task.vehicle;
    return vehicle.farthest_travel(ego.ground_speed(), duration) + vehicle.length + vehicle.width + setup_.margin;
  }

  /// A cheap test that errs toward yes.
  [[nodiscard]] bool may_come_near(const ObservedActor& seen, std::span<const ManoeuvreModel> manoeuvres,
                                   const VehicleState& ego) const {
    const double duration = setup_.look_ahead() + seen.unseen_time;
    const double gap = (seen.footprint.pose.position - ego.pose.position).norm() - seen.footprint.shape.reach() -
                       ego_reach(ego, duration);
    return std::ranges::any_of(manoeuvres, [&](const ManoeuvreModel& m) { return m.farthest_travel(duration) >= gap; });
  }

  /// Whether the ego could touch the actor at any node, by the windows that its samples fill.
  [[nodiscard]] bool comes_near(const Prediction& prediction, double speed, const VehicleState& ego) const {
    const double step = setup_.horizon.step();
    for (int node = setup_.horizon.intervals; node >= 0; --node) {
      const double reach = ego_reach(ego, (node + 1) * step) + prediction.shape.reach() + std::abs(speed) * step;
      for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
        const MapSlice& slice = manoeuvre.map.slices[node];
        if (distance_to_window(window_of(slice.density), slice.pose, ego.pose.position) <= reach) return true;
      }
    }
    return false;
  }

  /// Keeps the order of the others, and the memory of all.
  void drop_distant(std::vector<Prediction>& predictions) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      if (is_near_[k] == 0) continue;
      if (k != kept) std::swap(predictions[kept], predictions[k]);
      ++kept;
    }
    resize_reusing(predictions, kept, spare_predictions_);
  }

  /// Stretches the fit until its samples spread as the slice's do.
  void give_density(const PlacedSlice& slice, const SharedFit& fit) const {
    const auto& [manoeuvre, node, spread] = slice;
    Spline& density = manoeuvre->map.slices[node].density;
    fit.density->stretch_window(spread / fit.spread, density);
    if (!setup_.whole_maps) density.coefficients.resize(0, 0);
    if (manoeuvre->shared[node] != fit.density) manoeuvre->shared[node] = fit.density;
    if (!setup_.keep_pmfs) return;
    Pmf& pmf = manoeuvre->pmfs[node] = fit.pmf;
    pmf.grid = {{density.x.lower(), density.x.upper(), pmf.grid.x.cells},
                {density.y.lower(), density.y.upper(), pmf.grid.y.cells}};
  }

  void propagate(const ManoeuvreModel& model, const ObservedActor& seen, Workspace& workspace,
                 Manoeuvre& manoeuvre) const {
    const Horizon& horizon = setup_.horizon;
    const double age = setup_.delay + seen.unseen_time;
    manoeuvre.name = model.name;
    manoeuvre.map.weight = model.weight;
    manoeuvre.map.slices.resize(horizon.nodes());
    manoeuvre.shared.resize(horizon.nodes());
    manoeuvre.futures.clear();
    manoeuvre.pmfs.resize(setup_.keep_pmfs ? horizon.nodes() : 0);
    const ManoeuvreForms forms(model, workspace.models.size(), age, horizon);
    const PairedDraws& draws =
        model.departure || !model.bounds.empty() ? fits_.draws_among(workspace.models.size()) : draws_;
    workspace.rollout.start(model, age, horizon, draws.columns(), draws.count());
    workspace.own_slices.clear();
    workspace.own_pmfs.resize(horizon.nodes());
    SliceForm last_form;
    const SharedFit* fit = nullptr;
    for (int node = 0; node < horizon.nodes(); ++node) {
      const CloudMoments cloud = workspace.rollout.at(node).moments();
      if (!std::isfinite(cloud.mean[0] + cloud.mean[1] + cloud.spread[0] + cloud.spread[1]))
        throw std::invalid_argument("the motion of '" + seen.id + "' is too large to predict");
      MapSlice& slice = manoeuvre.map.slices[node];
      slice.time = node * horizon.step();
      slice.pose = model.placed({{cloud.mean[0], cloud.mean[1]}, std::atan2(cloud.direction[1], cloud.direction[0])},
                                seen.footprint.pose, setup_.task.map->lanes);
      const double bend = model.bend_at(cloud.mean[0], setup_.task.map->lanes);
      const PlacedSlice placed{&manoeuvre, node, {cloud.spread[0], cloud.spread[1]}};
      if (workspace.rollout.shift() > unnoticed_shift * placed.spread.minCoeff()) {
        Pmf& pmf = workspace.own_pmfs[workspace.own_slices.size()];
        const double turn = seen.footprint.shape.is_circle() && bend == 0 ? turn_to_axes(cloud) : 0;
        fits_.count(workspace.rollout.at(node), bend, turn, pmf);
        slice.pose.heading += turn;
        slice.pose.position = slice.pose.to_world({centre_on_median(pmf.mass.rowwise().sum(), pmf.grid.x),
                                                   centre_on_median(pmf.mass.colwise().sum(), pmf.grid.y)});
        workspace.own_slices.push_back(placed);
        continue;
      }
      const SliceForm form = forms.form_at(node, cloud, bend);
      if (fit == nullptr || form != last_form) fit = fits_.find(last_form = form);
      if (fit != nullptr) {
        give_density(placed, *fit);
      } else {
        workspace.unfitted.emplace_back(placed, form);
      }
    }
    fit_own_slices(workspace);
  }

  void fit_own_slices(Workspace& workspace) const {
    const std::size_t count = workspace.own_slices.size();
    if (count == 0) return;
    workspace.own_fits.resize(count);
    fits_.fit(std::span(workspace.own_pmfs).first(count), workspace.own_fits);
    for (std::size_t k = 0; k < count; ++k) {
      workspace.own_fits[k].spread = workspace.own_slices[k].spread;
      give_density(workspace.own_slices[k], workspace.own_fits[k]);
    }
  }

  /// Returns false, without sampling, for an actor that stays away.
  bool predict_actor(const ObservedActor& actor, const VehicleState& ego, const Place& place, Workspace& workspace,
                     Prediction& prediction) const {
    const ObservedActor seen = as_last_seen(actor);
    list_manoeuvres(setup_.settings.models.at(static_cast<std::size_t>(actor.type)), seen, place,
                    setup_.look_ahead() + actor.unseen_time, workspace.models);
    if (!may_come_near(seen, workspace.models, ego)) return false;
    prediction.actor_id = actor.id;
    prediction.type = actor.type;
    prediction.is_from_motion_model = true;
    prediction.shape = actor.footprint.shape;
    resize_reusing(prediction.manoeuvres, workspace.models.size(), workspace.spare_manoeuvres);
    for (std::size_t k = 0; k < workspace.models.size(); ++k)
      propagate(workspace.models[k], seen, workspace, prediction.manoeuvres[k]);
    return true;
  }

  /// The new forms of all actors are fitted together, which fills the vectors' lanes.
  void fit_the_rest() {
    new_forms_.clear();
    for (const Workspace& workspace : workspaces_) {
      for (const auto& [slice, form] : workspace.unfitted) new_forms_.push_back(form);
    }
    fits_.add(new_forms_);
    for (const Workspace& workspace : workspaces_) {
      for (const auto& [slice, form] : workspace.unfitted) give_density(slice, *fits_.find(form));
    }
  }

  PredictionSetup setup_;
  SharedFits fits_;
  PairedDraws draws_;
  std::vector<std::uint8_t> is_near_;  // for each actor
  std::vector<SliceForm> new_forms_;
  std::vector<Prediction> spare_predictions_;
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

}  // namespace

std::unique_ptr<Predictor> make_particle_predictor(const PredictionSetup& setup) {
  return std::make_unique<ParticlePredictor>(setup);
}

}  // namespace riskway
