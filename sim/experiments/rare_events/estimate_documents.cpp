#include <fmt/format.h>

#include <cmath>

#include "sim/base/json.hpp"
#include "sim/experiments/rare_events/estimate.hpp"

namespace riskway {

std::string estimate_document(const FailureEstimate& estimate) {
  const FailureProbability& probability = estimate.probability;
  const bool has_value = probability.why_no_value.empty();
  Json json{{"format", 1},
            {"scenario", estimate.scenario},
            {"probability", has_value ? Json(probability.estimate.value) : Json()},
            {"interval", {probability.estimate.lower, probability.estimate.upper}},
            {"runs", estimate.runs},
            {"why_only_a_bound", has_value ? Json() : Json(probability.why_no_value)},
            {"failures", estimate.failures},
            {"effective_failures", probability.effective_failures},
            {"equivalent_plain_runs", std::round(probability.equivalent_runs)},
            {"plain", {{"runs", probability.plain_runs}, {"failures", probability.plain_failures}}},
            {"parameters", Json::array()},
            {"likeliest_failures", Json::array()},
            {"warnings", estimate.warnings}};
  for (const auto& [name, importance, failing] : estimate.parameters)
    json["parameters"].push_back({{"name", name},
                                  {"importance", importance},
                                  {"median", failing.value},
                                  {"range", {failing.lower, failing.upper}}});
  for (const auto& [distance, outcome, problems, repeat] : estimate.likeliest)
    json["likeliest_failures"].push_back(
        {{"distance", distance}, {"outcome", outcome}, {"problems", problems}, {"repeat", repeat}});
  return json_text(json, 2) + "\n";
}

std::string estimate_text(const FailureEstimate& estimate) {
  const FailureProbability& probability = estimate.probability;
  const auto& [value, lower, upper] = probability.estimate;
  std::string text;
  if (probability.why_no_value.empty()) {
    text = fmt::format(
        "{}: a run fails with a probability of {:.3g} (95 % interval: {:.3g} to {:.3g}).\n"
        "That took {} runs, of which {} failed. Plain runs would need {:.0f} for the same interval.\n",
        estimate.scenario, value, lower, upper, estimate.runs, estimate.failures, probability.equivalent_runs);
  } else {
    text = fmt::format(
        "{}: there is no estimate after {} runs, as {}.\n"
        "The probability is at most {:.3g}, with a confidence of 97.5 %: of the {} plain runs among them, {} failed.\n",
        estimate.scenario, estimate.runs, probability.why_no_value, upper, probability.plain_runs,
        probability.plain_failures);
  }
  if (!estimate.parameters.empty())
    text += fmt::format("\n{:<24}{:>11}   among the failures: median (90 % range)\n", "parameter", "importance");
  for (const auto& [name, importance, failing] : estimate.parameters)
    text += fmt::format("{:<24}{:>11.2f}   {:.4g} ({:.4g} to {:.4g})\n", name, importance, failing.value, failing.lower,
                        failing.upper);
  if (!estimate.likeliest.empty()) text += "\nThe likeliest failures:\n";
  for (const LikelyFailure& failure : estimate.likeliest)
    text +=
        fmt::format("{:.2f} standard deviations out: {}\n  {}\n", failure.distance, failure.problems, failure.repeat);
  return text;
}

}  // namespace riskway
