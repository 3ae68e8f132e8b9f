#pragma once

// A map as ROS's map_server reads it: a YAML file that names an image. Everything here throws InputError.

#include <filesystem>
#include <string>
#include <vector>

#include "planner/geometry/obstacles.hpp"

namespace riskway {

struct RosMap {
  OccupancyGrid grid;
  std::vector<std::string> warnings;
};

RosMap read_ros_map(const std::filesystem::path& file);

/// The image that the YAML file names.
std::filesystem::path ros_map_image(const std::filesystem::path& file);

}  // namespace riskway
