#include "sim/log/run_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "planner/base/limits.hpp"
#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"
#include "sim/log/logged_tracks.hpp"

namespace riskway {
namespace {

constexpr double same_time = 1e-6;  // s; tracks.csv has six decimals

Control control_in(const Json& row) {
  require(row.size() == 2 || row.size() == 3, "a control needs two or three values");
  return control_from(row.get<std::vector<double>>());
}

Plan plan_from(const Json& rows, double step) {
  Plan plan{step, {}, {}};
  for (const Json& row : rows)
    plan.states.push_back({pose_from(row), row.at(3), row.at(4), 0, row.size() > 5 ? row[5].get<double>() : 0});
  return plan;
}

std::optional<Audit> audit_in(const Json& record) {
  if (!record.contains("audit")) return std::nullopt;
  const Json& json = record.at("audit");
  Audit audit{json.at("probability"), json.at("interval").at(0), json.at("interval").at(1), json.at("samples")};
  for (const auto& actor : json.at("actors").items()) audit.actors.push_back({actor.key(), actor.value()});
  audit.hidden = json.value("hidden", 0.0);
  return audit;
}

/// A planner of the user's may have written a word of its own, as 0.2 allowed.
std::optional<SolveStatus> status_from(const std::string& name) {
  const auto* found = std::ranges::find(solve_status_names, name);
  if (found != solve_status_names.end()) return static_cast<SolveStatus>(found - solve_status_names.begin());
  return name == Candidate::sampled_name ? std::nullopt : std::optional(SolveStatus::failed);
}

Indicator indicator_in(const Json& json) {
  return value_named<Indicator>(json.value("indicator", "none"), indicator_names, "an indicator");
}

std::vector<NamedCost> costs_in(const Json& json) {
  std::vector<NamedCost> costs;
  for (const auto& term : json.at("costs").items()) {
    // A solve that diverged has costs that JSON cannot state.
    const Json& value = term.value();
    costs.push_back({term.key(), value.is_null() ? std::numeric_limits<double>::infinity() : value.get<double>()});
  }
  return costs;
}

Decision decision_from(const Json& cycle) {
  Decision decision;
  decision.indicator = indicator_in(cycle);
  decision.plan = plan_from(cycle.at("plan").at("states"), cycle.at("plan").at("step"));
  for (const Json& row : cycle.at("plan").at("controls")) decision.plan.controls.push_back(control_in(row));
  if (cycle.contains("budget")) {
    decision.within_budget = cycle.at("budget").at("kept").get<bool>();
    decision.risk_level = cycle.at("budget").at("level");
    if (cycle.at("budget").contains("spent")) decision.budget_spent = cycle.at("budget").at("spent").get<double>();
  }
  decision.risk = cycle.value("risk", 0.0);
  decision.info = user_table_from(cycle.value("info", Json::object()));
  decision.fallback_reason = cycle.value("fallback", "");
  for (const Json& json : cycle.at("candidates")) {
    if (json.at("chosen").get<bool>()) decision.chosen = static_cast<int>(decision.candidates.size());
    const Json& states = list_at(json, "states");
    const bool is_finite = std::ranges::all_of(
        states, [](const Json& row) { return std::ranges::none_of(row, [](const Json& x) { return x.is_null(); }); });
    decision.candidates.push_back(
        {json.at("guess"),
         json.at("solver"),
         status_from(json.at("status")),
         json.at("iterations"),
         costs_in(json),
         json.contains("objection") ? std::optional(Objection{.message = json.at("objection")}) : std::nullopt,
         is_finite ? plan_from(states, decision.plan.step) : Plan{},
         {},
         audit_in(json)});
  }
  return decision;
}

/// It keeps the legs of the route before, unless it has its own.
RouteReport route_from(const Json& json, const RouteReport& before) {
  RouteReport route{value_named<RouteStatus>(json.at("status"), route_status_names, "its route's status"),
                    json.value("blocked_by", ""), before.legs};
  if (json.contains("wait")) {
    const Json& wait = json.at("wait");
    route.wait = {value_named<WaitReason>(wait.at("reason"), wait_reason_names, "its reason to wait"), wait.at("id"),
                  pose_from(wait.at("pose"))};
  }
  for (const Json& one : list_at(json, "manoeuvres"))
    route.manoeuvres.push_back({one.at("name"), costs_in(one), one.at("chosen")});
  if (!json.contains("legs")) return route;
  std::vector<RouteLeg> legs;
  for (const Json& leg : json.at("legs")) legs.push_back({points_from(leg.at("points")), leg.at("reverse")});
  route.legs = legs.empty() ? nullptr : std::make_shared<const std::vector<RouteLeg>>(std::move(legs));
  return route;
}

PredictionOutline outline_from(const Json& prediction) {
  PredictionOutline outline{prediction.at("id"), {}};
  for (const Json& manoeuvre : prediction.at("manoeuvres")) {
    std::vector<OutlinePoint> points;
    for (const Json& row : manoeuvre.at("outline"))
      points.push_back({row.at(0), pose_from(row, 1), point_from(row, 4)});
    require(!points.empty(), "an outline is empty");
    outline.manoeuvres.push_back({manoeuvre.at("name"), manoeuvre.at("weight"), std::move(points)});
  }
  return outline;
}

LoggedCycle cycle_from(const Json& json) {
  const Json& ego = json.at("ego");
  LoggedCycle cycle;
  cycle.observation = {json.at("t"),
                       {pose_from(ego.at("pose")), ego.at("speed"), ego.at("steering"), ego.at("acceleration"),
                        ego.value("side_speed", 0.0)},
                       {}};
  cycle.observation.via_passed = json.value("via_passed", 0);
  cycle.observation.signals = signals_from(json);
  cycle.observation.scan = json.value("scan", std::vector<double>());
  cycle.discovered = json.value("discovered", std::vector<std::string>());
  require(cycle.observation.via_passed >= 0, "via_passed is negative");
  for (const Json& actor : json.at("actors")) {
    const Eigen::Vector2d half = point_from(actor.at("shape")) / 2;
    cycle.observation.actors.push_back({actor.at("id"),
                                        value_named<ActorType>(actor.at("type"), actor_type_names, "an actor's type"),
                                        {pose_from(actor.at("pose")), {half.x(), half.y(), actor.at("shape").at(2)}},
                                        actor.at("speed"),
                                        actor.value("motion_known", true),
                                        actor.value("acceleration", 0.0),
                                        0,
                                        actor.value("unseen_time", 0.0)});
    ObservedActor& read = cycle.observation.actors.back();
    read.indicator = indicator_in(actor);
    if (actor.contains("group")) read.group_lag = point_from(actor.at("group"));
    if (!actor.contains("past")) continue;
    read.tracked_time = actor.at("past").at(0);
    read.velocity_lag = point_from(actor.at("past"), 1);
    read.unsteadiness = actor.at("past").at(3);
    require(read.tracked_time >= 0 && read.velocity_lag.norm() <= 4 * max_speed, "an actor's past is out of range");
  }
  cycle.decision = decision_from(json);
  cycle.audit = audit_in(json);
  if (const auto run = json.find("run_risk"); run != json.end())
    cycle.run_risk = {run->at("probability"), run->at("harm"), run->at("at_rest")};
  cycle.control = control_in(json.at("control"));
  for (const Json& prediction : json.at("predictions")) cycle.outlines.push_back(outline_from(prediction));
  const auto seconds = [&](const char* key) { return json.at("timing").at(key).get<double>() / 1000; };
  cycle.times = {seconds("predict_ms"), seconds("fit_ms"), seconds("solve_ms"), seconds("plan_ms"),
                 seconds("audit_ms")};
  return cycle;
}

void read_events_of(const Json& times, RunLog& log) {
  for (const auto& entry : times.items()) log.events.push_back({entry.key(), entry.value()});
}

MetricValue metric_from(const Json& value) {
  if (value.is_boolean()) return value.get<bool>();
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_integer()) return value.get<std::int64_t>();
  return value.is_null() ? std::numeric_limits<double>::infinity() : value.get<double>();
}

void read_end(const Json& end, RunLog& log) {
  const Json& summary = end.at("summary");
  LoggedSummary logged{
      end.at("t"), value_named<Outcome>(summary.at("outcome"), outcome_names, "its outcome"), summary.at("passed"), {}};
  require(logged.time >= 0 && logged.time <= log.scenario.duration + 1, "its time is outside the run");
  visit_dotted(summary, [&](const std::string& key, const Json& value) {
    if (!value.is_primitive() || key.starts_with("unmeasured.")) return;
    logged.metrics.push_back({key, metric_from(value)});
    const auto expected = std::ranges::find(log.expectations, key, &ExpectationResult::key);
    if (expected != log.expectations.end()) expected->actual = value_text(value);
  });
  const std::vector<std::string> unmet = summary.at("unmet");
  for (ExpectationResult& result : log.expectations) {
    result.holds = std::ranges::none_of(unmet, [&](const auto& text) { return text.starts_with(result.key + " "); });
  }
  log.events.clear();  // the summary also has those after the last cycle
  read_events_of(list_at(summary, "event_times"), log);
  for (const Json& json : list_at(summary, "violations")) {
    log.violations.push_back({value_named<ViolationKind>(json.at("kind"), violation_names, "a violation's kind"),
                              json.at("id"), json.at("t")});
  }
  log.summary = std::move(logged);
}

Eigen::MatrixXd sparse_from(const Json& entries, int rows, int columns) {
  require(std::min(rows, columns) > 0 && std::max(rows, columns) <= 300, "a map's size is out of range");
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(rows, columns);
  for (const Json& entry : entries) {
    const int i = entry.at(0);
    const int j = entry.at(1);
    require(i >= 0 && i < rows && j >= 0 && j < columns, "an entry is outside its map");
    matrix(i, j) = entry.at(2);
  }
  return matrix;
}

Manoeuvre manoeuvre_from(const Json& json) {
  Manoeuvre manoeuvre{json.at("name"), {json.at("weight"), {}}, {}};
  for (const Json& slice : json.at("slices")) {
    const Json& window = slice.at("window");
    const SplineBasis x(window.at(0), window.at(1), slice.at("knots").at(0), slice.at("degree").at(0));
    const SplineBasis y(window.at(2), window.at(3), slice.at("knots").at(1), slice.at("degree").at(1));
    manoeuvre.map.slices.push_back({slice.at("t"),
                                    pose_from(slice.at("pose")),
                                    {x, y, sparse_from(slice.at("coefficients"), x.size(), y.size())}});
    if (!slice.contains("pmf")) continue;
    const Grid grid{{x.lower(), x.upper(), slice.at("cells").at(0)}, {y.lower(), y.upper(), slice.at("cells").at(1)}};
    manoeuvre.pmfs.push_back({grid, sparse_from(slice.at("pmf"), grid.x.cells, grid.y.cells)});
  }
  require(!manoeuvre.map.slices.empty(), "a map has no slices");
  return manoeuvre;
}

}  // namespace

