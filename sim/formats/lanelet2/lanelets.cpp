#include "sim/formats/lanelet2/lanelets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace riskway::lanelet2 {
namespace {

/// One side of a lanelet, in the direction of its traffic.
struct Bound {
  const Way* way;
  Polyline line;
  bool is_reversed = false;  // against the way as it is stored

  [[nodiscard]] Bound reversed() const {
    return {way, Polyline({line.points().rbegin(), line.points().rend()}), !is_reversed};
  }
  [[nodiscard]] Eigen::Vector2d at(double share) const { return line.point_at(share * line.length()); }

  [[nodiscard]] double height_at(double share) const {
    const auto last = static_cast<double>(way->points.size() - 1);
    return way->points[std::lround(last * (is_reversed ? 1 - share : share))].z();
  }

  /// `side` is 1 for one who moves over it to the left.
  [[nodiscard]] bool may_cross(int side) const {
    const bool is_to_left = (side > 0) != is_reversed;
    const std::optional<bool> stated = way->flag(is_to_left ? "lane_change:left" : "lane_change:right");
    const std::string_view kind = way->tag("subtype");
    return stated.value_or(way->flag("lane_change")
                               .value_or(way->tag("type").starts_with("line_") &&
                                         (kind == "dashed" || kind == (is_to_left ? "solid_dashed" : "dashed_solid"))));
  }

  [[nodiscard]] LaneBoundary boundary(int side) const {
    if (!way->tag("type").starts_with("line_")) return {line, Marking::none};
    return {line, may_cross(side) ? Marking::dashed : Marking::solid};
  }
};

struct Lanelet {
  const Tagged* relation;
  Bound left;
  Bound right;
  bool is_two_way = false;
  bool is_way_back = false;
  std::optional<Polyline> centerline{};  // if the file has one

