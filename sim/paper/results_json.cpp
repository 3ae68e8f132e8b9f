#include "riskmap/vector_target.hpp"
#include "sim/occupancy/json.hpp"
#include "sim/paper/documents.hpp"
#include "sim/paper/findings.hpp"

namespace riskway::paper {
namespace {

constexpr int results_format = 1;

Json statistics_json(const Statistics& values) {
  return {{"min", values.min},
          {"mean", values.mean},
          {"std", values.deviation},
          {"median", values.median},
          {"max", values.max}};
}

Json case_json(const CaseStudy& result) {
  const TestCase& test = result.test_case;
  Json published{
      {"knots", test.published.knots}, {"support_growth", test.published.support_growth}, {"mse", test.published.mse}};
  for (const WeightSet set : weight_sets)
    published[std::string(weight_set_keys[set])] = weights_json(test.published.weights[set]);
  Json automatic = Json::array();
  for (const AutoWeightsTrial& trial : result.automatic) {
    automatic.push_back({{"samples", trial.samples},
                         {"repeats", trial.repeats},
                         {"mse_auto", trial.automatic},
                         {"mse_best_fixed", trial.best_fixed},
                         {"best_fixed_weights", weights_json(trial.best_weights)},
                         {"mse_unsmoothed", trial.unsmoothed},
                         {"mse_balanced", trial.balanced}});
  }
  return {{"name", test.name},
          {"description", test.description},
          {"cells", {test.pmf.grid.x.cells, test.pmf.grid.y.cells}},
          {"published", published},
          {"auto_weights", automatic},
          {"knot_search", knot_search_json(result.knots)},
          {"weight_sweep", weight_sweep_json(result.sweep)}};
}

Json solver_metrics_json(const Statistics& iterations, const Statistics& runtime, const Statistics& objective) {
  return {{"iterations", statistics_json(iterations)},
          {"runtime", statistics_json(runtime)},
          {"objective", statistics_json(objective)}};
}

Json ocp_json(const OcpStudy& ocp) {
  Json json{{"starts", ocp.starts}, {"iteration_limit", iteration_limit}};
  for (const WeightSet set : weight_sets) {
    const std::string key(weight_set_keys[set]);
    json["weights"][key] = weights_json(published_tc3.weights[set]);
    json["published"][key] =
        solver_metrics_json(published_iterations[set], published_runtime[set], published_objective[set]);
    for (const OcpVariant& variant : ocp.variants) {
      json["variants"][variant.key]["description"] = variant.description;
      json["variants"][variant.key]["control_weight"] = variant.control_weight;
      Json& entry = json["variants"][variant.key][key];
      entry = solver_metrics_json(variant.iterations[set], variant.runtime[set], variant.objective[set]);
      entry["converged"] = variant.converged[set];
      entry["risk_over_control"] = variant.risk_over_control[set];
    }
  }
  for (const StageVector& stage : ocp.example)
    json["example"].push_back({stage[0], stage[1], stage[2], stage[3], stage[4]});
  return json;
}

Json finding_json(const Finding& finding) {
  Json json{{"claim", finding.claim}, {"verdict", finding.verdict()}, {"criterion", finding.criterion}};
  for (const Check& check : finding.checks) {
    json["checks"].push_back({{"subject", check.subject}, {"holds", check.holds}, {"measured", check.measured}});
  }
  return json;
}

}  // namespace

std::string results_document(const Study& study) {
  Json json{{"kind", "riskway paper"}, {"format", results_format},         {"riskway", RISKWAY_VERSION},
            {"seed", study.seed},      {"vector_target", vector_target()}, {"seconds", study.seconds}};
  for (const Finding& finding : findings_of(study)) json["findings"].push_back(finding_json(finding));
  json["ocp"] = ocp_json(study.ocp);
  for (const CaseStudy& result : study.cases) json["cases"].push_back(case_json(result));
  return json_text(json, 1) + "\n";
}

}  // namespace riskway::paper