struct RunLog::Files {
  GrowingFile records;
  LoggedTracks tracks;
  std::vector<std::streamoff> cycle_offsets{};
  RouteReport last_route{};
};

RunLog::RunLog(const std::filesystem::path& folder)
    : files_(std::make_unique<Files>(Files{{folder / "run.jsonl", false}, LoggedTracks(folder / "tracks.csv")})) {
  read_more();
  if (!has_header_) throw files_->records.error("the log has no whole header; run the scenario again");
}

RunLog::RunLog(RunLog&&) noexcept = default;
RunLog& RunLog::operator=(RunLog&&) noexcept = default;
RunLog::~RunLog() = default;

const std::vector<Observation>& RunLog::states() const { return files_->tracks.states(); }

void RunLog::take(const std::string& line, std::streamoff offset) {
  const Json record = parse_json(line);
  if (!has_header_) {
    read_header(record, *this);
    has_header_ = true;
    return;
  }
  require(!summary && record.at("record") != "header", "a log holds one run, and nothing after its end");
  if (record.at("record") == "cycle") {
    const double time = record.at("t");
    require(cycles.empty() ? time >= 0 : time > cycles.back().observation.time, "the cycles are not in order of time");
    require(time <= scenario.duration + 1, "its time is outside the run");
    LoggedCycle cycle = cycle_from(record);
    cycle.is_scripted = record.value("scripted", false);
    if (record.contains("mission"))
      cycle.mission = std::make_shared<const Mission>(mission_from(record.at("mission"), scenario.task.map->lanes));
    if (record.contains("route")) {
      cycle.decision.route = files_->last_route = route_from(record.at("route"), files_->last_route);
    }
    cycles.push_back(std::move(cycle));
    files_->cycle_offsets.push_back(offset);
    read_events_of(list_at(record, "events"), *this);
  } else if (record.at("record") == "end") {
    read_end(record, *this);
  }
}

