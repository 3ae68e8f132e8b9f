#pragma once

// The fit does not depend on a window's size, so slices whose samples differ only in scale need one PMF and one fit.

#include <tbb/enumerable_thread_specific.h>

#include <compare>
#include <memory>
#include <vector>

#include "planner/prediction/paired_draws.hpp"
#include "planner/prediction/predictor.hpp"
#include "planner/prediction/rollout.hpp"
#include "riskmap/math/cycle_cache.hpp"

namespace riskway {

/// A manoeuvre in units of its own noise, rounded. Scaling all its lengths scales its samples. The default has only
/// noise in its position, which stands for any normal distribution.
struct ScaledMotion {
  double manoeuvres = 1;  ///< among which the actor's samples are shared
  double position_noise = 1;
  double speed = 0;
  double acceleration = 0;
  double curvature = 0;
  double stop = std::numeric_limits<double>::infinity();
  double drift = 0;
  double speed_noise = 0;
  double drift_noise = 0;
  double heading_noise = 0;
  double speed_process_noise = 0;
  double drift_process_noise = 0;
  double drift_decay = 0;
  double forward_only = 0;
  double age = 0;

  auto operator<=>(const ScaledMotion&) const = default;
};

/// All that the form of a slice's PMF depends on.
struct SliceForm {
  ScaledMotion motion;
  double node = 0;
  double sag = 0;  ///< of the lane at one standard deviation along it, in standard deviations across it

  auto operator<=>(const SliceForm&) const = default;
};

/// The forms of one manoeuvre's slices.
class ManoeuvreForms {
 public:
  ManoeuvreForms(const ManoeuvreModel& model, std::size_t manoeuvres, double age, const Horizon& horizon);

  /// `bend` is the lane's curvature there.
  [[nodiscard]] SliceForm form_at(int node, const CloudMoments& cloud, double bend) const;

 private:
  ScaledMotion motion_;
};

struct SharedFit {
  std::shared_ptr<const SharedDensity> density;
  Eigen::Array2d spread;  ///< of its samples, before the lane bent them
  Pmf pmf;                ///< without masses unless PMFs are kept
};

/// Samples, counts and fits each form once.
class SharedFits {
 public:
  /// Throws std::invalid_argument for unusable settings.
  explicit SharedFits(const PredictionSetup& setup);

  /// Fits of earlier cycles may be gone afterwards.
  void begin_cycle();
  /// Null if it has not been added. For any number of threads at once.
  [[nodiscard]] const SharedFit* find(const SliceForm& form) const;
  /// Sorts the forms, and drops repeats.
  void add(std::vector<SliceForm>& forms);

  // For slices of a form of their own.
  /// Those of one of so many manoeuvres.
  [[nodiscard]] const PairedDraws& draws_among(std::size_t manoeuvres) const;
  /// `bend` is the lane's curvature there, and `turn` the grid's angle to their mean heading.
  void count(Particles& particles, double bend, double turn, Pmf& pmf) const;
  /// Gives each fit its PMF's density.
  void fit(std::span<const Pmf> pmfs, std::span<SharedFit> fits) const;

 private:
  using Cache = CycleCache<sizeof(SliceForm) / sizeof(double), SharedFit>;

  struct Workspace {
    Rollout rollout;
    std::vector<Pmf> pmfs;
    ManoeuvreModel model;
  };

  void make(std::span<const SliceForm> forms, std::span<SharedFit> fits, Workspace& workspace) const;

  Horizon horizon_;
  bool keep_pmfs_;
  Fitter fitter_;
  CloudGrid grid_;
  std::vector<PairedDraws> draws_;  // for actors with 1, 2, ... manoeuvres
  Cache cache_;
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

}  // namespace riskway
