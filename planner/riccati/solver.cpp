#include "planner/riccati/solver.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>

#include "planner/riccati/filter.hpp"
#include "planner/riccati/limit.hpp"
#include "planner/riccati/sweep.hpp"
#include "riskmap/simd/quad.hpp"

namespace riskway {
namespace {

using RecentCosts = std::array<double, 3>;

/// Whether the objective would still be above the cutoff after falling by five times the range of its last costs.
bool stays_above(const RecentCosts& costs, double cutoff) {
  constexpr double further_spans = 5;
  const auto [least, most] = std::ranges::minmax(costs);
  return least - further_spans * (most - least) > cutoff;
}

template <int States, int Inputs = 2>
class InteriorPoint {
 public:
  explicit InteriorPoint(const SolverOptions& options) : options_(options) { filter_.reserve(options.max_iterations); }

  const Solution& solve(double cutoff, const Ocp& problem, const Trajectory& guess,
                        std::span<const StageMultipliers> multipliers) {
    start(problem, guess, multipliers);
    solution_.status = iterate(problem, cutoff);
    write_solution();
    return solution_;
  }

 private:
  using Lq = LqStage<States, Inputs>;
  static constexpr int size = Lq::size;

  struct Node {
    StageVector variables;
    StageVector trial;
    Stage<double> values;  // at `trial`
    Stage<StageJet> jets;  // at `variables`
    Lq::StateVector multipliers;
    std::array<Limit, size + max_constraints> all_limits;
    std::size_t limit_count = 0;

    // A limit's function is a variable, or after those a path constraint.
    std::span<Limit> limits() { return {all_limits.data(), limit_count}; }
    [[nodiscard]] const StageJet& jet(const Limit& limit) const { return jets.constraints[limit.function() - size]; }
    [[nodiscard]] double value(const Limit& limit) const {
      return limit.function() < size ? variables[limit.function()] : jet(limit).value;
    }
    [[nodiscard]] double trial_value(const Limit& limit) const {
      return limit.function() < size ? trial[limit.function()] : values.constraints[limit.function() - size];
    }
  };

  /// How far the point is from optimal, in maximum norms.
  struct Errors {
    double dual = 0;
    double primal = 0;
    double least_complementarity = std::numeric_limits<double>::infinity();
    double most_complementarity = 0;

    [[nodiscard]] double at_barrier(double barrier) const {
      return std::max({dual, primal, most_complementarity - barrier, barrier - least_complementarity});
    }
  };

  [[nodiscard]] bool is_last(std::size_t k) const { return k + 1 == nodes_.size(); }

  template <class Work>
  void for_each_stage(const Ocp& problem, const Work& work) {
    const auto count = static_cast<int>(nodes_.size());
    const int threads = problem.shape().has_parallel_stages ? tbb::this_task_arena::max_concurrency() : 1;
    const auto take_turns = [&](int first) {
      for (int k = first; k < count; k += threads) work(k);
    };
    if (threads == 1) {
      take_turns(0);
    } else {
      // A stage stays with one thread, and so in one cache.
      tbb::parallel_for(0, threads, take_turns, tbb::static_partitioner());
    }
  }

  void set_up_limits(const Ocp& problem, int k, const StageMultipliers* earlier) {
    Node& node = nodes_[k];
    const StageBounds bounds = problem.bounds(k);
    if (k == 0) {
      if (bounds.lower.head<States>() != bounds.upper.head<States>()) {
        throw std::invalid_argument("the Riccati solver needs the states of stage 0 to be fixed");
      }
      node.variables.template head<States>() = bounds.lower.head<States>();
    }
    node.limit_count = 0;
    const auto add = [&](int function, double lower, double upper, double value, double multiplier) {
      if (!std::isfinite(lower) && !std::isfinite(upper)) return value;
      Limit& limit = node.all_limits[node.limit_count++] = Limit(function, lower, upper);
      limit.start_cold(value, barrier_);
      if (earlier != nullptr) limit.warm_up(multiplier);
      return limit.slack();
    };
    const StageMultipliers& known = earlier != nullptr ? *earlier : StageMultipliers{};
    for (int i = k == 0 ? States : 0; i < problem.shape().variables_at(k); ++i) {
      node.variables[i] = add(i, bounds.lower[i], bounds.upper[i], node.variables[i], known.upper[i] - known.lower[i]);
    }
    problem.evaluate(k, node.variables, node.jets);
    for (int i = 0; i < problem.shape().constraints; ++i) {
      add(size + i, bounds.constraint_lower[i], bounds.constraint_upper[i], node.jets.constraints[i].value,
          known.constraints[i]);
    }
    node.multipliers = Eigen::Map<const typename Lq::StateVector>(known.dynamics.data());
  }