bool RunLog::read_more() {
  const std::size_t known_cycles = cycles.size();
  bool has_grown = false;
  for (auto line = files_->records.peek(); line && (line->is_whole || Json::accept(line->text));
       line = files_->records.peek()) {
    try {
      take(line->text, line->offset);
    } catch (const Json::parse_error&) {
      throw files_->records.error("this line is not one JSON record, as riskway run writes them");
    } catch (const Json::exception& error) {
      const std::string_view why = error.what();
      throw files_->records.error(fmt::format("cannot use this record: {}", why.substr(why.find(']') + 2)));
    } catch (const std::invalid_argument& error) {
      throw files_->records.error(fmt::format("cannot use this record: {}", error.what()));
    }
    files_->records.accept();
    has_grown = true;
  }
  // A run writes each state before its cycle, so the tracks that are read now cover those cycles.
  if (has_header_ && files_->tracks.read_more(summary.has_value())) has_grown = true;
  if (has_grown && (summary || !cycles.empty()) &&
      (states().empty() || states().back().time < end_time() - same_time)) {
    throw files_->tracks.error(fmt::format("the tracks end here, but the log goes on to {:.1f} s", end_time()));
  }
  for (std::size_t k = known_cycles; k < cycles.size(); ++k) {
    for (const ObservedActor& actor : cycles[k].observation.actors) {
      if (!files_->tracks.has_seen(actor.id))
        throw files_->tracks.error("there is no row for the log's actor " + quoted_input(actor.id));
    }
  }
  return has_grown;
}

