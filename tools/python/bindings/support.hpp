#pragma once

// What all the bindings share: arrays that have been checked, and work that is done without the GIL.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <chrono>
#include <initializer_list>
#include <span>
#include <string>
#include <vector>

#include "planner/model/plan.hpp"
#include "sim/base/json.hpp"

namespace riskway::python {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

inline constexpr py::ssize_t any_size = -1;

/// Real numbers of that shape. Throws a TypeError or ValueError that names `what`.
Array real_array(const py::handle& given, const char* what, std::initializer_list<py::ssize_t> shape);
/// The same, with each finite and within the limit on coordinates.
Array finite_array(const py::handle& given, const char* what, std::initializer_list<py::ssize_t> shape);
double number_within(double value, const char* what, double lowest, double highest);

/// From rows of x, y and heading.
std::vector<Pose> poses_in(const py::handle& given);

/// An array with a row for each item, which `row_of` returns as a std::array.
template <class Items, class RowOf>
Array rows_of(const Items& items, const RowOf& row_of) {
  constexpr auto width = std::tuple_size_v<decltype(row_of(*std::begin(items)))>;
  Array array({std::ssize(items), static_cast<py::ssize_t>(width)});
  double* place = array.mutable_data();
  for (const auto& item : items) place = std::ranges::copy(row_of(item), place).out;
  return array;
}

/// Bytes that are not UTF-8, as of a file's name, are replaced.
py::str text_of(std::string_view bytes);
py::list texts_of(const std::vector<std::string>& texts);
py::object object_of(const Json& json);
/// The fields of `riskway.Decision`.
py::tuple decision_of(const Decision& decision, const std::optional<Audit>& audit, const Vehicle& vehicle);

/// Releases the GIL for as long as it lives.
class NativeWork {
 public:
  NativeWork();
  NativeWork(const NativeWork&) = delete;
  NativeWork& operator=(const NativeWork&) = delete;
  ~NativeWork();

  /// Throws what a signal's handler raises, such as KeyboardInterrupt. It takes the GIL only now and then.
  void check_signals();

  /// In any thread. Needs the GIL.
  static bool is_under_way();

 private:
  PyThreadState* thread_ = nullptr;
  std::chrono::steady_clock::time_point checked_ = std::chrono::steady_clock::now();
};

/// Takes it back for a while.
class HeldGil {
 public:
  HeldGil();
  HeldGil(const HeldGil&) = delete;
  HeldGil& operator=(const HeldGil&) = delete;
  ~HeldGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_{};
};

void bind_maps(py::module_& module);
void bind_risk(py::module_& module);
void bind_simulation(py::module_& module);
void bind_driver(py::module_& module);
void bind_logs(py::module_& module);

}  // namespace riskway::python
