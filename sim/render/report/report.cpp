#include "sim/render/report/report.hpp"

#include <fmt/format.h>
#include <webp/encode.h>

#include <algorithm>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <cmath>
#include <set>

#include "report_page.hpp"
#include "sim/analysis/failure.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/base/output_file.hpp"
#include "sim/log/json.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/render/scene/painter.hpp"

namespace riskway::render {
namespace {

/// A JSON string that is safe inside a script element, whatever the text.
std::string script_text(std::string_view text) {
  std::string json = "\"";
  for (const char letter : text) {
    const bool is_special =
        static_cast<unsigned char>(letter) < ' ' || letter == '"' || letter == '\\' || letter == '<';
    json += is_special ? fmt::format("\\u{:04x}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return json + '"';
}

std::string script_number(double value) { return std::isfinite(value) ? fmt::format("{:.6g}", value) : "null"; }

template <class Items, class Show>
std::string script_list(const Items& items, const Show& show) {
  std::string json;
  for (const auto& item : items) json.append(json.empty() ? "" : ",").append(show(item));
  return "[" + json + "]";
}

/// The page has a title and a slider of its own.
Image without_title_and_timeline(Image image, const Layout& layout) {
  const auto top = static_cast<int>(std::ceil(layout.scene.top * layout.magnification));
  const auto bottom = static_cast<int>(layout.timeline.top * layout.magnification);
  image.pixels.resize(bottom * image.width);
  image.pixels.erase(image.pixels.begin(), image.pixels.begin() + top * image.width);
  image.height = bottom - top;
  return image;
}

std::string costs_data(const std::vector<NamedCost>& costs) {
  return script_list(costs, [](const NamedCost& term) {
    return fmt::format("[{},{}]", script_text(term.name), script_number(term.value));
  });
}

std::string manoeuvre_data(const WeighedManoeuvre& manoeuvre) {
  return fmt::format(R"({{"name":{},"chosen":{},"costs":{}}})", script_text(manoeuvre.name), manoeuvre.is_chosen,
                     costs_data(manoeuvre.costs));
}

std::string candidate_data(const Candidate& candidate) {
  return fmt::format(R"({{"guess":{},"solver":{},"status":{},"iterations":{},"objection":{},"costs":{}}})",
                     script_text(candidate.guess), script_text(candidate.solver),
                     script_text(std::string(candidate.status_name())), candidate.iterations,
                     script_text(candidate.objection.value_or(Objection()).message), costs_data(candidate.costs));
}

std::string audit_data(const std::optional<Audit>& audit) {
  if (!audit) return "null";
  const std::string actors = script_list(audit->actors, [](const ActorProbability& actor) {
    return fmt::format("[{},{}]", script_text(actor.actor_id), script_number(actor.probability));
  });
  return fmt::format(R"({{"probability":{},"lower":{},"upper":{},"hidden":{},"actors":{}}})",
                     script_number(audit->probability), script_number(audit->lower), script_number(audit->upper),
                     script_number(audit->hidden), actors);
}

std::string cycle_data(const RunLog& log, const LoggedCycle& cycle, std::vector<ActorRisk> risks) {
  const double time = cycle.observation.time;
  const VehicleState& ego = cycle.observation.ego;
  const Decision& decision = cycle.decision;
  const std::optional<Wait> wait = decision.route ? decision.route->wait : std::nullopt;
  std::erase_if(risks, [](const ActorRisk& risk) { return risk.cost < 1e-6; });
  const std::string shares = script_list(risks, [](const ActorRisk& risk) {
    return fmt::format("[{},{}]", script_text(risk.actor_id), script_number(risk.cost));
  });
  return fmt::format(
      R"({{"t":{},"speed":{},"steering":{},"clearance":{},"solveMs":{},"cycleMs":{},"risks":{},)"
      R"("runRisk":{},"runHarm":{},"audit":{},"breach":{},"fallback":{},"noRoute":{},"wait":{},"chosen":{},"candidates":{},"manoeuvres":{},"info":{}}})",
      script_number(time), script_number(ego.speed), script_number(ego.steering / degree),
      script_number(least_clearance(log.scenario.task, log.state_at(time))), script_number(1000 * cycle.times.solve),
      script_number(1000 * cycle.times.total()), shares,
      cycle.run_risk ? script_number(cycle.run_risk->probability) : "null",
      cycle.run_risk ? script_number(cycle.run_risk->harm) : "null", audit_data(cycle.audit),
      !decision.within_budget.value_or(true), script_text(decision.fallback_reason),
      script_text(why_no_route(decision)), script_text(wait ? wait->in_words() : ""), decision.chosen,
      script_list(decision.candidates, candidate_data),
      script_list(decision.route.value_or(RouteReport()).manoeuvres, manoeuvre_data),
      script_text(json_text(user_table_json(decision.info))));
}

std::string metric_text(const MetricValue& value) {
  if (const double* number = std::get_if<double>(&value))
    return std::isinf(*number) ? "none" : fmt::format("{:.5g}", *number);
  return std::visit([](const auto& other) { return fmt::format("{}", other); }, value);
}

std::string ending_data(const RunLog& log) {
  if (!log.summary) return "null";
  const std::string summary = script_list(log.summary->metrics, [](const Metric& metric) {
    return fmt::format("[{},{}]", script_text(metric.key), script_text(metric_text(metric.value)));
  });
  const Observation state = log.state_at(log.summary->time);
  return fmt::format(R"({{"outcome":{},"passed":{},"speed":{},"clearance":{},"summary":{}}})",
                     script_text(name_of(log.summary->outcome)), log.summary->passed, script_number(state.ego.speed),
                     script_number(least_clearance(log.scenario.task, state)), summary);
}

std::string report_data(RunLog& log) {
  constexpr std::size_t most_pictures = 250;
  const std::size_t stride = 1 + log.cycles.size() / most_pictures;
  Painter painter(log);
  View view;
  view.width = 1200;
  view.height = 600;
  std::vector<std::string> cycles;
  std::vector<std::string> pictures;
  std::set<std::string> approximated;
  const auto add_picture = [&](double time) {
    view.time = time;
    const std::string address = webp_address(without_title_and_timeline(painter.image(view), layout_of(view)));
    pictures.push_back(fmt::format(R"([{},"{}"])", script_number(time), address));
  };
  for (const LoggedCycle& cycle : log.cycles) {
    if (cycles.size() % stride == 0) add_picture(cycle.observation.time);
    const CycleField& field = painter.field_at(static_cast<int>(cycles.size()));
    approximated.insert(field.approximated.begin(), field.approximated.end());
    cycles.push_back(cycle_data(log, cycle, field.risks));
  }
  add_picture(log.end_time());

  const std::string events = script_list(log.events, [](const Happening& happening) {
    return fmt::format("[{},{}]", script_number(happening.time), script_text(happening.event));
  });
  const std::string violations = script_list(log.violations, [](const Violation& violation) {
    return fmt::format("[{},{}]", script_number(violation.time), script_text(violation.in_words()));
  });
  const std::string expectations = script_list(log.expectations, [](const ExpectationResult& result) {
    return fmt::format(R"({{"key":{},"wanted":{},"actual":{},"holds":{}}})", script_text(result.key),
                       script_text(result.wanted), script_text(result.actual), result.holds);
  });
  return fmt::format(
      R"({{"name":{},"seed":"{}","budget":{},"end":{},"ending":{},"hasMaps":{},"approximated":{},"stride":{},"failure":{},"events":{},)"
      "\"violations\":{},\"isDifferential\":{},\"hasWalls\":{},\"expectations\":{},\n\"cycles\":[{}],\n\"pictures\":[{}"
      "]}}",
      script_text(log.scenario.name), log.scenario.seed, log.scenario.planner.budget.plan,
      script_number(log.end_time()), ending_data(log), log.has_maps, script_list(approximated, script_text), stride,
      script_number(failure_time(log).value_or(std::nan(""))), events, violations,
      log.scenario.task.vehicle.turns_on_the_spot(), !log.scenario.task.fixed.empty(), expectations,
      fmt::join(cycles, ",\n"), fmt::join(pictures, ",\n"));
}

}  // namespace

std::string webp_address(Image image) {
  WebPConfig config;
  WebPPicture picture;
  if (WebPConfigInit(&config) == 0 || WebPPictureInit(&picture) == 0) throw std::runtime_error("cannot use libwebp");
  config.quality = 80;
  config.method = 1;  // nearly the quickest, as a report has hundreds of pictures
  WebPMemoryWriter memory;
  WebPMemoryWriterInit(&memory);
  picture.use_argb = 1;
  picture.width = picture.argb_stride = image.width;
  picture.height = image.height;
  picture.argb = image.pixels.data();
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &memory;
  const bool is_encoded = WebPEncode(&config, &picture) != 0;
  std::string bytes(memory.mem, memory.mem + memory.size);
  WebPPictureFree(&picture);
  WebPMemoryWriterClear(&memory);
  if (!is_encoded) throw std::runtime_error("cannot encode a picture for the report");

  namespace iterators = boost::archive::iterators;
  using Base64 = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
  return "data:image/webp;base64," + std::string(Base64(bytes.data()), Base64(bytes.data() + bytes.size())) +
         std::string((3 - bytes.size() % 3) % 3, '=');
}

void write_report(RunLog& log, const std::filesystem::path& file) {
  if (!is_replaceable(file, report_opening)) {
    throw InputError(fmt::format("{} is not a run's report, and would be lost; move it away", file.string()));
  }
  constexpr std::string_view placeholder = "RUN_DATA";
  std::string page(report_opening);
  page += report_page;
  write_file(file, page.replace(page.find(placeholder), placeholder.size(), report_data(log)));
}

}  // namespace riskway::render
