#include "planner/ipopt_solver.hpp"

#include <dlfcn.h>

#include <IpIpoptApplication.hpp>
#include <IpSolveStatistics.hpp>
#include <IpTNLP.hpp>
#include <cmath>
#include <mutex>
#include <stdexcept>

namespace riskway {
namespace {

using Ipopt::Index;

/// An Ocp as one large NLP. The variables are the stages' in a row; the constraints are, stage by stage, the defects
/// `next - following states` and those path constraints that have a bound.
class StackedOcp final : public Ipopt::TNLP {
 public:
  StackedOcp(const Ocp& problem, Solution& solution)
      : problem_(problem),
        shape_(problem.shape()),
        solution_(solution),
        values_(shape_.intervals + 1),
        jets_(shape_.intervals + 1) {
    for (int stage = 0; stage <= shape_.intervals; ++stage) lay_out(stage);
  }

  bool get_nlp_info(Index& variables, Index& rows, Index& jacobian_entries, Index& hessian_entries,
                    IndexStyleEnum& style) override {
    variables = static_cast<Index>(variables_.size());
    rows = static_cast<Index>(rows_.size());
    jacobian_entries = static_cast<Index>(jacobian_.size());
    hessian_entries = static_cast<Index>(hessian_.size());
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(Index /*n*/, double* lower, double* upper, Index /*m*/, double* row_lower,
                       double* row_upper) override {
    for (const auto& [stage, index] : variables_) {
      *lower++ = bounds_[stage].lower[index];
      *upper++ = bounds_[stage].upper[index];
    }
    for (const Row& row : rows_) {
      *row_lower++ = row.is_defect ? 0 : bounds_[row.stage].constraint_lower[row.index];
      *row_upper++ = row.is_defect ? 0 : bounds_[row.stage].constraint_upper[row.index];
    }
    return true;
  }

  bool get_starting_point(Index /*n*/, bool /*init_x*/, double* x, bool init_bounds, double* lower, double* upper,
                          Index /*m*/, bool init_rows, double* row_multipliers) override {
    for (const auto& [stage, index] : variables_) {
      *x++ = solution_.trajectory[stage][index];
      if (!init_bounds) continue;
      *lower++ = solution_.multipliers[stage].lower[index];
      *upper++ = solution_.multipliers[stage].upper[index];
    }
    if (init_rows) {
      for (const Row& row : rows_) *row_multipliers++ = multiplier(row);
    }
    return true;
  }

  bool eval_f(Index /*n*/, const double* x, bool is_new, double& objective) override {
    objective = 0;
    for (const Stage<double>& stage : values_at(x, is_new)) objective += stage.cost;
    return std::isfinite(objective);
  }

  bool eval_g(Index /*n*/, const double* x, bool is_new, Index /*m*/, double* out) override {
    const auto& stages = values_at(x, is_new);
    for (const Row& row : rows_) {
      *out++ = row.of(stages) - (row.is_defect ? x[column(row.stage + 1, row.index)] : 0);
    }
    return true;
  }

  bool eval_grad_f(Index /*n*/, const double* x, bool is_new, double* out) override {
    const auto& stages = jets_at(x, is_new);
    for (const auto& [stage, index] : variables_) *out++ = stages[stage].cost.gradient[index];
    return jets_are_finite_;
  }

  bool eval_jac_g(Index /*n*/, const double* x, bool is_new, Index /*m*/, Index /*entries*/, Index* rows,
                  Index* columns, double* out) override {
    if (out == nullptr) {
      for (const auto& [row, variable] : jacobian_) {
        *rows++ = row;
        *columns++ = column(variable.stage, variable.index);
      }
      return true;
    }
    const auto& stages = jets_at(x, is_new);
    for (const auto& [row, variable] : jacobian_) {
      *out++ = variable.stage == rows_[row].stage ? rows_[row].of(stages).gradient[variable.index] : -1;
    }
    return jets_are_finite_;
  }

  bool eval_h(Index /*n*/, const double* x, bool is_new, double cost_factor, Index /*m*/, const double* multipliers,
              bool /*new_multipliers*/, Index /*entries*/, Index* rows, Index* columns, double* out) override {
    if (out == nullptr) {
      for (const auto& [stage, i, j] : hessian_) {
        *rows++ = column(stage, i);
        *columns++ = column(stage, j);
      }
      return true;
    }
    const auto& stages = jets_at(x, is_new);
    lagrangians_.clear();
    for (const Stage<StageJet>& stage : stages) lagrangians_.emplace_back(cost_factor * stage.cost.hessian);
    for (const Row& row : rows_) lagrangians_[row.stage] += *multipliers++ * row.of(stages).hessian;
    for (const auto& [stage, i, j] : hessian_) *out++ = lagrangians_[stage](i, j);
    return jets_are_finite_;
  }

  void finalize_solution(Ipopt::SolverReturn /*status*/, Index /*n*/, const double* x, const double* lower,
                         const double* upper, Index /*m*/, const double* /*rows*/, const double* row_multipliers,
                         double objective, const Ipopt::IpoptData* /*data*/,
                         Ipopt::IpoptCalculatedQuantities* /*quantities*/) override {
    solution_.objective = objective;
    solution_.multipliers.assign(solution_.trajectory.size(), {});
    for (const auto& [stage, index] : variables_) {
      solution_.trajectory[stage][index] = *x++;
      solution_.multipliers[stage].lower[index] = *lower++;
      solution_.multipliers[stage].upper[index] = *upper++;
    }
    for (const Row& row : rows_) multiplier(row) = *row_multipliers++;
  }

 private:
  struct Variable {
    int stage;
    int index;
  };
  struct Row {
    int stage;
    int index;
    bool is_defect;

    template <class T>
    [[nodiscard]] const T& of(const std::vector<Stage<T>>& stages) const {
      return is_defect ? stages[stage].next[index] : stages[stage].constraints[index];
    }
  };
  struct JacobianEntry {
    int row;
    Variable variable;
  };

  [[nodiscard]] int column(int stage, int index) const { return stage * (shape_.states + shape_.inputs) + index; }

  double& multiplier(const Row& row) {
    StageMultipliers& stage = solution_.multipliers[row.stage];
    return row.is_defect ? stage.dynamics[row.index] : stage.constraints[row.index];
  }

  void add_row(const Row& row, const VariableSet& depends_on) {
    const int number = static_cast<int>(rows_.size());
    rows_.push_back(row);
    for (int index = 0; index < shape_.variables_at(row.stage); ++index) {
      if (depends_on[index]) jacobian_.push_back({number, {row.stage, index}});
    }
    if (row.is_defect) jacobian_.push_back({number, {row.stage + 1, row.index}});
  }

  void lay_out(int stage) {
    const StageBounds& bounds = bounds_.emplace_back(problem_.bounds(stage));
    for (int i = 0; i < shape_.variables_at(stage); ++i) {
      variables_.push_back({stage, i});
      for (int j = 0; j <= i; ++j) {
        if (shape_.couples(i, j)) hessian_.push_back({stage, i, j});
      }
    }
    for (int i = 0; stage < shape_.intervals && i < shape_.states; ++i) {
      add_row({stage, i, true}, shape_.next_depends_on[i]);
    }
    for (int i = 0; i < shape_.constraints; ++i) {
      if (std::isfinite(bounds.constraint_lower[i]) || std::isfinite(bounds.constraint_upper[i])) {
        add_row({stage, i, false}, shape_.constraint_depends_on[i]);
      }
    }
  }

  /// Evaluates every stage unless that was already done at this point. Returns whether it was needed.
  template <class T>
  bool refresh(const double* x, bool is_new, bool& is_current, std::vector<Stage<T>>& stages) {
    if (is_new) values_are_current_ = jets_are_current_ = false;
    if (is_current) return false;
    for (int stage = 0; stage <= shape_.intervals; ++stage) {
      StageVector variables = StageVector::Zero();
      std::copy_n(x + column(stage, 0), shape_.variables_at(stage), variables.data());
      problem_.evaluate(stage, variables, stages[stage]);
    }
    is_current = true;
    return true;
  }

  const std::vector<Stage<double>>& values_at(const double* x, bool is_new) {
    refresh(x, is_new, values_are_current_, values_);
    return values_;
  }

  // IPOPT checks values for NaN but not derivatives, and its linear solver can crash on one.
  const std::vector<Stage<StageJet>>& jets_at(const double* x, bool is_new) {
    if (refresh(x, is_new, jets_are_current_, jets_)) {
      double sum = 0;
      for (const Stage<StageJet>& stage : jets_) sum += stage.cost.gradient.sum() + stage.cost.hessian.sum();
      for (const Row& row : rows_) sum += row.of(jets_).gradient.sum() + row.of(jets_).hessian.sum();
      jets_are_finite_ = std::isfinite(sum);
    }
    return jets_;
  }

  const Ocp& problem_;
  const OcpShape& shape_;
  Solution& solution_;
  std::vector<StageBounds> bounds_;
  std::vector<Variable> variables_;
  std::vector<Row> rows_;
  std::vector<JacobianEntry> jacobian_;
  std::vector<std::array<int, 3>> hessian_;  // stage, row, column of the lower triangle
  std::vector<Stage<double>> values_;
  std::vector<Stage<StageJet>> jets_;
  std::vector<StageJet::Hessian> lagrangians_;
  bool values_are_current_ = false;
  bool jets_are_current_ = false;
  bool jets_are_finite_ = true;
};

SolveStatus status_of(Ipopt::ApplicationReturnStatus status) {
  switch (status) {
    case Ipopt::Solve_Succeeded:
    case Ipopt::Solved_To_Acceptable_Level:
      return SolveStatus::converged;
    case Ipopt::Maximum_Iterations_Exceeded:
      return SolveStatus::iteration_limit;
    case Ipopt::Infeasible_Problem_Detected:
      return SolveStatus::infeasible;
    default:
      return SolveStatus::failed;
  }
}

std::mutex& ipopt_mutex() {
  static std::mutex mutex;
  return mutex;
}

/// Where MUMPS is built with OpenMP, its threads only wait for each other on matrices this small. With the other cores
/// busy, that makes a solve many times slower.
class WithoutOpenMp {
 public:
  WithoutOpenMp() : before_(exchange_threads(1)) {}
  ~WithoutOpenMp() { exchange_threads(before_); }
  WithoutOpenMp(const WithoutOpenMp&) = delete;
  WithoutOpenMp& operator=(const WithoutOpenMp&) = delete;

