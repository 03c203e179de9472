#include <nanobind/stl/string.h>

#include "bindings/convert.hpp"
#include "feedermarket/detail/circuit_text.hpp"

namespace feedermarket::python {
namespace {

struct HeldCircuit {
  std::shared_ptr<const Circuit> circuit;
};

// It never changes, so a copy may be the same object.
const Binding kCircuitClass([](nb::module_& module) {
  nb::class_<HeldCircuit>(module, "Circuit", "The elements of an OpenDSS feeder. Only the engine looks inside.")
      .def("__deepcopy__", [](nb::handle self, nb::handle /*memo*/) { return nb::borrow(self); })
      .def("__getstate__", [](const HeldCircuit& self) { return detail::circuit_text(*self.circuit); })
      .def("__setstate__",
           [](HeldCircuit& self, const std::string& text) { new (&self) HeldCircuit{detail::parse_circuit(text)}; });
});

}  // namespace

nb::object circuit_to_python(const std::shared_ptr<const Circuit>& circuit) { return nb::cast(HeldCircuit{circuit}); }

std::shared_ptr<const Circuit> circuit_from_python(nb::handle object) {
  if (!nb::isinstance<HeldCircuit>(object)) refuse(object, kCircuit, "a circuit that was read from a file");
  return nb::cast<const HeldCircuit&>(object).circuit;
}

}  // namespace feedermarket::python
