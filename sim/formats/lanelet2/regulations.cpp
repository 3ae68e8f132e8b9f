#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "planner/base/limits.hpp"
#include "sim/formats/lanelet2/lanelets.hpp"
#include "sim/formats/road_map/traffic_signs.hpp"

namespace riskway::lanelet2 {
namespace {

/// Of a text such as `50`, `50 km/h` or `15mph`.
std::optional<double> speed_written(std::string_view text, double usual_unit = 1 / 3.6) {
  double value = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), value);
  std::string_view name(end, text.end());
  name.remove_prefix(std::min(name.size(), name.find_first_not_of(' ')));
  const std::optional<double> unit = name.empty() ? usual_unit : speed_unit(name);
  if (failure != std::errc() || !unit || !Range{0.1, max_speed}.holds(value * *unit)) return std::nullopt;
  return value * *unit;
}

/// Of a country's code and its sign's number, as in `de206`, `usR1-1` and `de274-60`, or of a speed.
std::optional<TrafficSign> sign_written(std::string_view text) {
  if (text == "stop_sign") return TrafficSign{SignKind::stop};
  if (const std::optional<double> speed = speed_written(text)) return TrafficSign{SignKind::limit, *speed};
  if (text.size() < 3) return std::nullopt;
  const std::string_view number = text.substr(2);
  if (const std::optional<TrafficSign> sign = traffic_sign(text.substr(0, 2), number)) return sign;
  const std::size_t last = number.rfind('-');
  std::optional<TrafficSign> sign = traffic_sign(text.substr(0, 2), number.substr(0, last));
  if (sign && last != std::string_view::npos)
    sign->speed = speed_written(number.substr(last + 1), sign->unit).value_or(sign->speed);
  return sign;
}

/// Without a tag, it is that of Lanelet2's own traffic rules.
double limit_of(const Tagged& lanelet) {
  if (const std::string_view text = lanelet.tag("speed_limit"); !text.empty()) {
    const std::optional<double> speed = speed_written(text);
    if (!speed)
      throw lanelet.element.error("the speed_limit " + quoted_input(text) + " is no speed such as 50 or 15mph");
    return *speed;
  }
  if (lanelet.tag("subtype") == "play_street") return 7 / 3.6;
  if (lanelet.tag("subtype") == "highway") return 130 / 3.6;
  return (lanelet.tag("location") == "nonurban" ? 100 : 50) / 3.6;
}

struct LinePlace {
  int lane = 0;
  double station = 0;
  double miss = 0;  // m

  [[nodiscard]] bool crosses() const { return miss < 0.5; }
};

class Regulations {
 public:
  Regulations(const OsmFile& file, std::span<const Tagged* const> lanelets, RoadMap& map)
      : file_(file),
        lanelets_(lanelets),
        map_(map),
        lanes_(map.parts.lanes),
        before_(lanes_.size()),
        after_(lanes_.size()) {
    for (int lane = 0; lane < std::ssize(lanes_); ++lane) {
      lanes_of_.emplace(lanelets[lane], lane);
      for (const LaneLink& link : lanes_[lane].links) {
        before_[link.lane].push_back(lane);
        after_[lane].push_back(link.lane);
      }
    }
  }

  void add_to(int lane) {
    lanes_[lane].speed_limit = limit_of(*lanelets_[lane]);
    std::vector<const Tagged*> elements = file_.relations_in(*lanelets_[lane], "regulatory_element");
    // A light overrules the signs, so it goes first.
    std::ranges::stable_partition(elements, [](const Tagged* one) { return one->tag("subtype") == "traffic_light"; });
    has_line_ = false;
    for (const Tagged* element : elements) {
      used_.insert(element);
      for (const Way* way : file_.ways_in(*element, "refers")) used_.insert(way);
      const std::string_view kind = element->tag("subtype");
      if (kind == "traffic_light") {
        add_light(lane, *element);
      } else if (kind == "traffic_sign" || kind == "speed_limit") {
        add_signs(lane, *element);
      } else if (kind == "right_of_way") {
        add_right_of_way(lane, *element);
      } else if (kind == "all_way_stop") {
        add_sign_line(lane, *element, LineRule::stop);
      } else if (kind != "crosswalk") {
        unknown_elements_.emplace(kind);
      }
    }
  }

