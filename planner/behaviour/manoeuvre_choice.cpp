#include "planner/behaviour/manoeuvre_choice.hpp"

#include <algorithm>
#include <cmath>

#include "planner/base/kronecker.hpp"

namespace riskway {
namespace {

using enum LaneManoeuvre::Kind;

constexpr double search_period = 0.3;  // s
constexpr double negligible = 0.3;     // s; no search can gain more
/// By which another kind, or a later start, has to be cheaper, so that the ego does not dither (s).
constexpr double commitment = 0.5;
constexpr double smoothness = 0.05;  // the same within a kind
constexpr double most_effort = 3;
constexpr int usual_draws = 8;      // of each kind
constexpr int thorough_draws = 60;  // when the situation is new

/// 0 for a `usual` share of the draws, and even up to 1 for the rest.
double unusual(double drawn, double usual) { return std::max(0.0, (drawn - usual) / (1 - usual)); }

/// Only among recorded traffic, with a window to meet, may it pay to go much faster than the route's speed.
double top_pace(const LaneScene& scene) { return scene.reference.window ? 1.8 : 1.06; }

bool is_possible(LaneManoeuvre::Kind kind, const LaneScene& scene) {
  const LaneManoeuvre manoeuvre{kind};
  if (manoeuvre.changes_lanes()) {
    const LaneLayout& layout = scene.layout;
    const double station = scene.start.station;
    const int last = layout.index_at(station + scene.times.duration() * scene.task.cruise_speed);
    const LaneSlot* lane = &layout.at(station).lane_at(scene.lane_offset);
    for (int k = layout.index_at(station); layout[k].beside(*lane, manoeuvre.side()) == nullptr; ++k) {
      if (k == last) return false;
      lane = &layout[k + 1].after(*lane);
    }
    return true;
  }
  return kind == keep || std::ranges::any_of(scene.users, [&](const RoadUser& user) {
           const FrenetBox& box = user.boxes.front();
           const Range& road = scene.layout.at(box.stations.low).road;
           const double room = manoeuvre.side() > 0 ? road.high - box.offsets.high : box.offsets.low - road.low;
           return box.stations.high > scene.start.station - scene.task.vehicle.length - box.speed &&
                  room > scene.task.vehicle.width && (box.is_along || !user.is_vehicle() || box.speed == 0) &&
                  scene.is_in_way(user, box, scene.lane_offset);
         });
}

}  // namespace

LaneManoeuvre ManoeuvreChoice::drawn(LaneManoeuvre::Kind kind, const LaneScene& scene) {
  const int index = ++drawn_;
  const double duration = scene.times.duration();
  LaneManoeuvre manoeuvre{.kind = kind,
                          .start = 0.75 * duration * unusual(kronecker(index, 0), 0.3),
                          .effort = 1 + (most_effort - 1) * square(unusual(kronecker(index, 1), 0.5)),
                          .gives_way = kronecker(index, 2) < 0.6,
                          .heeds_hold = !scene.reference.hold || kronecker(index, 3) < 0.85};
  if (const double share = unusual(kronecker(index, 4), 0.3); share > 0) {
    manoeuvre.pace = share * top_pace(scene);
    manoeuvre.until = 1.3 * duration * kronecker(index, 5);
  }
  if (kronecker(index, 6) < 0.7) manoeuvre.back = manoeuvre.start + duration * kronecker(index, 6);
  return manoeuvre;
}

/// Changes one of its settings a little.
LaneManoeuvre ManoeuvreChoice::varied(LaneManoeuvre manoeuvre, const LaneScene& scene) {
  const int index = ++drawn_;
  const double change = std::pow(2 * kronecker(index, 0) - 1, 3);
  switch (static_cast<int>(8 * kronecker(index, 1))) {
    case 0:
      manoeuvre.start = std::max(0.0, manoeuvre.start + 2 * change);
      break;
    case 1:
      manoeuvre.back = std::max(0.0, std::min(manoeuvre.back, scene.times.duration()) + 3 * change);
      break;
    case 2:
      manoeuvre.until = std::max(0.0, manoeuvre.until + 3 * change);
      break;
    case 3:
      manoeuvre.effort = std::clamp(manoeuvre.effort + change, 1.0, most_effort);
      break;
    case 4:
      manoeuvre.gives_way = !manoeuvre.gives_way;
      break;
    default:
      manoeuvre.pace = std::clamp(manoeuvre.pace + 0.3 * change, 0.0, top_pace(scene));
      if (manoeuvre.until == 0) manoeuvre.until = scene.times.duration() * kronecker(index, 2);
  }
  return manoeuvre;
}

void ManoeuvreChoice::consider(const LaneManoeuvre& manoeuvre, const LaneScene& scene) {
  LaneRollout& best = best_of(manoeuvre.kind);
  const bool puts_off = manoeuvre.kind == chosen_ && chosen_ != keep && manoeuvre.start > best.manoeuvre.start;
  const double bound = best.cost() - (puts_off ? commitment : smoothness);
  if (LaneRollout rollout = roll_out(manoeuvre, scene, bound); rollout.cost() < bound) best = std::move(rollout);
}

void ManoeuvreChoice::search(const LaneScene& scene, int draws) {
  for (const LaneManoeuvre::Kind kind : {keep, change_left, change_right, pass_left, pass_right}) {
    LaneRollout& best = best_of(kind);
    if (kind != chosen_) {
      if (!is_possible(kind, scene)) {
        best = {};
        continue;
      }
      if (!best.states.empty()) best = roll_out(best.manoeuvre, scene);
    }
    for (const double effort : {1.0, most_effort}) {
      for (const bool gives_way : {true, false})
        consider({.kind = kind, .effort = effort, .gives_way = gives_way}, scene);
    }
    for (int k = 0; k < draws; ++k) consider(drawn(kind, scene), scene);
    for (int k = 0; k < draws; ++k)
      consider(best.states.empty() ? drawn(kind, scene) : varied(best.manoeuvre, scene), scene);
  }
  const LaneRollout& cheapest = *std::ranges::min_element(best_, {}, &LaneRollout::cost);
  if (cheapest.cost() < best_of(chosen_).cost() - commitment) chosen_ = cheapest.manoeuvre.kind;
}

const LaneRollout& ManoeuvreChoice::update(double time, LaneScene scene) {
  const CrossSection& section = scene.layout.at(scene.start.station);
  const LaneSlot& here = section.lane_at(scene.start.offset);
  const LaneSlot& before = section.lane_at(lane_offset_.value_or(scene.start.offset));
  const double strayed = std::abs(here.offset - before.offset) / before.width;
  const bool is_new_lane = !lane_offset_ || strayed > (best_of(chosen_).manoeuvre.changes_lanes() ? 0.5 : 1.5);
  lane_offset_ = scene.lane_offset = (is_new_lane ? here : before).offset;
  for (LaneRollout& best : best_) best.manoeuvre = best.manoeuvre.after(time - time_);
  time_ = time;
  LaneManoeuvre last = best_of(chosen_).manoeuvre;
  last.heeds_hold = last.heeds_hold || !scene.reference.hold;
  if (is_new_lane) {
    best_ = {};
    last.kind = chosen_ = keep;
  }
  // The plain one wins a tie, so that nothing outlasts its reason.
  LaneRollout& chosen = best_of(chosen_) = roll_out({.kind = chosen_, .start = last.start, .back = last.back}, scene);
  if (last.pace != 1 || last.effort != 1 || !last.gives_way || !last.heeds_hold) {
    if (LaneRollout rollout = roll_out(last, scene, chosen.cost()); rollout.cost() < chosen.cost())
      chosen = std::move(rollout);
  }
  // A pass that is over is the same as keeping the lane.
  if (chosen.states.empty()) best_of(chosen_ = keep) = roll_out({keep}, scene);
  const double cost = best_of(chosen_).cost();
  const bool has_leapt = is_new_lane || cost > 1.3 * cost_at_search_ + 1;
  if (cost < negligible && chosen_ == keep) {
    std::fill(best_.begin() + 1, best_.end(), LaneRollout());
    cost_at_search_ = cost;
  } else if (has_leapt || time >= next_search_ - 1e-6) {
    search(scene, has_leapt ? thorough_draws : usual_draws);
    next_search_ = time + search_period;
    cost_at_search_ = best_of(chosen_).cost();
  }
  return best_of(chosen_);
}

std::vector<WeighedManoeuvre> ManoeuvreChoice::weighed() const {
  std::vector<WeighedManoeuvre> all;
  for (const LaneRollout& best : best_) {
    if (!best.states.empty())
      all.push_back({best.manoeuvre.name(), best.costs.named(), best.manoeuvre.kind == chosen_});
  }
  std::ranges::stable_sort(all, {}, &WeighedManoeuvre::cost);
  return all;
}

}  // namespace riskway
