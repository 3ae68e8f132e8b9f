#include "riskmap/risk_field.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_shape(Shape& shape, const Shape& given, double x) {
  fields<double>(shape.half_length, shape.half_width, shape.radius);
  values<Shape>(Shape::box(x, x), Shape::circle(x), given.grown(x));
  values<bool>(given.is_circle());
  values<double>(given.length(), given.width(), given.reach(), given.perimeter(), given.area());
}

void use_field_options(RiskFieldOptions& options) {
  fields<int>(options.nodes);
  fields<double>(options.node_spacing, options.disk_radius, options.disk_speed, options.min_encounter_rate,
                 options.knots_per_radius, options.max_spacing);
}

void use_field(const RiskFieldOptions& options, const Spline& density, const Pose& pose, const Shape& shape,
               const Eigen::Vector2d& point, double weight) {
  RiskField field;
  field.reset(options);
  field.add(0, density, pose, point, shape, weight);
  const RiskField& filled = field;
  values<Jet2>(filled.expected_count(0, point));
  values<double>(filled.encounters(0, point, point));
  values<Jet<4>>(filled.encounters_jet(0, point, point));
  static_assert(std::copyable<RiskField>);
}

}  // namespace compatibility