  /// The shares of their lengths at which either bound has a corner.
  [[nodiscard]] std::set<double> corners() const {
    std::set<double> shares{0, 1};
    for (const Polyline* line : {&left.line, &right.line}) {
      double station = 0;
      for (std::size_t k = 1; k + 1 < line->points().size(); ++k)
        shares.insert(
            std::round(1e4 * (station += (line->points()[k] - line->points()[k - 1]).norm()) / line->length()) / 1e4);
    }
    return shares;
  }
};

/// Either way may be stored backward. The direction is the one in which the left lies to the left of the right.
Lanelet lanelet_of(const OsmFile& file, const Tagged& relation) {
  const auto bound = [&](const char* role) {
    const std::vector<const Way*> ways = file.ways_in(relation, role);
    if (ways.size() != 1) throw relation.element.error(fmt::format("a lanelet needs one way with the role {}", role));
    return Bound{ways.front(), line_of(*ways.front())};
  };
  Lanelet lanelet{&relation, bound("left"), bound("right")};
  if (lanelet.left.way == lanelet.right.way) throw relation.element.error("its left and right are the same way");
  if (lanelet.left.line.locate(lanelet.right.at(0.5)).offset > 0) lanelet.left = lanelet.left.reversed();
  if (lanelet.right.line.locate(lanelet.left.at(0.5)).offset < 0) lanelet.right = lanelet.right.reversed();
  for (const Way* way : file.ways_in(relation, "centerline")) {
    const Bound centre{way, line_of(*way)};
    const bool runs_along = (centre.at(0) - lanelet.left.at(0)).norm() <= (centre.at(1) - lanelet.left.at(0)).norm();
    lanelet.centerline = runs_along ? centre.line : centre.reversed().line;
  }
  return lanelet;
}

/// Stated participants go before the subtype.
bool is_for_cars(const Tagged& lanelet) {
  const auto names_participant = [](const auto& tag) { return tag.first.starts_with("participant:"); };
  if (std::ranges::any_of(lanelet.tags, names_participant))
    return lanelet.flag("participant:vehicle:car").value_or(lanelet.flag("participant:vehicle").value_or(false));
  constexpr std::array<std::string_view, 4> roads{"", "road", "highway", "play_street"};
  return std::ranges::count(roads, lanelet.tag("subtype")) > 0;
}

Polygon area_between(const Polyline& left, const Polyline& right) {
  Polygon corners = left.points();
  corners.insert(corners.end(), right.points().rbegin(), right.points().rend());
  return corners;
}

void add_pavement(const Lanelet& lanelet, std::vector<Polygon>& pavement) {
  double before = 0;
  for (const double share : lanelet.corners()) {
    if (share > 0)
      pavement.push_back(
          {lanelet.right.at(before), lanelet.right.at(share), lanelet.left.at(share), lanelet.left.at(before)});
    before = share;
  }
}

/// On a two-way lanelet the traffic keeps to `side`, 1 for the left, as far as there is room.
Lane lane_of(const Lanelet& lanelet, int side) {
  constexpr double narrowest = 2.6;  // m
  constexpr int samples = 16;
  double width = 0;
  for (int k = 0; k < samples; ++k)
    width += (lanelet.left.at((k + 0.5) / samples) - lanelet.right.at((k + 0.5) / samples)).norm() / samples;
  std::vector<Eigen::Vector2d> points;
  for (const double share : lanelet.corners()) {
    const Eigen::Vector2d across = lanelet.left.at(share) - lanelet.right.at(share);
    const double aside = lanelet.is_two_way ? std::clamp((across.norm() - narrowest) / 2, 0.0, across.norm() / 4) : 0;
    points.emplace_back(lanelet.right.at(share) + across / 2 + side * aside * across.normalized());
  }
  const std::optional<Polyline> centerline =
      lanelet.centerline && !lanelet.is_two_way ? lanelet.centerline : line_through(points);
  if (!centerline || width > 100) throw lanelet.relation->element.error("its two ways do not run side by side");
  Lane lane{lanelet.relation->id + (lanelet.is_way_back ? "/back" : ""), *centerline, std::max(0.1, width)};
  if (lanelet.is_two_way) {
    lane.width = std::max(lane.width / 2, std::min(lane.width, narrowest));
  } else {
    lane.left = lanelet.left.boundary(1);
    lane.right = lanelet.right.boundary(-1);
  }
  return lane;
}

/// Oncoming lanes lie to the left where the traffic keeps right.
TrafficSide side_of(std::span<const Lanelet> lanelets) {
  constexpr double reach = 12;  // m
  Lanes lanes;
  for (const Lanelet& lanelet : lanelets) {
    if (!lanelet.is_two_way) lanes.push_back(lane_of(lanelet, 0));
  }
  const LaneIndex index(lanes);
  double votes = 0;
  for (const Lane& lane : lanes) {
    const Pose middle = lane.centerline.pose_at(lane.centerline.length() / 2);
    std::vector<LaneSpot> spots = index.near(lanes, middle.position, reach);
    std::erase_if(spots, [&](const LaneSpot& spot) {
      return !spot.is_abreast() || std::cos(spot.heading - middle.heading) > -0.95;
    });
    if (!spots.empty())
      votes += std::copysign(lane.centerline.length(), std::ranges::min(spots, {}, &LaneSpot::distance).offset);
  }
  return votes >= 0 ? TrafficSide::right : TrafficSide::left;
}

/// Successors share the ends of both bounds, and neighbours a way that may be crossed.
void link_lanelets(std::span<const Lanelet> lanelets, Lanes& lanes) {
  constexpr double slack = 0.1;       // m; published maps have such gaps
  std::multimap<double, int> starts;  // by the x of the left bound
  std::multimap<std::pair<const Way*, bool>, int> right_bounds;
  for (int k = 0; k < std::ssize(lanelets); ++k) {
    starts.emplace(lanelets[k].left.at(0).x(), k);
    right_bounds.emplace(std::pair(lanelets[k].right.way, lanelets[k].right.is_reversed), k);
  }
  for (int k = 0; k < std::ssize(lanelets); ++k) {
    const Eigen::Vector2d left_end = lanelets[k].left.at(1);
    for (auto next = starts.lower_bound(left_end.x() - slack); next != starts.upper_bound(left_end.x() + slack);
         ++next) {
      const Lanelet& other = lanelets[next->second];
      if (next->second != k && (other.left.at(0) - left_end).norm() < slack &&
          (other.right.at(0) - lanelets[k].right.at(1)).norm() < slack)
        lanes[k].links.push_back({lanes[k].centerline.length(), next->second, 0});
    }
    const Bound& shared = lanelets[k].left;
    for (auto [left, end] = right_bounds.equal_range({shared.way, shared.is_reversed}); left != end; ++left) {
      if (left->second != k && shared.may_cross(1)) lanes[k].alongside.push_back(left->second);
      if (left->second != k && shared.may_cross(-1)) lanes[left->second].alongside.push_back(k);
    }
  }
}

/// SinD draws a crosswalk as two ways of the type zebra, without a lanelet.
void add_zebras(const OsmFile& file, RoadMap& map) {
  constexpr double widest = 12;  // m
  constexpr std::size_t most = 2000;
  std::vector<Bound> edges;
  for (const Way& way : file.ways) {
    if (way.tag("type") != "zebra") continue;
    if (edges.size() == most)
      throw way.element.error(fmt::format("there are more zebra ways than the limit of {}", most));
    edges.push_back({&way, line_of(way)});
  }
  std::set<std::string> lone;
  while (!edges.empty()) {
    const Bound first = edges.back();
    edges.pop_back();
    const auto apart = [&](const Bound& other) { return (other.at(0.5) - first.at(0.5)).norm(); };
    const auto second = std::ranges::min_element(edges, {}, apart);
    if (second == edges.end() || apart(*second) > widest) {
      lone.insert(first.way->id);
      continue;
    }
    const bool is_opposed = (first.at(1) - first.at(0)).dot(second->at(1) - second->at(0)) < 0;
    map.parts.crosswalks.push_back(
        {first.way->id, area_between(first.line, is_opposed ? second->reversed().line : second->line)});
    edges.erase(second);
  }
  warn_of_left_out("these zebra ways have no second one beside them, and make no crosswalk", lone, map.warnings);
}

}  // namespace

