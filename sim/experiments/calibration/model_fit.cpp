#include "sim/experiments/calibration/model_fit.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "sim/base/statistics.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

enum class ModelPart : std::uint8_t { noise, manoeuvres, outliers, steadiness, past, group };
constexpr std::array<std::string_view, 6> model_part_names{"one Gaussian", "manoeuvres",    "outliers",
                                                           "steadiness",   "past velocity", "neighbours"};

/// A fitted number. It moves between its bounds as a logistic function, on a logarithmic scale.
struct Unknown {
  ModelPart part;
  double MotionModel::* field;
  double lowest;
  double highest;
  double first;  // where a fit starts

  [[nodiscard]] double value_at(double x) const { return lowest * std::pow(highest / lowest, 1 / (1 + std::exp(-x))); }
  [[nodiscard]] double place_of(double value) const {
    const double share = std::clamp(std::log(value / lowest) / std::log(highest / lowest), 0.02, 0.98);
    return std::log(share / (1 - share));
  }
};

// Annotated tracks are often exactly straight or still. The lower bounds keep that from making anyone certain.
// The outliers' bounds keep a few faults of a tracker from putting a little risk everywhere.
std::vector<Unknown> unknowns_of(const MotionModel& start) {
  using enum ModelPart;
  std::vector<Unknown> all{{noise, &MotionModel::speed_noise, 0.01, 3, 0.1},
                           {noise, &MotionModel::drift_noise, 0.01, 3, 0.1},
                           {noise, &MotionModel::speed_process_noise, 0.01, 5, 0.3},
                           {noise, &MotionModel::drift_process_noise, 0.06, 5, 0.2},
                           {manoeuvres, &MotionModel::noise_share_at_rest, 0.02, 1, 0.4},
                           {manoeuvres, &MotionModel::erratic_weight, 0.2, 0.6, 0.3},
                           {manoeuvres, &MotionModel::erratic_factor, 1.2, 8, 2.5},
                           {outliers, &MotionModel::outlier_share, 0.03, 0.5, 0.2},
                           {outliers, &MotionModel::outlier_factor, 1.2, 4, 2.5},
                           {steadiness, &MotionModel::steadiness_exponent, 0.05, 1.5, 0.6},
                           {steadiness, &MotionModel::typical_unsteadiness, 0.02, 3, 0.3},
                           {steadiness, &MotionModel::noise_share_when_steady, 0.25, 1, 0.6},
                           {past, &MotionModel::past_share, 0.01, 1, 0.2},
                           {group, &MotionModel::group_share, 0.01, 1, 0.4}};
  const std::array optional{Unknown{noise, &MotionModel::heading_noise, 0.01 * degree, 20 * degree, degree},
                            Unknown{noise, &MotionModel::drift_decay, 0.01, 10, 1},
                            Unknown{manoeuvres, &MotionModel::brake_weight, 0.005, 0.15, 0.03},
                            Unknown{manoeuvres, &MotionModel::accelerate_weight, 0.005, 0.15, 0.02},
                            Unknown{manoeuvres, &MotionModel::trend_share, 0.05, 1, 0.7}};
  std::ranges::copy_if(optional, std::back_inserter(all), [&](const Unknown& one) { return start.*one.field > 0; });
  if (start.off_lane_factor > 1) all.push_back({noise, &MotionModel::off_lane_factor, 1, 30, start.off_lane_factor});
  return all;
}

MotionModel one_gaussian(MotionModel model) {
  model.noise_share_at_rest = model.max_noise_share = 1;
  model.brake_weight = model.accelerate_weight = model.turn_weight = model.erratic_weight = model.trend_share = 0;
  model.outlier_share = model.steadiness_exponent = model.past_share = model.group_share = 0;
  return model;
}

using FitCases = std::vector<const FitCase*>;

/// A row for each case, with the members of its `CaseScore`.
Eigen::MatrixX3d scores_of(const MotionModel& model, const FitCases& cases) {
  Eigen::MatrixX3d each(cases.size(), 3);
  tbb::parallel_for(Eigen::Index{0}, each.rows(), [&](Eigen::Index k) {
    const auto [log_likelihood, score, weight] = score_of(model, *cases[k]);
    each.row(k) << log_likelihood, score, weight;
  });
  return each;
}

/// For each time ahead, that which one case in twenty exceeds.
void set_usual_misses(std::span<FitCase> cases) {
  std::array<std::vector<double>, coverage_times.size()> misses;
  for (const FitCase& one : cases) {
    for (const FitCase::Later& later : one.later) misses.at(later.ahead).push_back(later.miss(one.ways));
  }
  std::array<double, coverage_times.size()> usual{};
  std::ranges::transform(misses, usual.begin(), [](const auto& all) { return percentile(all, 0.95); });
  for (FitCase& one : cases) {
    for (FitCase::Later& later : one.later) later.usual_miss = usual.at(later.ahead);
  }
}

