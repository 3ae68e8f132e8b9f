#include "planner/planners/in_lane.hpp"

#include <algorithm>
#include <utility>

#include "planner/model/deep_pointer.hpp"

namespace riskway {
namespace {

Task in_lane(Task task) {
  if (!task.route) return task;
  Route& route = *task.route;
  const Lanes& lanes = task.map->lanes;
  double width = std::numeric_limits<double>::infinity();
  for (const LaneStretch& stretch : route.path) width = std::min(width, lanes[stretch.lane].width);
  if (const std::optional<LaneSpot> first = task.map->along(Polyline(route.centerline).pose_at(0), route.left))
    width = std::min(width, lanes[first->lane].width);
  route.left = std::min(route.left, width / 2);
  route.right = std::min(route.right, width / 2);
  route.map = nullptr;
  return task;
}

class InLanePlanner final : public Planner {
 public:
  explicit InLanePlanner(std::unique_ptr<Planner> planner) : planner_(std::move(planner)) {}

  Decision plan(const Situation& situation) override { return planner_->plan(situation); }
  bool take_task(const Task& task) override { return planner_->take_task(in_lane(task)); }
  [[nodiscard]] std::unique_ptr<Planner> deep_copy() const override { return std::make_unique<InLanePlanner>(*this); }

 private:
  DeepPointer<Planner> planner_;
};

}  // namespace

PlannerRegistry::Factory keeping_lane(PlannerRegistry::Factory make) {
  return [make = std::move(make)](const Task& task, const PlannerSettings& settings) -> std::unique_ptr<Planner> {
    if (!settings.keep_lane) return make(task, settings);
    return std::make_unique<InLanePlanner>(make(in_lane(task), settings));
  };
}

}  // namespace riskway