  void start(const Ocp& problem, const Trajectory& guess, std::span<const StageMultipliers> multipliers) {
    nodes_.resize(guess.size());
    stages_.resize(guess.size());
    barrier_ = multipliers.empty() ? cold_barrier : warm_barrier;
    last_shift_ = 0;
    for_each_stage(problem, [&](int k) {
      nodes_[k].variables = guess[k];
      set_up_limits(problem, k, multipliers.empty() ? nullptr : &multipliers[k]);
    });
  }

  /// Sets the dynamics and the Lagrangian's Hessian of the stage, and returns the Lagrangian's gradient.
  Lq::Vector linearise(std::size_t k) {
    Node& node = nodes_[k];
    Lq& stage = stages_[k];
    typename Lq::Vector gradient = node.jets.cost.gradient.template head<size>();
    stage.hessian = node.jets.cost.hessian.template topLeftCorner<size, size>();
    stage.defect.setZero();
    for (int i = 0; !is_last(k) && i < States; ++i) {
      const StageJet& next = node.jets.next[i];
      stage.dynamics_transposed.col(i) = next.gradient.head<size>();
      stage.defect[i] = next.value - nodes_[k + 1].variables[i];
      stage.hessian += node.multipliers[i] * next.hessian.topLeftCorner<size, size>();
      gradient += node.multipliers[i] * next.gradient.head<size>();
    }
    for (const Limit& limit : node.limits()) {
      if (limit.function() < size) {
        stage.hessian(limit.function(), limit.function()) += limit.stiffness();
        gradient[limit.function()] += limit.multiplier();
        continue;
      }
      const typename Lq::Vector normal = node.jet(limit).gradient.template head<size>();
      stage.hessian += limit.multiplier() * node.jet(limit).hessian.template topLeftCorner<size, size>() +
                       (limit.stiffness() * normal).lazyProduct(normal.transpose());
      gradient += limit.multiplier() * normal;
    }
    if (k > 0) gradient.template head<States>() -= nodes_[k - 1].multipliers;
    if (k == 0) gradient.template head<States>().setZero();
    if (is_last(k)) gradient.template tail<Lq::inputs>().setZero();
    return gradient;
  }

  /// Linearises every stage. The errors are NaN if any number is.
  Errors linearise_all() {
    Errors errors;
    double checksum = 0;
    cost_ = violation_ = log_gaps_ = 0;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const typename Lq::Vector gradient = linearise(k);
      errors.dual = std::max(errors.dual, gradient.cwiseAbs().maxCoeff());
      errors.primal = std::max(errors.primal, stages_[k].defect.cwiseAbs().maxCoeff());
      checksum += gradient.sum();
      cost_ += nodes_[k].jets.cost.value;
      violation_ += stages_[k].defect.cwiseAbs().sum();
      double gaps = 1;
      for (const Limit& limit : nodes_[k].limits()) {
        const double residual = std::abs(nodes_[k].value(limit) - limit.slack());
        errors.primal = std::max(errors.primal, residual);
        violation_ += residual;
        gaps *= limit.gap_product(limit.slack());
        limit.bracket_complementarity(errors.least_complementarity, errors.most_complementarity);
      }
      log_gaps_ += std::log(gaps);
    }
    if (!std::isfinite(checksum + cost_ + violation_)) errors.dual = std::numeric_limits<double>::quiet_NaN();
    return errors;
  }

  void set_gradients() {
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Node& node = nodes_[k];
      typename Lq::Vector& gradient = stages_[k].gradient = node.jets.cost.gradient.template head<size>();
      for (const Limit& limit : node.limits()) {
        const double pull = limit.pull(node.value(limit), barrier_);
        if (limit.function() < size) {
          gradient[limit.function()] += pull;
        } else {
          gradient += pull * node.jet(limit).gradient.template head<size>();
        }
      }
    }
  }