std::vector<Prediction> RunLog::stored_predictions(int cycle) {
  const LoggedCycle& logged = cycles.at(cycle);
  try {
    const Json record = Json::parse(files_->records.line_at(files_->cycle_offsets.at(cycle)));
    std::vector<Prediction> predictions;
    for (const Json& json : record.at("predictions")) {
      const ObservedActor* actor = find_actor(logged.observation, json.at("id"));
      if (actor == nullptr) continue;
      predictions.push_back({actor->id, actor->footprint.shape, {}, actor->type});
      for (const Json& manoeuvre : json.at("manoeuvres")) {
        predictions.back().manoeuvres.push_back(manoeuvre_from(manoeuvre));
      }
    }
    return predictions;
  } catch (const std::exception& error) {
    throw InputError(fmt::format("run.jsonl: cannot use the maps of cycle {}: {}", cycle, error.what()));
  }
}

double RunLog::end_time() const {
  if (summary) return summary->time;
  return cycles.empty() ? 0 : cycles.back().observation.time;
}

int RunLog::cycle_at(double time) const {
  const auto later =
      std::ranges::upper_bound(cycles, time + same_time, {}, [](const LoggedCycle& c) { return c.observation.time; });
  return cycles.empty() ? -1 : std::max(0, static_cast<int>(later - cycles.begin()) - 1);
}

Observation RunLog::state_at(double time) const {
  const std::vector<Observation>& all = states();
  if (all.empty()) return {time, scenario.ego, {}};
  const auto next = std::ranges::upper_bound(all, time + same_time, {}, &Observation::time);
  if (next == all.begin()) return all.front();
  Observation state = *std::prev(next);
  if (next == all.end()) return state;
  const double share = std::max(0.0, (time - state.time) / (next->time - state.time));
  state.time = time;
  state.ego.pose = interpolate(state.ego.pose, next->ego.pose, share);
  state.ego.speed = std::lerp(state.ego.speed, next->ego.speed, share);
  for (ObservedActor& actor : state.actors) {
    const ObservedActor* later = find_actor(*next, actor.id);
    if (later != nullptr) actor.footprint.pose = interpolate(actor.footprint.pose, later->footprint.pose, share);
  }
  return state;
}

const ObservedActor* find_actor(const Observation& state, const std::string& id) {
  const auto found = std::ranges::lower_bound(state.actors, id, {}, &ObservedActor::id);
  return found != state.actors.end() && found->id == id ? &*found : nullptr;
}

}  // namespace riskway
