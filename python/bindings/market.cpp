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

// Even converting an array may let go of the GIL, so every function counts as Busy from its start to its end.
template <typename Function>
void def(nb::module_& module, const char* name, Function function) {
  module.def(name, std::move(function), nb::call_guard<Busy>());
}

// The faults as pairs, then what was checked and what was taken on trust.
nb::tuple watched_audit(bool rerun, int threads, const std::function<AuditReport(const AuditOptions&)>& audit) {
  Watch watch(nb::none());
  AuditReport report;
  watch.run([&] { report = audit({.rerun = rerun, .threads = threads, .on_progress = watch.callback()}); });
  nb::list faults;
  for (const Fault& fault : report.faults) {
    faults.append(nb::make_tuple(text_to_python(check_name(fault.check)), text_to_python(fault.message)));
  }
  return nb::make_tuple(faults, to_python(report.checked), to_python(report.trusted));
}

const Binding kReading([](nb::module_& module) {
  def(module, "load_case", [](const Path& path, const std::string& date, nb::handle overrides) {
    const LoadOptions options{.date = date, .overrides = from_python<Texts>(overrides)};
    return to_python(unlocked([&] { return load_case(path, options); }));
  });
  def(module, "read_network", [](const Path& path) { return to_python(unlocked([&] { return read_network(path); })); });
  def(module, "parse_pandapower",
      [](const std::string& json) { return to_python(unlocked([&] { return parse_pandapower(json); })); });
  def(module, "read_bids", [](const Path& path, nb::handle market_case) {
    return to_python(read_bids(path, from_python<Case>(market_case)));
  });
  def(module, "example_names", [] { return to_python(example_names()); });
  def(module, "example_case", [](const std::string& name) { return to_python(example_case(name)); });
  def(module, "write_example", [](const std::string& name, const Path& folder) { write_example(name, folder); });
});

const Binding kClearing([](nb::module_& module) {
  def_watched(module, "clear", clear);
  def(module, "flow", [](nb::handle plain) {
    const auto network = from_python<Network>(plain);
    return to_python(unlocked([&] { return flow(network); }));
  });
  def(module, "audit_result", [](nb::handle plain_case, nb::handle plain_result, bool rerun, int threads) {
    const auto market_case = from_python<Case>(plain_case);
    const auto result = from_python<Result>(plain_result);
    return watched_audit(rerun, threads,
                         [&](const AuditOptions& options) { return audit_result(market_case, result, options); });
  });
  def(module, "audit_folder", [](const Path& folder, const Path& case_file, bool rerun, int threads) {
    return watched_audit(rerun, threads,
                         [&](const AuditOptions& options) { return audit_folder(folder, case_file, options); });
  });
  def(module, "load_case_as_recorded", [](const Path& case_file, nb::handle plain_origin, nb::handle plain_periods) {
    const auto periods = from_python<Texts>(plain_periods);
    const auto origin = from_python<CaseOrigin>(plain_origin);
    return to_python(unlocked([&] { return load_case_as_recorded(case_file, origin, periods); }));
  });
});

const Binding kWriting([](nb::module_& module) {
  def(module, "read_result", [](const Path& path) { return to_python(unlocked([&] { return read_result(path); })); });
  def(module, "write_result", [](nb::handle plain, const Path& folder, bool report) {
    const auto result = from_python<Result>(plain);
    unlocked([&] { write_result(result, folder, {.report = report}); });
  });
  def(module, "write_case", [](nb::handle plain, const Path& file) {
    const auto market_case = from_python<Case>(plain);
    unlocked([&] { write_case(market_case, file); });
  });
  def(module, "result_summary", [](nb::handle plain) { return text_to_python(summary(from_python<Result>(plain))); });
  def(module, "flow_summary", [](nb::handle plain) { return text_to_python(summary(from_python<FlowResult>(plain))); });
});

}  // namespace
}  // namespace feedermarket::python
