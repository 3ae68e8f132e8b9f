#pragma once

#include <optional>
#include <string_view>

#include "planner/model/plan.hpp"
#include "planner/model/task.hpp"

namespace riskway {

struct FixedContact {
  std::string_view id;  ///< lives as long as the task's obstacles
  double time = 0;      ///< s from the plan's start
};

/// Where the plan first runs into a fixed obstacle, if it does so within `duration`. A graze of under 1 mm may be
/// missed. The plan needs a control.
std::optional<FixedContact> first_fixed_contact(const Plan& plan, const Task& task, double duration);

}  // namespace riskway
