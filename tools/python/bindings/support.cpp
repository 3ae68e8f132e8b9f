#include "tools/python/bindings/support.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "planner/base/limits.hpp"
#include "sim/log/json.hpp"

namespace riskway::python {
namespace {

int native_calls = 0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables): the GIL guards it

/// Python ends a daemon thread that asks for the GIL during its shutdown, by an unwinding that C++ cannot survive. Such
/// a thread waits for the process to end instead.
template <class Take>
void take_gil(const Take& take) noexcept {
  try {
    take();
  } catch (...) {
    for (;;) pause();
  }
}

}  // namespace

Array real_array(const py::handle& given, const char* what, std::initializer_list<py::ssize_t> shape) {
  const py::array any = py::array::ensure(given);
  if (!any || std::string_view("fiub").find(any.dtype().kind()) == std::string_view::npos)
    throw py::type_error(fmt::format("{} must be an array of real numbers", what));
  const std::span actual(any.shape(), any.ndim());
  if (!std::ranges::equal(shape, actual,
                          [](py::ssize_t wanted, py::ssize_t size) { return wanted == any_size || wanted == size; })) {
    std::vector<std::string> wanted;
    for (const py::ssize_t size : shape) wanted.push_back(size == any_size ? "any" : std::to_string(size));
    throw py::value_error(
        fmt::format("{} must have the shape ({}), not ({})", what, fmt::join(wanted, ", "), fmt::join(actual, ", ")));
  }
  return {any};
}

Array finite_array(const py::handle& given, const char* what, std::initializer_list<py::ssize_t> shape) {
  Array array = real_array(given, what, shape);
  for (const double value : std::span(array.data(), array.size()))
    number_within(value, what, -max_coordinate, max_coordinate);
  return array;
}

double number_within(double value, const char* what, double lowest, double highest) {
  if (value >= lowest && value <= highest) return value;
  throw py::value_error(fmt::format("{} must be from {:g} to {:g}, not {:g}", what, lowest, highest, value));
}

std::vector<Pose> poses_in(const py::handle& given) {
  const Array array = finite_array(given, "poses", {any_size, 3});
  std::vector<Pose> poses(array.shape(0));
  for (py::ssize_t k = 0; k < array.shape(0); ++k) poses[k] = {{array.at(k, 0), array.at(k, 1)}, array.at(k, 2)};
  return poses;
}

py::str text_of(std::string_view bytes) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it gets the size
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

py::object object_of(const Json& json) { return py::module_::import("json").attr("loads")(json_text(json)); }

py::list texts_of(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(text_of(text));
  return list;
}

py::tuple decision_of(const Decision& decision, const std::optional<Audit>& audit, const Vehicle& vehicle) {
  const Plan& plan = decision.plan;
  Array states({std::ssize(plan.states), py::ssize_t{3} + control_size(vehicle)});
  for (py::ssize_t k = 0; k < states.shape(0); ++k) {
    const auto& [pose, speed, steering, acceleration, side_speed] = plan.states[k];
    const std::array row{pose.position.x(), pose.position.y(), pose.heading, speed, steering, side_speed};
    std::copy_n(row.begin(), states.shape(1), states.mutable_data(k, 0));
  }
  Array controls({std::ssize(plan.controls), py::ssize_t{control_size(vehicle)}});
  for (py::ssize_t k = 0; k < controls.shape(0); ++k)
    std::ranges::copy(values_of(plan.controls[k], vehicle), controls.mutable_data(k, 0));
  return py::make_tuple(decision.plan.step, states, controls, audit ? object_of(audit_json(*audit)) : py::none(),
                        text_of(decision.fallback_reason), object_of(user_table_json(decision.info)));
}

NativeWork::NativeWork() {
  ++native_calls;
  thread_ = PyEval_SaveThread();
}

NativeWork::~NativeWork() {
  take_gil([&] { PyEval_RestoreThread(thread_); });
  --native_calls;
}

HeldGil::HeldGil() {
  take_gil([&] { state_ = PyGILState_Ensure(); });
}

void NativeWork::check_signals() {
  const auto now = std::chrono::steady_clock::now();
  if (now - checked_ < std::chrono::milliseconds(50)) return;
  checked_ = now;
  const HeldGil held;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

bool NativeWork::is_under_way() { return native_calls > 0; }

}  // namespace riskway::python