 private:
  /// Of the calling thread alone.
  static int exchange_threads(int threads) {
    static const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_threads"));
    static const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "omp_set_num_threads"));
    if (get == nullptr || set == nullptr) return 1;
    const int before = get();
    set(threads);
    return before;
  }

  int before_;
};

}  // namespace

struct IpoptSolver::Application {
  Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = new Ipopt::IpoptApplication(/*create_console_out=*/false);
};

IpoptSolver::IpoptSolver(const SolverOptions& options, bool second_order_corrections) {
  const std::scoped_lock lock(ipopt_mutex());
  application_ = std::make_unique<Application>();
  application_->ipopt->RethrowNonIpoptException(true);
  const Ipopt::SmartPtr<Ipopt::OptionsList> list = application_->ipopt->Options();
  list->SetStringValue("sb", "yes");
  list->SetIntegerValue("print_level", 0);
  list->SetIntegerValue("max_iter", options.max_iterations);
  list->SetNumericValue("tol", options.tolerance);
  list->SetNumericValue("compl_inf_tol", options.tolerance);
  list->SetNumericValue("acceptable_tol", 100 * options.tolerance);
  list->SetNumericValue("constr_viol_tol", max_violation);
  list->SetNumericValue("acceptable_constr_viol_tol", max_violation);
  list->SetIntegerValue("acceptable_iter", 3);
  list->SetStringValue("hessian_approximation", options.exact_hessian ? "exact" : "limited-memory");
  if (!second_order_corrections) list->SetIntegerValue("max_soc", 0);
  list->SetStringValue("honor_original_bounds", "yes");
  list->SetStringValue("nlp_scaling_method", "none");
  for (const char* push : {"warm_start_bound_push", "warm_start_bound_frac", "warm_start_slack_bound_push",
                           "warm_start_slack_bound_frac", "bound_push", "bound_frac"}) {
    list->SetNumericValue(push, 1e-3);
  }
  list->SetNumericValue("warm_start_mult_bound_push", 1e-5);
  list->SetStringValue("bound_mult_init_method", "mu-based");
  list->SetNumericValue("constr_mult_init_max", 0);
  // The matrices are small and banded, so MUMPS's scaling and IPOPT's refinement cost more than they bring.
  list->SetIntegerValue("min_refinement_steps", 0);
  list->SetIntegerValue("mumps_permuting_scaling", 0);
  list->SetIntegerValue("mumps_scaling", 0);
  list->SetIntegerValue("mumps_pivot_order", 0);
  list->SetIntegerValue("mumps_mem_percent", 100);
  // The empty name keeps an ipopt.opt in the working directory from being read.
  if (application_->ipopt->Initialize("") != Ipopt::Solve_Succeeded) throw std::runtime_error("IPOPT did not start");
}

