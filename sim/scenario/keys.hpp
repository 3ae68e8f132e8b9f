#pragma once

// Every key of a scenario is declared once, in keys.cpp, rule_keys.cpp or people_keys.cpp. The reader, `--set`, the
// log's header and the reference in the docs all follow from these lists.

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "planner/base/limits.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

struct NumberField {
  double* value;
  double lowest;  ///< in the file's unit
  double highest;
  double scale = 1;  ///< from the file's unit to SI
};

template <class Integer>
struct IntegerField {
  Integer* value;
  std::int64_t lowest;
  std::int64_t highest;
};

struct TextField {
  std::string* value;
  std::vector<std::string> choices;  ///< any text if empty
};

/// An enumeration, by its names.
struct ChoiceField {
  std::uint8_t* index;
  std::span<const std::string_view> names;
};

struct PointsField {
  std::vector<Eigen::Vector2d>* value;
  std::size_t fewest;
};

using Field = std::variant<NumberField, IntegerField<int>, IntegerField<std::int64_t>, bool*, TextField, ChoiceField,
                           Eigen::Vector2d*, PointsField, std::vector<double>*, std::vector<std::string>*, Track*,
                           Expression*, PointExpression*>;

/// A key, bound to the place where its value goes. That place holds the default beforehand.
struct Setting {
  std::string key;  ///< dotted
  Field field;
  std::string_view unit;
  std::string_view meaning;
  std::string_view when_absent = {};  ///< `required`, or how the default is worked out; empty for a plain default
};

inline constexpr std::string_view required = "required";

/// An `[[actor]]` table. A size of 0 stands for the type's own.
struct ActorEntry {
  std::string id;
  ActorType type = ActorType::car;
  ConstantVelocity motion;
  double length = 0;
  double width = 0;
  Behaviour behaviour = {};
  bool present = true;
  Track track = {};
  double mass = 0;
};

/// A `[[lane]]` table.
struct LaneEntry {
  std::string id;
  std::vector<Eigen::Vector2d> centerline;
  double turn_radius = 8;
  double offset = 0;
  std::string beside{road_lane_id};
  bool oncoming = false;
  double width = 3.5;
  std::vector<Eigen::Vector2d> left_boundary;
  std::vector<Eigen::Vector2d> right_boundary;
  Marking left_marking = Marking::unknown;
  Marking right_marking = Marking::unknown;
  int level = 0;
  std::vector<std::string> successors;
  std::vector<std::string> neighbours;
  std::vector<std::string> yields_to;
};

/// A `[[pavement]]` table.
struct PavementEntry {
  Polygon corners;
};

/// The keys that `[road]` and `[[lane]]` share.
struct LaneRulesEntry {
  double speed_limit = std::numeric_limits<double>::infinity();
  int priority = 0;
};

/// A `[[stop_line]]` table, without its phases.
struct StopLineEntry {
  std::string id;
  std::string lane;
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  LineRule rule = LineRule::signal;
  std::vector<std::string> toward;
  double reach = junction_size;
  double offset = 0;
};

/// An `[[obstacle]]` table.
struct ObstacleEntry {
  Region region;
  bool present = true;
  bool mapped = true;
};

/// The `[map]` table.
struct MapEntry {
  std::string file;
};

/// The keys of the goal and the ego that change a task only if they are given.
struct TaskEntry {
  double heading = 0;
  double heading_tolerance = 5 * degree;
  double max_speed = 0;
  double rear_overhang = 0;
  std::string lane;
};

/// What `planner.kind` and `prediction.kind` may be; any text where a list is empty.
struct KindNames {
  std::vector<std::string> planners;
  std::vector<std::string> predictors;
};

/// The keys of the run, the ego, the goal, the sensor, the planner and the prediction, without the motion models.
std::vector<Setting> settings_of(Scenario& scenario, const KindNames& kinds = {});

std::vector<Setting> settings_of(TaskEntry& entry);

// These keys are relative to their table.
std::vector<Setting> settings_of(Route& road);
std::vector<Setting> settings_of(MapParts& map);
std::vector<Setting> settings_of(PavementEntry& pavement);
std::vector<Setting> settings_of(LaneEntry& lane);
std::vector<Setting> settings_of(LaneRulesEntry& entry);
std::vector<Setting> settings_of(StopLineEntry& line);
std::vector<Setting> settings_of(SignalPhase& phase);
std::vector<Setting> settings_of(Crosswalk& crosswalk);
std::vector<Setting> settings_of(Flow& flow);
/// Those that an actor and a flow share.
std::vector<Setting> driver_settings(Behaviour& behaviour);
std::vector<Setting> settings_of(Crowd& crowd);
/// Those that an actor and a crowd share.
std::vector<Setting> walker_settings(Behaviour& behaviour);
/// The one that all three share.
Setting sees_ego_setting(Behaviour& behaviour);
std::vector<Setting> settings_of(Region& region);
std::vector<Setting> settings_of(ObstacleEntry& obstacle);
std::vector<Setting> settings_of(MapEntry& map);
/// The first is the id.
std::vector<Setting> settings_of(Event& event);
/// The first is the kind, on which the others depend.
std::vector<Setting> settings_of(Action& action);
/// The numbers of each kind of distribution.
using DistributionLists = std::array<std::vector<double>, 4>;
std::vector<Setting> settings_of(Parameter& parameter, DistributionLists& lists);
std::vector<Setting> settings_of(ActorEntry& actor);
std::vector<Setting> settings_of(OccupancySource& occupancy);
std::vector<Setting> settings_of(CommonRoadSource& source);
std::vector<Setting> settings_of(OpenScenarioSource& source);
std::vector<Setting> settings_of(RecordingSource& recording);
std::vector<Setting> settings_of(MotionModel& model);
/// Each type's, under `prediction.TYPE`.
std::vector<Setting> settings_of(MotionModels& models);
/// The first is its only own one. The rest repeat keys of the ego.
std::vector<Setting> settings_of(TrafficSettings& traffic, const KindNames& kinds = {});

/// Those of the scenario, of each type's motion model under `prediction.TYPE`, and of the traffic.
std::vector<Setting> all_settings(Scenario& scenario, const KindNames& kinds = {});

/// Those of a road or a lane, and then those of its rules.
template <class Entry>
std::vector<Setting> settings_of(Entry& entry, LaneRulesEntry& rules) {
  std::vector<Setting> settings = settings_of(entry);
  std::ranges::move(settings_of(rules), std::back_inserter(settings));
  return settings;
}

/// A number as a file would give it: in the file's unit, and without the rounding that the conversion left.
double file_value(const NumberField& field);

}  // namespace riskway