/// Levenberg-Marquardt steps, with the outer product of the cases' scores for the Hessian (Berndt, Hall, Hall and
/// Hausman).
MotionModel most_likely(MotionModel model, std::span<const Unknown> unknowns, const FitCases& cases) {
  constexpr int most_steps = 60;
  constexpr double nudge = 1e-4;
  constexpr double least_gain = 1e-4;  // a case
  const auto model_at = [&](const Eigen::VectorXd& x) {
    for (Eigen::Index k = 0; k < x.size(); ++k) model.*unknowns[k].field = unknowns[k].value_at(x[k]);
    return model;
  };
  const Eigen::Index size = std::ssize(unknowns);
  Eigen::VectorXd x(size);
  for (Eigen::Index k = 0; k < size; ++k) x[k] = unknowns[k].place_of(model.*unknowns[k].field);
  // A case's gradient grows with its weight, and its Hessian only by as much.
  Eigen::VectorXd weights = scores_of(model, cases).col(2);
  for (Eigen::Index k = 0; k < weights.size(); ++k) weights[k] /= static_cast<double>(cases[k]->later.size());
  const auto scores_at = [&](const Eigen::VectorXd& at) -> Eigen::VectorXd {
    return scores_of(model_at(at), cases).col(1) / weights.mean();
  };
  Eigen::VectorXd each = scores_at(x);
  Eigen::MatrixXd scores(each.size(), size);
  double damping = 1e-2;
  double gain = 1;
  for (int step = 0; step < most_steps && gain > least_gain; ++step) {
    for (Eigen::Index k = 0; k < size; ++k)
      scores.col(k) = (scores_at(x + nudge * Eigen::VectorXd::Unit(size, k)) - each) / nudge;
    const Eigen::MatrixXd information =
        scores.transpose() * (weights.mean() / weights.array()).matrix().asDiagonal() * scores / each.size();
    for (gain = 0; gain <= 0 && damping < 1e3;) {
      const Eigen::MatrixXd damped = information + damping * Eigen::MatrixXd::Identity(size, size);
      const Eigen::VectorXd next = x + damped.ldlt().solve(scores.colwise().mean().transpose());
      Eigen::VectorXd there = scores_at(next);
      gain = there.allFinite() ? (there - each).mean() : 0;
      damping = std::max(1e-4, damping * (gain > 0 ? 0.3 : 10));
      if (gain > 0) std::tie(x, each) = std::pair(next, std::move(there));
    }
  }
  return model_at(x);
}

/// Every other actor, or file, in turn.
std::array<FitCases, 2> halves_by(const FitCases& cases, int FitCase::* group) {
  std::array<FitCases, 2> halves;
  std::size_t half = 0;
  for (std::size_t k = 0; k < cases.size(); ++k) {
    if (k > 0 && cases[k]->*group != cases[k - 1]->*group) half = 1 - half;
    halves.at(half).push_back(cases[k]);
  }
  return halves;
}

}  // namespace

ModelFit fit_motion_model(std::span<FitCase> cases, const MotionModel& start) {
  set_usual_misses(cases);
  constexpr double worthwhile = 0.003;  // a density that is 0.3 % higher
  ModelFit fit{cases.front().actor.type, 0, 0, {}, one_gaussian(start)};
  FitCases all;
  for (const FitCase& one : cases) {
    if (all.empty() || all.back()->actor_number != one.actor_number) ++fit.actors;
    all.push_back(&one);
    fit.samples += one.later.size();
  }
  std::vector<Unknown> kept;
  double best = -std::numeric_limits<double>::infinity();
  for (std::size_t part = 0; part < model_part_names.size(); ++part) {
    std::vector<Unknown> unknowns = kept;
    MotionModel model = fit.model;
    if (static_cast<ModelPart>(part) == ModelPart::manoeuvres) model.max_noise_share = start.max_noise_share;
    for (const Unknown& unknown : unknowns_of(start)) {
      if (unknown.part == static_cast<ModelPart>(part)) model.*unknowns.emplace_back(unknown).field = unknown.first;
    }
    const auto held_out = [&](int FitCase::* group) -> std::optional<Eigen::RowVector3d> {
      const auto [first, second] = halves_by(all, group);
      if (second.empty()) return std::nullopt;
      return (scores_of(most_likely(model, unknowns, first), second).colwise().sum() +
              scores_of(most_likely(model, unknowns, second), first).colwise().sum()) /
             static_cast<double>(fit.samples);
    };
    const Eigen::RowVector3d by_actors = held_out(&FitCase::actor_number).value_or(Eigen::RowVector3d(0, 0, 1));
    const std::optional<Eigen::RowVector3d> by_files = held_out(&FitCase::file_number);
    const double score = (by_actors + by_files.value_or(by_actors))[1] / (2 * by_actors[2]);
    const FitStep& step = fit.steps.emplace_back(FitStep{model_part_names[part], by_actors[0],
                                                         by_files ? std::optional((*by_files)[0]) : std::nullopt,
                                                         score > best + worthwhile, score});
    if (!step.is_kept) continue;
    best = score;
    fit.model = most_likely(model, unknowns, all);
    kept = std::move(unknowns);
  }
  // With equal noises, this changes no density, but what the place changes gets its weight from it.
  if (fit.model.erratic_weight == 0)
    std::tie(fit.model.erratic_weight, fit.model.erratic_factor) = std::pair(start.erratic_weight, 1.0);
  // A planner seeks out the places that the model thinks empty, so it meets the model's faults more often than chance.
  // That is not made up for in lanes, where the outliers would have it brake for all oncoming traffic.
  constexpr double least_outlier_share = 0.2;
  if (fit.model.outlier_share > 0 && !fit.model.follows_lanes)
    fit.model.outlier_share = std::max(fit.model.outlier_share, least_outlier_share);
  return fit;
}

}  // namespace riskway
