#include "sim/occupancy/map_file.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_map_file(const std::filesystem::path& file, std::span<const IntensityMap> maps) {
  values<int>(map_format);
  check_map_file_replaceable(file);
  write_map_file(file, maps);
  values<std::vector<IntensityMap>>(read_map_file(file));
}

}  // namespace compatibility
