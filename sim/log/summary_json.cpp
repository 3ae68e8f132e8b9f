#include "sim/log/json.hpp"
#include "sim/log/run_folder.hpp"

namespace riskway {

Json happenings_json(std::span<const Happening> happenings) {
  Json json = Json::object();
  for (const auto& [event, time] : happenings) json[event] = time;
  return json;
}

Json summary_json(const Summary& summary) {
  Json json;
  for (const Metric& metric : metrics_of(summary)) {
    // An infinite value becomes null.
    std::visit([&](const auto& value) { at_dotted_key(json, metric.key) = value; }, metric.value);
    if (metric.key == "seed") {
      json["parameters"] = Json::object();
      for (const auto& [name, value] : summary.parameters) json["parameters"][name] = value;
    }
    if (metric.key == "outcome") {
      json.update({{"passed", summary.passed()},
                   {"unmet", summary.unmet},
                   {"warnings", summary.warnings},
                   {"unmeasured", Json::object()}});
      for (const Unmeasured& gap : summary.unmeasured) json["unmeasured"][gap.key] = gap.reason;
    }
    if (metric.key == "wrong_way_time") {
      Json& list = json["violations"] = Json::array();
      for (const auto& [kind, id, time] : summary.ride.conduct.violations) {
        list.push_back({{"kind", violation_names.at(static_cast<std::size_t>(kind))}, {"id", id}, {"t", time}});
      }
    }
    if (metric.key == "events") json["event_times"] = happenings_json(summary.happenings);
  }
  return json;
}

std::string summary_document(const Summary& summary) { return json_text(summary_json(summary), 2) + "\n"; }

}  // namespace riskway
