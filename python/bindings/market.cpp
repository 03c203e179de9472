#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/string.h>

#include "bindings/convert.hpp"
#include "feedermarket/feedermarket.hpp"

namespace feedermarket::python {
namespace {

using Path = std::filesystem::path;
using Texts = std::vector<std::string>;

template <typename Work>
auto unlocked(const Work& work) {
  const nb::gil_scoped_release release;
  return work();
}

nb::list faults_to_python(const std::vector<Fault>& faults) {
  nb::list pairs;
  for (const Fault& fault : faults) {
    pairs.append(nb::make_tuple(text_to_python(check_name(fault.check)), text_to_python(fault.message)));
  }
  return pairs;
}

const Binding kReading([](nb::module_& module) {
  module.def("load_case", [](const Path& path, const std::string& date, nb::handle overrides) {
    const LoadOptions options{.date = date, .overrides = from_python<Texts>(overrides)};
    return to_python(unlocked([&] { return load_case(path, options); }));
  });
  module.def("read_network", [](const Path& path) { return to_python(unlocked([&] { return read_network(path); })); });
  module.def("parse_pandapower",
             [](const std::string& json) { return to_python(unlocked([&] { return parse_pandapower(json); })); });
  module.def("read_bids", [](const Path& path, nb::handle market_case) {
    return to_python(read_bids(path, from_python<Case>(market_case)));
  });
  module.def("example_names", [] { return to_python(example_names()); });
  module.def("example_case", [](const std::string& name) { return to_python(example_case(name)); });
  module.def("write_example", [](const std::string& name, const Path& folder) { write_example(name, folder); });
});

const Binding kClearing([](nb::module_& module) {
  def_watched(module, "clear", clear);
  module.def("flow", [](nb::handle plain) {
    const auto network = from_python<Network>(plain);
    return to_python(unlocked([&] { return flow(network); }));
  });
  module.def("verify", [](nb::handle plain_case, nb::handle plain_result) {
    const auto market_case = from_python<Case>(plain_case);
    const auto result = from_python<Result>(plain_result);
    return faults_to_python(unlocked([&] { return verify(market_case, result); }));
  });
  module.def("verify_folder", [](const Path& case_file, const Path& folder) {
    return faults_to_python(unlocked([&] { return verify(case_file, folder); }));
  });
});

const Binding kWriting([](nb::module_& module) {
  module.def("read_result", [](const Path& path) { return to_python(unlocked([&] { return read_result(path); })); });
  module.def("write_result", [](nb::handle plain, const Path& folder, bool report) {
    const auto result = from_python<Result>(plain);
    unlocked([&] { write_result(result, folder, {.report = report}); });
  });
  module.def("result_summary", [](nb::handle plain) { return text_to_python(summary(from_python<Result>(plain))); });
  module.def("flow_summary", [](nb::handle plain) { return text_to_python(summary(from_python<FlowResult>(plain))); });
});

}  // namespace
}  // namespace feedermarket::python
