// Runs scenarios, and gives every problem that the planner poses to both solvers, from the same guess.

#include <fmt/format.h>

#include <span>

#include "planner/ipopt_solver.hpp"
#include "planner/planners/ocp_planner.hpp"
#include "planner/riccati/solver.hpp"
#include "sim/loop/closed_loop.hpp"

namespace riskway {
namespace {

struct Tally {
  int posed = 0;
  int solved_by_ipopt = 0;
  int agreed = 0;  // of those
  int better = 0;
  int unsolved = 0;
  int solved_by_riccati_alone = 0;

  void add(const Solution& ipopt, const Solution& riccati) {
    const bool solved = riccati.status == SolveStatus::converged;
    ++posed;
    if (ipopt.status != SolveStatus::converged) {
      solved_by_riccati_alone += solved ? 1 : 0;
      return;
    }
    ++solved_by_ipopt;
    agreed += solved && riccati.objective <= 1.01 * ipopt.objective ? 1 : 0;
    better += solved && riccati.objective < 0.99 * ipopt.objective ? 1 : 0;
    unsolved += solved ? 0 : 1;
  }

  void print(std::string_view kind) const {
    fmt::print(
        "{}: {} problems, {} solved by IPOPT. Of those, riccati is at most 1 % above in {} ({:.1f} %), over 1 % below "
        "in {}, and fails in {}. It alone solves {}.\n",
        kind, posed, solved_by_ipopt, agreed, 100.0 * agreed / std::max(1, solved_by_ipopt), better, unsolved,
        solved_by_riccati_alone);
  }
};

void compare_solvers(std::span<char*> files) {
  Tally cold;
  Tally warm;
  Tally all;
  for (const char* file : files) {
    const Scenario scenario = read_scenario(file);
    const SolverOptions options{.max_iterations = scenario.planner.solve.max_iterations};
    IpoptSolver ipopt(options);
    RiccatiSolver riccati(options);
    const auto compare = [&](const Ocp& problem, const Trajectory& guess, std::span<const StageMultipliers> known) {
      const Solution reference = ipopt.solve(problem, guess, known);
      const Solution& solution = riccati.solve(problem, guess, known);
      (known.empty() ? cold : warm).add(reference, solution);
      all.add(reference, solution);
    };
    planners().add("ocp", [&](const Task& task, const PlannerSettings& settings) {
      return make_ocp_planner(task, settings, compare);
    });
    run_closed_loop(scenario);
  }
  cold.print("cold");
  warm.print("warm");
  all.print("all");
}

}  // namespace
}  // namespace riskway

int main(int count, char** words) {
  try {
    if (count < 2) throw riskway::InputError("usage: riskway_agreement SCENARIO...");
    riskway::compare_solvers({words + 1, words + count});
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    std::fputs("\n", stderr);
    return 2;
  }
}
