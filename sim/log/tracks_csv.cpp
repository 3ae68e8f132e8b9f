#include "sim/log/tracks_csv.hpp"

#include <fmt/format.h>

#include <cmath>

#include "sim/base/output_file.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/scenario/actor.hpp"

namespace riskway {
namespace {

/// Six decimals at most, without trailing zeros or a negative zero.
std::string csv_number(double value) {
  std::string text = fmt::format("{:.6f}", value);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string track_row(double time, const ObservedActor& actor) {
  const auto& [pose, shape] = actor.footprint;
  return fmt::format("{},{},{},{},{},{},{},{},{},{}\n", csv_number(time), csv_cell(actor.id), name_of(actor.type),
                     shape.is_circle() ? "circle" : "box", csv_number(pose.position.x()), csv_number(pose.position.y()),
                     csv_number(wrap_angle(pose.heading)), csv_number(actor.speed), csv_number(shape.length()),
                     csv_number(shape.width()));
}

}  // namespace

std::string track_rows(const Observation& state, const Vehicle& vehicle) {
  std::string rows = track_row(state.time, as_actor(vehicle, state.ego));
  for (const ObservedActor& actor : state.actors) rows += track_row(state.time, actor);
  return rows;
}

}  // namespace riskway
