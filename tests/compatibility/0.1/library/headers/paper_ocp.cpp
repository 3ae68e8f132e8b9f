#include "planner/paper_ocp.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_paper_problem(PaperProblem& problem, PaperCosts& costs) {
  fields<Horizon>(problem.horizon);
  fields<Pose>(problem.start);
  fields<Eigen::Vector2d>(problem.goal);
  fields<double>(problem.wheelbase, problem.control_weight, problem.max_speed, problem.max_steering);
  fields<double>(costs.risk, costs.control);
  values<double>(std::as_const(costs).total());
}

void use_paper_ocp(const PaperProblem& problem, std::span<const IntensityMap> maps, double radius,
                   const StageVector& variables, Stage<double>& stage, Stage<StageJet>& jets) {
  values<RiskField>(disk_count_field(maps, problem.horizon, radius));
  const RiskField field;
  const PaperOcp ocp(problem, field);
  static_assert(std::derived_from<PaperOcp, Ocp>);
  values<Trajectory>(ocp.straight_guess());
  values<PaperCosts>(ocp.costs(ocp.straight_guess()));
  values<OcpShape>(ocp.shape());
  values<StageBounds>(ocp.bounds(0));
  ocp.evaluate(0, variables, stage);
  ocp.evaluate(0, variables, jets);
}

}  // namespace compatibility
