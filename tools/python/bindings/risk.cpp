// Reading risk from maps.

#include <pybind11/stl.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <tuple>

#include "planner/audit/auditor.hpp"
#include "planner/base/limits.hpp"
#include "riskmap/risk_field.hpp"
#include "riskmap/risk_measures.hpp"
#include "sim/log/json.hpp"
#include "tools/python/bindings/support.hpp"

namespace riskway::python {
namespace {

using Maps = std::vector<IntensityMap>;
/// Its maps, and its footprint as the length and width of a box and the radius by which that is grown.
using GivenObstacle = std::tuple<Maps, double, double, double>;

Eigen::Vector2d row_in(const double* rows, py::ssize_t k) { return {rows[2 * k], rows[2 * k + 1]}; }

/// The values, the gradients and the Hessians of `jet_at(k)`.
template <int Size, class JetAt>
py::tuple jets_of(py::ssize_t count, const JetAt& jet_at) {
  Array values(count);
  Array gradients({count, py::ssize_t{Size}});
  Array hessians({count, py::ssize_t{Size}, py::ssize_t{Size}});
  const std::array places{values.mutable_data(), gradients.mutable_data(), hessians.mutable_data()};
  {
    NativeWork work;
    for (py::ssize_t k = 0; k < count; ++k) {
      if (k % 64 == 0) work.check_signals();
      const Jet<Size> jet = jet_at(k);
      places[0][k] = jet.value;
      std::copy_n(jet.gradient.data(), Size, places[1] + Size * k);
      std::copy_n(jet.hessian.data(), Size * Size, places[2] + Size * Size * k);
    }
  }
  return py::make_tuple(values, gradients, hessians);
}

/// The intensity, or with a radius its integral over that disk.
py::tuple read_maps_at(const Maps& maps, const py::handle& given_times, const py::handle& given_points,
                       std::optional<double> radius) {
  const Array points = finite_array(given_points, "points", {any_size, 2});
  const Array times = finite_array(given_times, "times", {points.shape(0)});
  if (radius) number_within(*radius, "radius", 1e-6, 1e6);
  return jets_of<2>(points.shape(0), [&, at = points.data(), when = times.data()](py::ssize_t k) {
    return radius ? expected_count(maps, when[k], row_in(at, k), *radius) : intensity(maps, when[k], row_in(at, k));
  });
}

double exposure_along(const Maps& maps, const py::handle& given_times, const py::handle& given_points, double radius,
                      bool is_swept) {
  const Array points = finite_array(given_points, "points", {any_size, 2});
  const Array times = finite_array(given_times, "times", {points.shape(0)});
  number_within(radius, "radius", 1e-6, 1e6);
  std::vector<PathPoint> path(times.size());
  for (py::ssize_t k = 0; k < times.size(); ++k) path[k] = {times.at(k), row_in(points.data(), k)};
  NativeWork work;
  double sum = 0;
  for (std::size_t k = 0; k == 0 || k + 1 < path.size(); ++k) {
    work.check_signals();
    sum += exposure(maps, std::span(path).subspan(k, std::min<std::size_t>(2, path.size())), radius,
                    is_swept ? TimeRule::swept : TimeRule::trapezoid);
  }
  return sum;
}

py::tuple measures_of(const py::handle& given, double duration, double alpha) {
  const Array exposures = finite_array(given, "exposures", {any_size});
  number_within(static_cast<double>(exposures.size()), "the number of exposures", 0, 10'000);
  const RiskMeasures measures = risk_measures(std::span(exposures.data(), exposures.size()), duration, alpha);
  return py::make_tuple(measures.poisson, measures.p_collision(), measures.value_at_risk, measures.cvar,
                        measures.tail_mean);
}

/// The obstacles as predictions, and the nodes that their slices are.
std::pair<std::vector<Prediction>, Horizon> predictions_of(const std::vector<GivenObstacle>& obstacles) {
  std::vector<Prediction> predictions;
  std::optional<Horizon> horizon;
  for (const auto& [maps, length, width, radius] : obstacles) {
    for (const double size : {length, width, radius}) number_within(size, "an obstacle's size", 0, 100);
    Prediction& prediction =
        predictions.emplace_back(Prediction{std::to_string(predictions.size()), {length / 2, width / 2, radius}, {}});
    for (const IntensityMap& map : maps) {
      if (!horizon)
        horizon = {map.slices.back().time - map.slices.front().time, static_cast<int>(map.slices.size()) - 1};
      for (int node = 0; node < std::ssize(map.slices); ++node) {
        const bool is_on_node = std::abs(map.slices[node].time - node * horizon->step()) < 1e-6;
        if (!is_on_node)
          throw py::value_error("the maps need two slices or more, at the same equal steps from the time 0");
        if (!map.slices[node].density.has_zero_edges()) throw py::value_error("the maps need zero edges");
      }
      prediction.manoeuvres.push_back({"", map, {}});
    }
  }
  if (!horizon) throw py::value_error("there must be an obstacle with a map");
  check_nodes(predictions, *horizon);
  return {std::move(predictions), *horizon};
}

/// It is filled once, so any number of threads may read it.
struct FilledField {
  RiskField field;
  int nodes = 0;

  [[nodiscard]] std::vector<int> nodes_in(const py::handle& given, py::ssize_t count) const {
    const Array array = real_array(given, "nodes", {count});
    std::vector<int> numbers(count);
    for (py::ssize_t k = 0; k < count; ++k) {
      numbers[k] = static_cast<int>(number_within(array.at(k), "a node", 0, nodes - 1));
      if (numbers[k] != array.at(k)) throw py::value_error("a node must be a whole number");
    }
    return numbers;
  }
};

FilledField filled_field(const std::vector<GivenObstacle>& obstacles, double radius, double speed) {
  const auto [predictions, horizon] = predictions_of(obstacles);
  FilledField filled{{}, horizon.nodes()};
  filled.field.reset({.nodes = horizon.nodes(),
                      .node_spacing = horizon.step(),
                      .disk_radius = number_within(radius, "radius", 0.05, 100),
                      .disk_speed = number_within(speed, "speed", 0, max_speed)});
  NativeWork work;
  for (const Prediction& prediction : predictions) {
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
      for (int node = 0; node < horizon.nodes(); ++node) {
        work.check_signals();
        const MapSlice& slice = manoeuvre.map.slices[node];
        filled.field.add(node, slice.density, slice.pose, manoeuvre.map.velocity_at_slice(node), prediction.shape,
                         manoeuvre.map.weight);
      }
    }
  }
  return filled;
}

py::tuple field_counts(const FilledField& filled, const py::handle& given_nodes, const py::handle& given_points) {
  const Array points = finite_array(given_points, "points", {any_size, 2});
  const std::vector<int> nodes = filled.nodes_in(given_nodes, points.shape(0));
  return jets_of<2>(points.shape(0), [&, at = points.data()](py::ssize_t k) {
    return filled.field.expected_count(nodes[k], row_in(at, k));
  });
}

py::tuple field_encounters(const FilledField& filled, const py::handle& given_nodes, const py::handle& given_points,
                           const py::handle& given_velocities) {
  const Array points = finite_array(given_points, "points", {any_size, 2});
  const Array velocities = finite_array(given_velocities, "velocities", {points.shape(0), 2});
  const std::vector<int> nodes = filled.nodes_in(given_nodes, points.shape(0));
  return jets_of<4>(points.shape(0), [&, at = points.data(), moving = velocities.data()](py::ssize_t k) {
    return filled.field.encounters_jet(nodes[k], row_in(at, k), row_in(moving, k));
  });
}

py::object audit_on_maps(const std::vector<GivenObstacle>& obstacles, const py::handle& given,
                         std::optional<double> step, double length, double width, int samples, std::uint64_t seed) {
  const auto [predictions, horizon] = predictions_of(obstacles);
  const std::vector<Pose> poses = poses_in(given);
  const double own_step = step.value_or(horizon.step());
  if (own_step * (static_cast<double>(poses.size()) - 1) > horizon.duration + 1e-6)
    throw py::value_error("the trajectory lasts longer than the maps");
  PredictionSetup setup{{}, horizon, {}, seed};
  setup.task.vehicle.length = number_within(length, "length", 0.01, 100);
  setup.task.vehicle.width = number_within(width, "width", 0.01, 100);
  setup.task.goal.position.setConstant(10 * max_coordinate);  // an audit ends at the goal
  number_within(samples, "samples", 1, 1e6);
  Audit audit{.samples = samples};
  {
    NativeWork work;
    const Auditor auditor(setup);
    tbb::task_arena arena(1);
    // They are independent, so they can be counted one by one, with a turn for Ctrl-C between them.
    for (const Prediction& prediction : predictions) {
      work.check_signals();
      const Audit own =
          arena.execute([&] { return auditor.audit_poses(poses, own_step, {}, {&prediction, 1}, "record", samples); });
      audit.probability += (1 - audit.probability) * own.probability;
      audit.actors.insert(audit.actors.end(), own.actors.begin(), own.actors.end());
    }
  }
  const Estimate estimate = binomial_estimate(audit.probability * samples, samples);
  audit.lower = estimate.lower;
  audit.upper = estimate.upper;
  return object_of(audit_json(audit));
}

}  // namespace

void bind_risk(py::module_& module) {
  module.def("read_maps_at", read_maps_at);
  module.def("exposure", exposure_along);
  module.def("risk_measures", measures_of);
  module.def("audit", audit_on_maps);
  py::class_<FilledField>(module, "RiskField")
      .def(py::init(&filled_field))
      .def("expected_count", field_counts)
      .def("encounters", field_encounters);
}

}  // namespace riskway::python