Polyline line_of(const Way& way) {
  std::vector<Eigen::Vector2d> points;
  points.reserve(way.points.size());
  for (const Eigen::Vector3d& point : way.points) points.emplace_back(point.head<2>());
  std::optional<Polyline> line = line_through(points);
  if (!line) throw way.element.error("this way needs two different points");
  return std::move(*line);
}

std::vector<const Tagged*> add_lanelets(const OsmFile& file, std::optional<TrafficSide> side, RoadMap& map) {
  constexpr double most_kilometres = 2000;
  constexpr int height_steps = 8;
  constexpr std::array<std::string_view, 4> paved{"road_shoulder", "emergency_lane", "bicycle_lane", "bus_lane"};
  constexpr std::array<std::string_view, 5> for_people{"crosswalk", "walkway", "shared_walkway", "stairs",
                                                       "pedestrian_lane"};
  std::set<std::string> unused;
  std::vector<Lanelet> lanelets;
  double length = 0;
  for (const Tagged& relation : file.relations) {
    if (relation.tag("type").empty()) unused.insert("a relation without a type");
    if (relation.tag("type") != "lanelet") continue;
    Lanelet lanelet = lanelet_of(file, relation);
    length += std::max(lanelet.left.line.length(), lanelet.right.line.length());
    if (length > 1000 * most_kilometres)
      throw relation.element.error(fmt::format("the lanelets are longer than the limit of {} km", most_kilometres));
    const std::string_view subtype = relation.tag("subtype");
    if (subtype == "crosswalk")
      map.parts.crosswalks.push_back({relation.id, area_between(lanelet.left.line, lanelet.right.line)});
    if (is_for_cars(relation) || std::ranges::count(paved, subtype) > 0) add_pavement(lanelet, map.pavement);
    if (!is_for_cars(relation)) {
      if (std::ranges::count(paved, subtype) + std::ranges::count(for_people, subtype) == 0) unused.emplace(subtype);
      continue;
    }
    lanelet.is_two_way = !relation.flag("one_way").value_or(true);
    lanelets.push_back(lanelet);
    if (lanelet.is_two_way)
      lanelets.push_back({&relation, lanelet.right.reversed(), lanelet.left.reversed(), true, true});
  }
  map.parts.side = side ? *side : side_of(lanelets);
  std::vector<const Tagged*> relations;
  for (const Lanelet& lanelet : lanelets) {
    relations.push_back(lanelet.relation);
    map.parts.lanes.push_back(lane_of(lanelet, map.parts.side == TrafficSide::left ? 1 : -1));
    std::vector<double>& heights = map.heights.emplace_back();
    for (int k = 0; k <= height_steps; ++k) heights.push_back(lanelet.left.height_at(1.0 * k / height_steps));
  }
  link_lanelets(lanelets, map.parts.lanes);
  add_zebras(file, map);
  warn_of_left_out("lanelets of these subtypes are not for cars, and are off the road", unused, map.warnings);
  return relations;
}

}  // namespace riskway::lanelet2
