#include "sim/log/json.hpp"
#include "sim/log/run_folder.hpp"

namespace riskway {

Json summary_json(const Summary& summary) {
  Json json;
  for (const Metric& metric : metrics_of(summary)) {
    // An infinite clearance becomes null.
    std::visit([&](const auto& value) { at_dotted_key(json, metric.key) = value; }, metric.value);
    if (metric.key != "outcome") continue;
    json["passed"] = summary.passed();
    json["unmet"] = summary.unmet;
  }
  return json;
}

std::string summary_document(const Summary& summary) { return json_text(summary_json(summary), 2) + "\n"; }

}  // namespace riskway