  /// Newton's step with the smallest tried shift, of at least `shift`, that makes it descend.
  bool find_step(double shift) {
    constexpr double max_shift = 1e12;
    while (!vectorised([&] { return sweep_backward<States, Inputs>(stages_, shift); })) {
      const double first_try = last_shift_ > 0 ? last_shift_ / 3 : 1e-4;
      shift = shift > 0 ? shift * (last_shift_ > 0 ? 8 : 100) : first_try;
      if (shift > max_shift) return false;
    }
    if (shift > 0) last_shift_ = shift;
    sweep_forward<States, Inputs>(stages_);
    return true;
  }

  /// Steps the limits too. Returns the slope of the barrier objective along the step.
  double aim_limits(Limit::StepShares& shares) {
    double slope = 0;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Node& node = nodes_[k];
      const typename Lq::Vector& step = stages_[k].step;
      slope += node.jets.cost.gradient.template head<size>().dot(step);
      for (Limit& limit : node.limits()) {
        const double change =
            limit.function() < size ? step[limit.function()] : node.jet(limit).gradient.template head<size>().dot(step);
        slope += limit.take_aim(node.value(limit) + change, barrier_, shares);
      }
    }
    return slope;
  }

  Merit try_share(const Ocp& problem, double share) {
    for_each_stage(problem, [&](int k) {
      Node& node = nodes_[k];
      node.trial = node.variables;
      node.trial.template head<size>() += share * stages_[k].step;
      problem.evaluate(k, node.trial, node.values);
    });
    Merit merit;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Node& node = nodes_[k];
      for (int i = 0; !is_last(k) && i < States; ++i) {
        merit.violation += std::abs(node.values.next[i] - nodes_[k + 1].trial[i]);
      }
      double gaps = 1;
      for (const Limit& limit : node.limits()) {
        const double slack = limit.trial_slack(share, node.trial_value(limit));
        merit.violation += std::abs(node.trial_value(limit) - slack);
        gaps *= limit.gap_product(slack);
      }
      merit.objective += node.values.cost - barrier_ * std::log(gaps);
    }
    return merit;
  }

  /// Moves along the step as far as the filter allows, and evaluates the derivatives there.
  bool search_line(const Ocp& problem) {
    constexpr int max_halvings = 12;
    Limit::StepShares shares;
    const double slope = aim_limits(shares);
    const Merit now{cost_ - barrier_ * log_gaps_, violation_};
    for (int halvings = 0; !filter_.accept(now, try_share(problem, shares.primal), slope, shares.primal); ++halvings) {
      if (halvings == max_halvings) return false;
      shares.primal /= 2;
    }
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Node& node = nodes_[k];
      for (Limit& limit : node.limits()) limit.accept(shares, node.trial_value(limit));
      if (!is_last(k)) node.multipliers += shares.primal * (stages_[k].multipliers - node.multipliers);
      node.variables = node.trial;
    }
    for_each_stage(problem, [&](int k) { problem.evaluate(k, nodes_[k].variables, nodes_[k].jets); });
    return true;
  }

  /// A step that fails is tried again shorter and steeper, with a clean filter.
  bool advance(const Ocp& problem) {
    set_gradients();
    for (const double least_shift : {0.0, 1.0, 1e3}) {
      if (!find_step(least_shift > 0 ? std::max(least_shift, 10 * last_shift_) : 0)) return false;
      if (search_line(problem)) return true;
      filter_.forget();
    }
    return false;
  }

  SolveStatus iterate(const Ocp& problem, double cutoff) {
    constexpr int acceptable_run = 3;
    const double tolerance = options_.tolerance;
    int acceptable = 0;
    RecentCosts costs{};
    for (solution_.iterations = 0;; ++solution_.iterations) {
      const Errors errors = vectorised([&] { return linearise_all(); });
      if (std::isnan(errors.dual)) return SolveStatus::failed;
      if (solution_.iterations == 0) filter_.start(violation_);
      const double error = errors.at_barrier(0);
      acceptable = error <= 100 * tolerance && errors.primal <= max_violation ? acceptable + 1 : 0;
      if ((error <= tolerance && acceptable > 0) || acceptable >= acceptable_run) return SolveStatus::converged;
      if (solution_.iterations == options_.max_iterations) return SolveStatus::iteration_limit;
      costs.at(solution_.iterations % costs.size()) = cost_;
      if (solution_.iterations + 1 >= std::ssize(costs) && stays_above(costs, cutoff)) return SolveStatus::given_up;

      const double least_barrier = tolerance / 11;
      while (barrier_ > least_barrier && errors.at_barrier(barrier_) <= 10 * barrier_) {
        barrier_ = std::max(least_barrier, barrier_ * std::min(0.2, std::sqrt(barrier_)));
        filter_.forget();
      }
      if (!advance(problem)) return acceptable > 0 ? SolveStatus::converged : SolveStatus::failed;
    }
  }

  void write_solution() {
    solution_.objective = cost_;
    solution_.trajectory.resize(nodes_.size());
    solution_.multipliers.assign(nodes_.size(), {});
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      solution_.trajectory[k] = nodes_[k].variables;
      StageMultipliers& multipliers = solution_.multipliers[k];
      std::copy_n(nodes_[k].multipliers.data(), States, multipliers.dynamics.begin());
      for (const Limit& limit : nodes_[k].limits()) {
        if (limit.function() >= size) {
          multipliers.constraints[limit.function() - size] = limit.multiplier();
          continue;
        }
        multipliers.lower[limit.function()] = limit.lower_multiplier();
        multipliers.upper[limit.function()] = limit.upper_multiplier();
      }
    }
  }

  SolverOptions options_;
  std::vector<Node> nodes_;
  std::vector<Lq> stages_;
  Filter filter_;
  double barrier_ = 0;
  double last_shift_ = 0;
  // At the present point.
  double cost_ = 0;
  double violation_ = 0;
  double log_gaps_ = 0;
  Solution solution_;
};

}  // namespace