IpoptSolver::~IpoptSolver() {
  const std::scoped_lock lock(ipopt_mutex());
  application_.reset();
}

Solution IpoptSolver::solve(const Ocp& problem, const Trajectory& guess,
                            std::span<const StageMultipliers> multipliers) {
  const bool warm = !multipliers.empty();
  check_start(problem.shape(), guess, multipliers);
  const std::scoped_lock lock(ipopt_mutex());
  const WithoutOpenMp one_thread;
  Ipopt::IpoptApplication& ipopt = *application_->ipopt;
  ipopt.Options()->SetStringValue("warm_start_init_point", warm ? "yes" : "no");
  ipopt.Options()->SetNumericValue("mu_init", warm ? warm_barrier : cold_barrier);

  Solution solution{.trajectory = guess, .multipliers = {multipliers.begin(), multipliers.end()}};
  const Ipopt::SmartPtr<Ipopt::TNLP> stacked = new StackedOcp(problem, solution);
  const Ipopt::ApplicationReturnStatus status = ipopt.OptimizeTNLP(stacked);
  solution.status = status_of(status);
  if (const auto statistics = ipopt.Statistics(); Ipopt::IsValid(statistics)) {
    solution.iterations = statistics->IterationCount();
  }
  return solution;
}

}  // namespace riskway
