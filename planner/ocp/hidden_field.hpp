#pragma once

#include <array>
#include <vector>

#include "planner/model/task.hpp"
#include "planner/ocp/hidden_users.hpp"
#include "planner/reference/reference.hpp"
#include "riskmap/math/spline_basis.hpp"

namespace riskway {

/// The contacts with hidden people for each metre driven, as a cubic B-spline over the station and offset of the ego's
/// centre and its speed. It stays as it is past the last station and offset.
class HiddenField {
 public:
  HiddenField() = default;
  HiddenField(const HiddenUsers& hidden, const Reference& reference, const Task& task, const Horizon& horizon,
              const VehicleState& ego);

  /// Whether it is 0 everywhere.
  [[nodiscard]] bool empty() const { return coefficients_.empty(); }
  [[nodiscard]] Jet<3> at(double station, double offset, double speed) const;

 private:
  std::array<SplineBasis, 3> bases_;
  std::vector<double> coefficients_;  // the speed runs fastest
};

}  // namespace riskway