/// The sizes are compile-time constants, which makes the small matrix products several times faster.
struct RiccatiSolver::Methods {
  InteriorPoint<3> three_states;
  InteriorPoint<6> six_states;
  InteriorPoint<7> seven_states;
  InteriorPoint<6, 3> three_inputs;
};

RiccatiSolver::RiccatiSolver(const SolverOptions& options)
    : methods_(std::make_unique<Methods>(Methods{InteriorPoint<3>(options), InteriorPoint<6>(options),
                                                 InteriorPoint<7>(options), InteriorPoint<6, 3>(options)})) {
  if (!options.exact_hessian) throw std::invalid_argument("the Riccati solver always uses exact Hessians");
}
RiccatiSolver::RiccatiSolver(RiccatiSolver&&) noexcept = default;
RiccatiSolver& RiccatiSolver::operator=(RiccatiSolver&&) noexcept = default;
RiccatiSolver::~RiccatiSolver() = default;

const Solution& RiccatiSolver::solve(const Ocp& problem, const Trajectory& guess,
                                     std::span<const StageMultipliers> multipliers) {
  return solve_below(std::numeric_limits<double>::infinity(), problem, guess, multipliers);
}

const Solution& RiccatiSolver::solve_below(double cutoff, const Ocp& problem, const Trajectory& guess,
                                           std::span<const StageMultipliers> multipliers) {
  const OcpShape& shape = problem.shape();
  check_start(shape, guess, multipliers);
  if (shape.inputs == 2 && shape.states == 3) return methods_->three_states.solve(cutoff, problem, guess, multipliers);
  if (shape.inputs == 2 && shape.states == 6) return methods_->six_states.solve(cutoff, problem, guess, multipliers);
  if (shape.inputs == 2 && shape.states == 7) return methods_->seven_states.solve(cutoff, problem, guess, multipliers);
  if (shape.inputs == 3 && shape.states == 6) return methods_->three_inputs.solve(cutoff, problem, guess, multipliers);
  throw std::invalid_argument("the Riccati solver is built for 3, 6 or 7 states and 2 inputs, or 6 and 3");
}

}  // namespace riskway
