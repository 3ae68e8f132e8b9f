#include "sim/occupancy/occupancy.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_occupancy(Occupancy& occupancy, OccupancyLayout& layout, const std::filesystem::path& file) {
  fields<std::vector<double>>(occupancy.times);
  fields<std::vector<Pmf>>(occupancy.pmfs);
  fields<std::vector<std::string>>(occupancy.warnings);
  fields<std::optional<Eigen::Vector2d>>(layout.cell, layout.origin);
  fields<std::optional<double>>(layout.time_step);
  fields<int>(layout.padding);
  fields<bool>(layout.may_assume);
  values<Occupancy>(read_occupancy(file), read_occupancy(file, std::as_const(layout)));
}

}  // namespace compatibility
