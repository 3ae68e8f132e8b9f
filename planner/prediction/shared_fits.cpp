#include "planner/prediction/shared_fits.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "riskmap/math/rounding.hpp"

namespace riskway {
namespace {

/// An actor with more manoeuvres gives each as many samples as if it had this many.
constexpr std::size_t most_sharing = 4;

/// In steps of at most a quarter of its size for 2 bits, and in even steps where it is smaller than `small`.
double rounded_value(double value, double small, unsigned bits = 2) {
  return std::copysign(rounded_to_bits(std::abs(value) + small, bits) - small, value) + 0.0;
}

ManoeuvreModel model_of(const ScaledMotion& motion) {
  return {.name = {},
          .speed = motion.speed,
          .acceleration = motion.acceleration,
          .curvature = motion.curvature,
          .noise = {.position_noise = motion.position_noise,
                    .speed_noise = motion.speed_noise,
                    .drift_noise = motion.drift_noise,
                    .heading_noise = motion.heading_noise,
                    .speed_process_noise = motion.speed_process_noise,
                    .drift_process_noise = motion.drift_process_noise,
                    .drift_decay = motion.drift_decay,
                    .forward_only = motion.forward_only != 0},
          .stop = motion.stop,
          .drift = motion.drift};
}

}  // namespace

// The unit is the spread of the speed at the horizon's end. No noise is rounded to 0, as no stretch would bring it
// back.
ManoeuvreForms::ManoeuvreForms(const ManoeuvreModel& model, std::size_t manoeuvres, double age,
                               const Horizon& horizon) {
  constexpr double least_unit = 0.01;  // m/s
  const MotionModel& noise = model.noise;
  const double unit = std::max(
      least_unit, std::sqrt(square(noise.speed_noise) + square(noise.speed_process_noise) * (age + horizon.duration)));
  const auto scaled = [unit](double value, double small) { return rounded_value(value / unit, small); };
  motion_ = {
      .manoeuvres = static_cast<double>(std::min(manoeuvres, most_sharing)),
      .position_noise = noise.position_noise > 0 ? std::max(1.0 / 256, scaled(noise.position_noise, 1.0 / 64)) : 0,
      .speed = scaled(model.speed, 0.25),
      .acceleration = scaled(model.acceleration, 1.0 / 8),
      .curvature = rounded_value(model.curvature * unit, 1.0 / 256),
      .stop = scaled(model.stop, 0.25),
      .drift = scaled(model.drift, 1),
      .speed_noise = scaled(noise.speed_noise, 0),
      .drift_noise = scaled(noise.drift_noise, 0),
      .heading_noise = rounded_value(noise.heading_noise, 0),
      .speed_process_noise = scaled(noise.speed_process_noise, 0),
      .drift_process_noise = scaled(noise.drift_process_noise, 0),
      .drift_decay = noise.drift_decay,
      .forward_only = noise.forward_only ? 1.0 : 0.0,
      .age = rounded_value(age, 0.25)};
}

SliceForm ManoeuvreForms::form_at(int node, const CloudMoments& cloud, double bend) const {
  // The third moments of 256 independent normal samples have this standard error.
  constexpr float unnoticed = 0.15F;
  const double sag = rounded_value(bend * square(double{cloud.spread[0]}) / (2 * cloud.spread[1]), 1, 3);
  if (cloud.asymmetry < unnoticed) return {{.manoeuvres = motion_.manoeuvres}, 0, sag};
  return {motion_, static_cast<double>(node), sag};
}

SharedFits::SharedFits(const PredictionSetup& setup)
    : horizon_(setup.horizon),
      keep_pmfs_(setup.keep_pmfs),
      fitter_({setup.settings.cells, setup.settings.cells}, setup.settings.fit_options()),
      grid_{setup.settings.cells, static_cast<float>(setup.settings.margin_share())} {
  for (int manoeuvres = 1; std::cmp_less_equal(manoeuvres, most_sharing); ++manoeuvres) {
    const int blocks = (setup.settings.samples - 1) / (manoeuvres * particle_block) + 1;
    draws_.emplace_back(setup.seed, blocks * particle_block, draw_columns(horizon_));
  }
}

void SharedFits::begin_cycle() {
  constexpr std::size_t capacity = 2048;  // about 6 MB
  cache_.begin_cycle(capacity);
}

const SharedFit* SharedFits::find(const SliceForm& form) const { return cache_.find(std::bit_cast<Cache::Key>(form)); }

const PairedDraws& SharedFits::draws_among(std::size_t manoeuvres) const {
  return draws_.at(std::min(manoeuvres, most_sharing) - 1);
}

void SharedFits::count(Particles& particles, double bend, double turn, Pmf& pmf) const {
  CloudGrid grid = grid_;
  grid.bend = static_cast<float>(bend);
  grid.turn = static_cast<float>(turn);
  pmf.mass.resize(grid.cells, grid.cells);
  const ParticleCloud cloud = particles.count_into(grid, pmf.mass.data());
  pmf.grid = {{cloud.lower[0], cloud.upper[0], grid.cells}, {cloud.lower[1], cloud.upper[1], grid.cells}};
}

void SharedFits::fit(std::span<const Pmf> pmfs, std::span<SharedFit> fits) const {
  std::vector<Spline> maps(pmfs.size());
  fitter_.fit(pmfs, maps);
  for (std::size_t k = 0; k < pmfs.size(); ++k) {
    fits[k].density = std::make_shared<const SharedDensity>(std::move(maps[k]));
    if (keep_pmfs_) fits[k].pmf = pmfs[k];
  }
}

void SharedFits::make(std::span<const SliceForm> forms, std::span<SharedFit> fits, Workspace& workspace) const {
  workspace.pmfs.resize(std::max(forms.size(), workspace.pmfs.size()));
  for (std::size_t k = 0; k < forms.size(); ++k) {
    const auto& [motion, node, sag] = forms[k];
    if (k == 0 || motion != forms[k - 1].motion) {
      const PairedDraws& draws = draws_among(static_cast<std::size_t>(motion.manoeuvres));
      workspace.model = model_of(motion);
      workspace.rollout.start(workspace.model, motion.age, horizon_, draws.columns(), draws.count());
    }
    Particles& particles = workspace.rollout.at(static_cast<int>(node));
    const auto [along, across] = particles.moments().spread;
    fits[k].spread = {along, across};
    count(particles, 2 * sag * across / (along * along), 0, workspace.pmfs[k]);
  }
  fit(std::span(workspace.pmfs).first(forms.size()), fits);
}

void SharedFits::add(std::vector<SliceForm>& forms) {
  constexpr std::size_t batch = 16;  // the most lanes that a vector has
  if (forms.empty()) return;
  std::ranges::sort(forms);
  forms.erase(std::ranges::unique(forms).begin(), forms.end());
  std::vector<SharedFit> fits(forms.size());
  tbb::parallel_for(std::size_t{0}, forms.size(), batch, [&](std::size_t first) {
    const std::size_t count = std::min(batch, forms.size() - first);
    make(std::span(forms).subspan(first, count), std::span(fits).subspan(first, count), workspaces_.local());
  });
  for (std::size_t k = 0; k < forms.size(); ++k) cache_.insert(std::bit_cast<Cache::Key>(forms[k]), std::move(fits[k]));
}

}  // namespace riskway
