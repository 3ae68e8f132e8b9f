// The extension module. The package round it has the names, the defaults and the docstrings that users see.

#include "riskmap/vector_target.hpp"
#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"
#include "tools/python/bindings/support.hpp"

namespace riskway::python {
namespace {

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11's signature
  const auto raise = [](const py::handle& type, const std::exception& error) {
    py::set_error(type, text_of(error.what()));
  };
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise(py::module_::import("riskway._errors").attr("InputError"), error);
  } catch (const OutputError& error) {
    raise(PyExc_OSError, error);
  }
}

void pin(const std::string& name) {
  if (NativeWork::is_under_way())
    throw std::runtime_error("the vector target cannot change while riskway is at work in another call");
  try {
    pin_vector_target(lower_case(name));
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
}

}  // namespace
}  // namespace riskway::python

PYBIND11_MODULE(_core, module) {
  using namespace riskway::python;
  py::register_local_exception_translator(translate);
  module.attr("version") = RISKWAY_VERSION;
  module.def("vector_target", riskway::vector_target,
             "The instruction set in use. Results are the same to the last bit only on the same one.");
  module.def("pin_vector_target", pin);
  bind_maps(module);
  bind_risk(module);
  bind_simulation(module);
  bind_driver(module);
  bind_logs(module);
}
