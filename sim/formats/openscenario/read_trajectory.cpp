#include <fmt/format.h>

#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

constexpr Range segment_lengths{1e-6, 1e5};  // m
constexpr Range curvatures{-100, 100};       // 1/m

/// The first segment starts with the action. From one time to the next, the speed is even.
void fill_in_times(storyboard::ClothoidSpline& curve) {
  std::vector<storyboard::ClothoidSegment>& segments = curve.segments;
  segments.front().start_time = segments.front().start_time.value_or(0);
  for (std::size_t k = 1; k < segments.size(); ++k) {
    if (segments[k].start_time) continue;
    double length = 0;
    std::size_t next = k - 1;
    while (next < k || (next < segments.size() && !segments[next].start_time)) length += segments[next++].length;
    const double end = (next < segments.size() ? segments[next].start_time : curve.end_time).value_or(0);
    segments[k].start_time = std::lerp(segments[k - 1].start_time.value_or(0), end, segments[k - 1].length / length);
  }
}

/// Reads the parts of one shape, and checks their times if those are to be followed.
class ShapeReader {
 public:
  ShapeReader(Reader& reader, bool needs_times) : reader_(reader), needs_times_(needs_times) {}

  std::vector<storyboard::Vertex> vertices(const Node& shape, const char* name) {
    std::vector<storyboard::Vertex> all;
    for (const Node& vertex : shape.all(name))
      all.push_back({position(vertex["Position"]), time(vertex, "time"), vertex.number_or("weight", 1, positive)});
    if (all.size() < 2) throw shape.error(fmt::format("it needs two of <{}>", name));
    return all;
  }

  storyboard::Nurbs nurbs(const Node& shape) {
    storyboard::Nurbs curve{shape.whole_number("order", {2, 20}), vertices(shape, "ControlPoint"), {}};
    for (const Node& knot : shape.all("Knot")) curve.knots.push_back(knot.number("value"));
    const std::size_t count = curve.control_points.size();
    if (std::ssize(curve.control_points) < curve.order || curve.knots.size() != count + curve.order)
      throw shape.error("it needs at least as many control points as its order, and as many knots as both together");
    if (!std::ranges::is_sorted(curve.knots) || curve.knots[curve.order - 1] == curve.knots[count])
      throw shape.error("the knots must rise");
    return curve;
  }

  storyboard::ClothoidSpline clothoid(const Node& shape) {
    const double length = shape.number("length", segment_lengths);
    const double curvature = shape.number("curvature", curvatures);
    const double sharpness = shape.number(shape.gives("curvatureDot") ? "curvatureDot" : "curvaturePrime", curvatures);
    return {
        {{position(shape["Position"]), 0, length, curvature, curvature + sharpness * length, time(shape, "startTime")}},
        time(shape, "stopTime")};
  }

  storyboard::ClothoidSpline spline(const Node& shape) {
    storyboard::ClothoidSpline curve;
    for (const Node& segment : shape.all("ClothoidSplineSegment")) {
      curve.segments.push_back(
          {segment.has("PositionStart") ? std::optional(position(segment["PositionStart"])) : std::nullopt,
           segment.number_or("hOffset", 0), segment.number("length", segment_lengths),
           segment.number("curvatureStart", curvatures), segment.number("curvatureEnd", curvatures),
           segment.gives("timeStart") ? time(segment, "timeStart") : std::nullopt});
    }
    if (curve.segments.empty()) throw shape.error("<ClothoidSplineSegment> is missing");
    curve.end_time = time(shape, "timeEnd");
    if (needs_times_) fill_in_times(curve);
    return curve;
  }

  int anchor = -1;

 private:
  storyboard::Position position(const Node& holder) {
    storyboard::Position read = read_position(holder, reader_);
    anchor = std::max(anchor, read.anchor);
    return read;
  }

  std::optional<double> time(const Node& node, const char* attribute) {
    if (!needs_times_) return std::nullopt;
    last_time_ = node.number(attribute, {last_time_, any_number.high});
    return last_time_;
  }

  Reader& reader_;
  bool needs_times_;
  double last_time_ = any_number.low;
};

}  // namespace

std::shared_ptr<const storyboard::Trajectory> read_trajectory(const Node& node, Reader& reader, bool needs_times) {
  constexpr std::size_t most = 5000;
  if (++reader.trajectories > most)
    throw node.error(fmt::format("there are more trajectories than the limit of {}", most));
  const Node entry = reader.catalogs.entry(node, {"Trajectory"});
  const Node shape = entry["Shape"].choice();
  ShapeReader parts(reader, needs_times);
  storyboard::Trajectory trajectory{{}, entry.flag("closed") && !needs_times, entry.element.origin()};
  if (shape.name() == "Polyline") {
    trajectory.shape = parts.vertices(shape, "Vertex");
  } else if (shape.name() == "Nurbs") {
    trajectory.shape = parts.nurbs(shape);
  } else if (shape.name() == "Clothoid" || shape.name() == "ClothoidSpline") {
    trajectory.shape = shape.name() == "Clothoid" ? parts.clothoid(shape) : parts.spline(shape);
  } else {
    throw shape.unsupported();
  }
  trajectory.anchor = parts.anchor;
  return std::make_shared<const storyboard::Trajectory>(std::move(trajectory));
}

}  // namespace riskway::openscenario