  void add_warnings() {
    const auto warn_of_unused = [&](std::string_view what, const auto& all, std::string_view type) {
      std::set<std::string> ids;
      for (const Tagged& one : all) {
        if (one.tag("type") == type && !used_.contains(&one)) ids.insert(one.id);
      }
      warn_of_left_out(fmt::format("these {} hold nobody, as no lanelet for cars refers to them", what), ids,
                       map_.warnings);
    };
    warn_of_unused("stop lines", file_.ways, "stop_line");
    warn_of_unused("lights", file_.ways, "traffic_light");
    warn_of_unused("signs", file_.ways, "traffic_sign");
    warn_of_unused("regulatory elements", file_.relations, "regulatory_element");
    warn_of_left_out("the limits of these elements hold for whole lanelets, not up to their cancel_line", cut_limits_,
                     map_.warnings);
    warn_of_left_out("the lines of these elements cross no lane near theirs, so the nearest place is taken",
                     stray_lines_, map_.warnings);
    warn_of_left_out("regulatory elements of these subtypes are not obeyed", unknown_elements_, map_.warnings);
    warn_of_left_out("these signs are not obeyed", unknown_signs_, map_.warnings);
  }

 private:
  /// Where a lane comes nearest to one of the lines, and how near. Without lines, that is its end.
  [[nodiscard]] LinePlace place_on(int lane, std::span<const Way* const> ways) const {
    const Polyline& centerline = lanes_[lane].centerline;
    LinePlace best{lane, centerline.length(), ways.empty() ? 0 : std::numeric_limits<double>::infinity()};
    for (const Way* way : ways) {
      const Polyline line = line_of(*way);
      Eigen::Vector2d point = line.point_at(line.length() / 2);
      double station = 0;
      // Projections back and forth find where the two cross.
      for (int k = 0; k < 4; ++k) {
        station = Range{0, centerline.length()}.nearest(centerline.locate(point).station);
        point = line.point_at(Range{0, line.length()}.nearest(line.locate(centerline.point_at(station)).station));
      }
      if (const double miss = (point - centerline.point_at(station)).norm(); miss < best.miss)
        best = {lane, station, miss};
    }
    return best;
  }

  /// On the lanes before or after one, as few steps away as may be.
  [[nodiscard]] std::vector<LinePlace> places_beyond(int lane, std::span<const Way* const> ways, bool is_before) const {
    constexpr int most_steps = 4;
    std::vector<LinePlace> places;
    std::set<int> front{lane};
    for (int step = 0; step < most_steps && places.empty(); ++step) {
      for (const int one : std::exchange(front, {}))
        front.insert((is_before ? before_ : after_)[one].begin(), (is_before ? before_ : after_)[one].end());
      for (const int one : front) {
        if (const LinePlace place = place_on(one, ways); place.crosses()) places.push_back(place);
      }
    }
    return places;
  }

  /// At the element's `ref_line`, which may lie on a lane before or after. Returns its ids.
  std::vector<std::string> add_line(int lane, const Tagged& element, LineRule rule) {
    constexpr double junction_exit = 10;  // m
    const std::vector<const Way*> ways = file_.ways_in(element, "ref_line");
    used_.insert(ways.begin(), ways.end());
    const LinePlace own = place_on(lane, ways);
    // Of a lanelet's two directions, it binds the one that comes up to it.
    if (lanes_of_.count(lanelets_[lane]) > 1 &&
        (ways.empty() ? lanes_[lane].id != lanelets_[lane]->id
                      : own.miss > 1 || own.station < std::min(junction_exit, lanes_[lane].centerline.length() / 2)))
      return {};
    std::vector<LinePlace> places = own.crosses() ? std::vector<LinePlace>() : places_beyond(lane, ways, true);
    const std::vector<int> toward = places.empty() ? std::vector<int>() : std::vector{lane};
    if (places.empty() && !own.crosses()) places = places_beyond(lane, ways, false);
    if (places.empty() && own.miss > lanes_[lane].width) stray_lines_.insert(element.id);
    if (places.empty()) places = {own};
    std::vector<std::string> ids;
    for (const auto& [on, station, miss] : places) {
      const int count = ++counts_[on];
      ids.push_back(count == 1 ? lanes_[on].id : fmt::format("{}#{}", lanes_[on].id, count));
      map_.parts.stop_lines.push_back({ids.back(), on, station, rule, toward});
    }
    has_line_ = true;
    return ids;
  }

