#include "planner/prediction/course.hpp"

#include <algorithm>
#include <utility>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

/// The sideways motion is followed for this long to tell where a vehicle is going (s).
constexpr double intent_time = 1.5;
constexpr double intent_way = 8;           // m at the least, as a slow vehicle shows its way by its heading
constexpr double indicated_weight = 0.25;  // of a lane change, against 1 for staying: it may still wait for a gap
constexpr double least_course_weight = 1e-3;
constexpr std::size_t most_explored = 64;

const Course::Leg& leg_at(const Course& course, double distance) {
  int k = course.leg_count - 1;
  while (k > 0 && course.legs[k].distance > distance) --k;
  return course.legs[k];
}

/// In its own lane a vehicle levels out where it is heading, short of the centreline; in another, on the centreline.
SideStep side_step_for(const LanePlace& place, double speed, bool is_own_lane) {
  const double sideways = speed * std::sin(place.heading_error);
  double shift = -place.offset;
  if (is_own_lane) {
    const bool inward = sideways * place.offset < 0;
    shift = inward ? std::copysign(std::min(std::abs(sideways) * intent_time, std::abs(place.offset)), sideways)
                   : sideways * 0.5;
  }
  const double duration = shift * sideways > 0 ? std::clamp(2 * shift / sideways, 1.0, 4.0) : 4;
  return {place.offset, std::tan(place.heading_error), place.offset + shift, speed * duration};
}

/// Adds the course, and those that leave its last lane within reach.
void explore(const Lanes& lanes, Course course, double reach, double branch_weight, std::vector<Course>& courses) {
  if (course.weight < least_course_weight || courses.size() >= most_explored) return;
  const Course::Leg leg = course.legs[course.leg_count - 1];
  const Lane& lane = lanes[leg.lane];
  const auto is_ahead = [&](const LaneLink& link) {
    return link.station > leg.entry && leg.distance + link.station - leg.entry < reach &&
           course.leg_count < Course::max_legs;
  };
  const auto is_end = [&](const LaneLink& link) { return is_ahead(link) && link.station == lane.centerline.length(); };
  const auto ends = static_cast<double>(std::ranges::count_if(lane.links, is_end));
  const auto branches = static_cast<double>(std::ranges::count_if(lane.links, is_ahead)) - ends;
  course.weight /= 1 + branch_weight * branches;
  if (ends == 0) courses.push_back(course);
  for (const LaneLink& link : lane.links) {
    if (!is_ahead(link)) continue;
    Course onward = course;
    onward.legs[onward.leg_count++] = {leg.distance + link.station - leg.entry, link.lane, link.entry};
    onward.weight *= is_end(link) ? 1 / ends : branch_weight;
    if ((!is_end(link) || ends > 1) && course.name == "keep") onward.name = "branch";
    explore(lanes, onward, reach, branch_weight, courses);
  }
}

/// Where lanes lie on top of each other, several courses are one.
void join_duplicates(const Lanes& lanes, double reach, std::vector<Course>& courses) {
  const auto coincide = [&](const Course& a, const Course& b) {
    return std::ranges::all_of(std::array{reach / 3, reach}, [&](double distance) {
      return (a.pose_at(lanes, distance).position - b.pose_at(lanes, distance).position).norm() < 0.5;
    });
  };
  for (std::size_t k = 1; k < courses.size(); ++k) {
    for (std::size_t earlier = 0; earlier < k && courses[k].weight > 0; ++earlier) {
      if (courses[earlier].weight == 0 || !coincide(courses[earlier], courses[k])) continue;
      courses[earlier].weight += std::exchange(courses[k].weight, 0);
    }
  }
}

void keep_likeliest(std::vector<Course>& courses) {
  std::ranges::sort(courses, std::greater(), &Course::weight);
  courses.resize(std::min<std::size_t>(courses.size(), max_courses));
  while (courses.back().weight < least_course_weight * courses.front().weight) courses.pop_back();
  double total = 0;
  for (const Course& course : courses) total += course.weight;
  for (int rank = 0; rank < std::ssize(courses); ++rank) {
    courses[rank].weight /= total;
    courses[rank].rank = rank;
  }
}

}  // namespace

Pose Course::pose_at(const Lanes& lanes, double distance) const {
  const Leg& leg = leg_at(*this, distance);
  return side_step.applied_to(lanes[leg.lane].centerline.pose_at(leg.entry + distance - leg.distance), distance);
}

Eigen::Vector2d Course::lane_point_at(const Lanes& lanes, double distance) const {
  const Leg& leg = leg_at(*this, distance);
  return lanes[leg.lane].centerline.point_at(leg.entry + distance - leg.distance);
}

void list_courses(const Lanes& lanes, const Pose& pose, double speed, double reach, const CoursePriors& priors,
                  std::vector<Course>& courses, Indicator indicator) {
  courses.clear();
  Course straight_on{.name = "keep", .side_step = {}};
  const std::optional<LanePlace> own = speed > 0 ? lane_under(lanes, pose) : std::nullopt;
  if (!own) {
    courses.push_back(straight_on);
    return;
  }

  const auto fit_of = [&](const LanePlace& place) {
    const double aim = place.offset + std::max(intent_way, intent_time * speed) * std::sin(place.heading_error);
    return std::exp(-0.5 * square(aim / (0.25 * lanes[place.lane].width)));
  };
  // Riding off the centreline without drifting further is no sign of anything.
  const double own_fit = std::max(fit_of(*own), fit_of({own->lane, 0, 0, own->heading_error}) / 2);
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    const std::optional<LanePlace> place = place_on(lanes, lane, pose, lanes[own->lane].width + lanes[lane].width / 2);
    if (!place) continue;
    const double apart = own->offset - place->offset;
    const bool is_own = std::abs(apart) < lanes[lane].width / 2;
    Course course{.name = apart > 0 ? "change left" : "change right",
                  .weight = lane == own->lane ? own_fit : fit_of(*place),
                  .legs = {{{0, lane, place->station}}},
                  .leg_count = 1,
                  .side_step = side_step_for(*place, speed, is_own)};
    if (is_own) {
      course.name = lane == own->lane ? "keep" : "branch";
    } else {
      // That another lane draws nearer is no sign of a change: only the motion in the own lane counts.
      if (std::abs(place->heading_error - own->heading_error) > 10 * degree) continue;
      const double prior = indicator == indicator_toward(apart) ? indicated_weight : priors.lane_change_weight;
      course.weight = std::max(fit_of({lane, 0, place->offset, own->heading_error}), prior * own_fit);
    }
    explore(lanes, course, reach, priors.branch_weight, courses);
  }
  join_duplicates(lanes, reach, courses);

  // It may heed no lane, but only sideways motion is a sign of that.
  straight_on.name = "straight on";
  straight_on.weight = std::max(1e-9, -0.02 * std::expm1(-square(speed * std::sin(own->heading_error))));
  courses.push_back(straight_on);
  keep_likeliest(courses);
}

}  // namespace riskway
