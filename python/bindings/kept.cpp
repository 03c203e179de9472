#include <nanobind/stl/string.h>

#include "bindings/convert.hpp"

namespace feedermarket::python {
namespace {

nb::object result_member(nb::handle plain, const std::string& wanted) {
  const Result* result = kept_in<Result>(plain);
  if (result == nullptr) refuse(plain, "argument", "a kept result");
  if (wanted == kClearedCase) return result->cleared_case ? to_python(*result->cleared_case) : nb::none();
  nb::object found;
  visit_fields(*result, [&](const char* name, const auto& member) {
    if (wanted == name) found = to_python(member);
  });
  if (!found) throw nb::key_error(wanted.c_str());
  return found;
}

nb::tuple result_members() {
  nb::list names;
  for_each_field(Of<Result>{}, [&](const char* name, auto /*member*/) { names.append(name); });
  names.append(kClearedCase);
  return nb::tuple(names);
}

const Binding kKept([](nb::module_& module) {
  module.def(
      "keep_network", [](nb::handle plain) { return keep(from_python<Network>(plain)); }, nb::call_guard<Busy>());
  module.def("keep_case", [](nb::handle plain) { return keep(from_python<Case>(plain)); }, nb::call_guard<Busy>());
  module.def("result_member", result_member, nb::call_guard<Busy>());
  module.attr("result_members") = result_members();
});

}  // namespace
}  // namespace feedermarket::python