  void add_sign_line(int lane, const Tagged& element, LineRule rule) {
    for (const Way* way : file_.ways_in(element, "ref_line")) used_.insert(way);
    if (!has_line_) add_line(lane, element, rule);
  }

  /// A light goes by its element's id, and by those of its lamps' ways.
  void add_light(int lane, const Tagged& element) {
    for (const std::string& line : add_line(lane, element, LineRule::signal)) {
      map_.lights.emplace(element.id, line);
      for (const Way* lamps : file_.ways_in(element, "refers")) map_.lights.emplace(lamps->id, line);
    }
  }

  [[nodiscard]] std::vector<std::string_view> sign_names(const Tagged& element) const {
    if (!element.tag("sign_type").empty()) return {element.tag("sign_type")};
    std::vector<std::string_view> names;
    for (const Way* way : file_.ways_in(element, "refers")) names.push_back(way->tag("subtype"));
    return names;
  }

  void add_signs(int lane, const Tagged& element) {
    for (const std::string_view name : sign_names(element)) {
      const std::optional<TrafficSign> sign = sign_written(name);
      if (sign && sign->kind <= SignKind::stop) {
        add_sign_line(lane, element, sign->kind == SignKind::stop ? LineRule::stop : LineRule::yield);
      } else if (sign && sign->kind == SignKind::priority) {
        lanes_[lane].priority = 1;
      } else if (sign && sign->speed > 0) {
        lanes_[lane].speed_limit = sign->speed;
        if (!file_.ways_in(element, "cancel_line").empty()) cut_limits_.insert(element.id);
      } else if (!sign || sign->kind < SignKind::limit_end) {
        unknown_signs_.emplace(name);
      }
    }
  }

  /// Without a `ref_line` the lanelets are those within a junction, as in Autoware's maps, and get no line.
  void add_right_of_way(int lane, const Tagged& element) {
    const std::vector<const Tagged*> yielding = file_.relations_in(element, "yield");
    if (std::ranges::count(yielding, lanelets_[lane]) > 0 && !file_.ways_in(element, "ref_line").empty()) {
      const auto says_stop = [](std::string_view name) {
        return sign_written(name).value_or(TrafficSign()).kind == SignKind::stop;
      };
      add_sign_line(lane, element,
                    std::ranges::any_of(sign_names(element), says_stop) ? LineRule::stop : LineRule::yield);
    }
    if (!ranked_.insert(&element).second) return;
    for (const int first : lanes_among(file_.relations_in(element, "right_of_way"))) {
      for (const int second : lanes_among(yielding)) lanes_[second].yields_to.push_back(first);
    }
  }

  [[nodiscard]] std::set<int> lanes_among(std::span<const Tagged* const> lanelets) const {
    std::set<int> lanes;
    for (const Tagged* lanelet : lanelets) {
      for (auto [entry, end] = lanes_of_.equal_range(lanelet); entry != end; ++entry) lanes.insert(entry->second);
    }
    return lanes;
  }

  const OsmFile& file_;
  std::span<const Tagged* const> lanelets_;
  RoadMap& map_;
  Lanes& lanes_;
  std::vector<std::vector<int>> before_;
  std::vector<std::vector<int>> after_;
  std::multimap<const Tagged*, int> lanes_of_;
  std::map<int, int> counts_;  // of the lines on each lane
  bool has_line_ = false;      // for the lane at hand
  std::set<const Tagged*> ranked_;
  std::set<const Tagged*> used_;
  std::set<std::string> cut_limits_;
  std::set<std::string> stray_lines_;
  std::set<std::string> unknown_elements_;
  std::set<std::string> unknown_signs_;
};

}  // namespace

void add_regulations(const OsmFile& file, std::span<const Tagged* const> lanelets, RoadMap& map) {
  Regulations regulations(file, lanelets, map);
  for (int lane = 0; lane < std::ssize(lanelets); ++lane) regulations.add_to(lane);
  regulations.add_warnings();
}

}  // namespace riskway::lanelet2
