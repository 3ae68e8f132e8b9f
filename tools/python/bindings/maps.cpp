// The fit, and intensity maps.

#include <pybind11/stl.h>

#include <utility>

#include "planner/base/limits.hpp"
#include "riskmap/fit.hpp"
#include "riskmap/intensity_map.hpp"
#include "sim/occupancy/fit_series.hpp"
#include "sim/occupancy/map_file.hpp"
#include "tools/python/bindings/support.hpp"

namespace riskway::python {
namespace {

/// An array that is indexed [x, y] has y running fastest. So that it need not be copied, the axes swap roles in the
/// fit.
struct ArrayFitter {
  std::array<int, 2> cells;
  Fitter swapped;
};

ArrayFitter array_fitter(std::array<int, 2> cells, std::optional<std::array<int, 2>> knots, std::array<int, 2> degree,
                         std::array<double, 3> weights, bool has_zero_edges) {
  for (const int count : cells) number_within(count, "the number of cells", 1, 100'000);
  const auto [along_x, along_y] = knots.value_or(default_knots({{0, 1, cells[0]}, {0, 1, cells[1]}}));
  for (const int count : {along_x, along_y}) number_within(count, "knots", 2, 200);
  const FitOptions options{{along_y, along_x},
                           {degree[1], degree[0]},
                           {weights[0], weights[1], weights[2]},
                           has_zero_edges ? Edges::zero : Edges::free};
  const NativeWork work;
  return {cells, Fitter({cells[1], cells[0]}, options)};
}

IntensityMap fit_array(const ArrayFitter& fitter, const py::handle& given, std::array<double, 2> origin,
                       std::array<double, 2> cell, double start, double step) {
  const Array mass = real_array(given, "mass", {any_size, fitter.cells[0], fitter.cells[1]});
  const auto count = static_cast<std::size_t>(mass.shape(0));
  if (count == 0) throw py::value_error("mass must have a slice");
  const auto axis = [&](int k) {
    const double lower = number_within(origin.at(k), "origin", -max_coordinate, max_coordinate) -
                         number_within(cell.at(k), "cell", 1e-4, 1e4) / 2;
    return GridAxis{lower, lower + fitter.cells.at(k) * cell.at(k), fitter.cells.at(k)};
  };
  const Grid grid{axis(1), axis(0)};
  number_within(start, "start", -1e6, 1e6);
  number_within(step, "time_step", 1e-3, 1e3);
  const std::span masses(mass.data(), mass.size());
  NativeWork work;
  // Whole vectors of small PMFs, or few enough large ones that Ctrl-C gets its turn.
  const std::size_t size = masses.size() / count;
  const std::size_t batch = size < 10'000 ? 64 : 16;
  IntensityMap map;
  map.slices.reserve(count);
  for (std::size_t first = 0; first < count; first += batch) {
    work.check_signals();
    thread_local std::vector<Spline> splines;
    splines.resize(std::min(batch, count - first));
    if (!fitter.swapped.fit_stack(grid, masses.subspan(first * size, splines.size() * size), splines).converged)
      throw std::runtime_error("the fit did not converge: use fewer knots or a larger TV weight");
    for (const Spline& spline : splines) {
      map.slices.push_back(centred_slice(start + step * static_cast<double>(map.slices.size()),
                                         {spline.y, spline.x, spline.coefficients.transpose()}));
    }
  }
  return map;
}

py::list coefficients_of(const IntensityMap& map) {
  py::list all;
  for (const MapSlice& slice : map.slices) {
    const Eigen::MatrixXd& values = slice.density.coefficients;
    all.append(py::array_t<double, py::array::f_style>({values.rows(), values.cols()}, values.data()));
  }
  return all;
}

py::tuple state_of_map(const IntensityMap& map) {
  py::list slices;
  const py::list coefficients = coefficients_of(map);
  for (const auto& [time, pose, density] : map.slices) {
    const std::array place{time,
                           pose.position.x(),
                           pose.position.y(),
                           pose.heading,
                           density.x.lower(),
                           density.x.upper(),
                           density.y.lower(),
                           density.y.upper()};
    slices.append(py::make_tuple(place, density.x.degree(), density.y.degree(), coefficients[slices.size()]));
  }
  return py::make_tuple(map.weight, slices);
}

IntensityMap map_of_state(const py::tuple& state) {
  IntensityMap map{state[0].cast<double>(), {}};
  for (const auto& [place, x_degree, y_degree, given] :
       state[1].cast<std::vector<std::tuple<std::array<double, 8>, int, int, py::object>>>()) {
    const Array values = real_array(given, "coefficients", {any_size, any_size});
    const auto rows = static_cast<int>(values.shape(0));
    const auto columns = static_cast<int>(values.shape(1));
    map.slices.push_back({place[0],
                          {{place[1], place[2]}, place[3]},
                          {{place[4], place[5], rows - x_degree + 1, x_degree},
                           {place[6], place[7], columns - y_degree + 1, y_degree},
                           Eigen::Map<const Eigen::MatrixXd>(values.data(), columns, rows).transpose()}});
  }
  if (map.slices.empty()) throw py::value_error("a map needs a slice");
  return map;
}

template <class RowOf>
auto slice_rows(RowOf row_of) {
  return [row_of](const IntensityMap& map) { return rows_of(map.slices, row_of); };
}

}  // namespace

void bind_maps(py::module_& module) {
  py::class_<IntensityMap>(module, "IntensityMap",
                           "The density of an obstacle's centre over time, as one spline for each time.")
      .def(py::pickle(&state_of_map, &map_of_state))
      // With this, the first protocols work too.
      .def("__reduce__",
           [](const IntensityMap& map) {
             return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"),
                                   py::make_tuple(py::type::of<IntensityMap>()), state_of_map(map));
           })
      .def_readonly("weight", &IntensityMap::weight, "The probability that this obstacle, or this manoeuvre, occurs.")
      .def_property_readonly(
          "times",
          [](const IntensityMap& map) {
            return rows_of(map.slices, [](const MapSlice& slice) { return std::array{slice.time}; }).reshape({-1});
          },
          "Of the slices (s).")
      .def_property_readonly("poses", slice_rows([](const MapSlice& slice) {
                               return std::array{slice.pose.position.x(), slice.pose.position.y(), slice.pose.heading};
                             }),
                             "Rows of x, y and heading that place each slice's frame in the world.")
      .def_property_readonly("windows", slice_rows([](const MapSlice& slice) {
                               return std::array{slice.density.x.lower(), slice.density.x.upper(),
                                                 slice.density.y.lower(), slice.density.y.upper()};
                             }),
                             "Rows of the lowest and highest x, and the lowest and highest y, in each slice's frame.")
      .def_property_readonly("means", slice_rows([](const MapSlice& slice) {
                               const Eigen::Vector2d mean = slice.moments().mean;
                               return std::array{mean.x(), mean.y()};
                             }),
                             "Rows of x and y in the world.")
      .def_property_readonly(
          "covariances",
          [](const IntensityMap& map) {
            return rows_of(map.slices,
                           [](const MapSlice& slice) {
                             const Eigen::Matrix2d matrix = slice.moments().covariance;
                             return std::array{matrix(0, 0), matrix(0, 1), matrix(1, 0), matrix(1, 1)};
                           })
                .reshape({-1, 2, 2});
          },
          "A 2 x 2 matrix for each slice, in the world.")
      .def_property_readonly("coefficients", coefficients_of,
                             "Of each slice's clamped, uniform B-splines, indexed [x, y].")
      .def(
          "placed_at",
          [](const IntensityMap& map, const py::handle& pose) {
            const Array start = finite_array(pose, "pose", {3});
            return map.placed_at({{start.at(0), start.at(1)}, start.at(2)});
          },
          py::arg("pose"), "This map, moved from the origin to x, y and heading.")
      .def(
          "with_weight",
          [](IntensityMap map, double weight) {
            map.weight = number_within(weight, "weight", 0, 1);
            return map;
          },
          py::arg("weight"), "This map, with another weight.");
  py::class_<ArrayFitter>(module, "Fitter").def(py::init(&array_fitter)).def("fit", fit_array);
  module.def("read_maps", [](const std::string& file) { return read_map_file(file); });
  module.def("write_maps", [](const std::string& file, const std::vector<IntensityMap>& maps) {
    if (maps.empty()) throw py::value_error("there is no map to write");
    write_map_file(file, maps);
  });
}

}  // namespace riskway::python
