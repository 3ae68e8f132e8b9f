#include "sim/log/solution_xml.hpp"

#include <fmt/format.h>

#include <pugixml.hpp>
#include <sstream>

namespace riskway {

std::string solution_document(const CommonRoadSource& source, std::span<const VehicleState> steps) {
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("CommonRoadSolution");
  root.append_attribute("benchmark_id") =
      fmt::format("KS{}:SM1:{}:{}", source.vehicle, source.benchmark_id, source.version).c_str();
  pugi::xml_node trajectory = root.append_child("ksTrajectory");
  trajectory.append_attribute("planningProblem") = std::to_string(source.problem).c_str();
  int step = source.first_step;
  for (const VehicleState& state : steps) {
    pugi::xml_node node = trajectory.append_child("ksState");
    const auto add = [&](const char* name, auto value) {
      node.append_child(name).text() = fmt::format("{}", value).c_str();
    };
    add("x", state.pose.position.x());
    add("y", state.pose.position.y());
    add("orientation", state.pose.heading);
    add("velocity", state.speed);
    add("steeringAngle", state.steering);
    add("time", step++);
  }
  std::ostringstream text;
  text << solution_opening;
  document.save(text, "  ", pugi::format_default | pugi::format_no_declaration);
  return text.str();
}

}  // namespace riskway
