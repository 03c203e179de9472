#include <nanobind/stl/filesystem.h>

#include "bindings/convert.hpp"
#include "feedermarket/detail/fields.hpp"

namespace feedermarket::python {
namespace {

const Binding kAnalysis([](nb::module_& module) {
  def_watched(module, "compare", compare);
  def_watched(module, "market_power", market_power);
  module.def("comparison_summary",
             [](nb::handle plain) { return text_to_python(summary(from_python<Comparison>(plain))); });
  module.def("power_summary",
             [](nb::handle plain) { return text_to_python(summary(from_python<MarketPower>(plain))); });
  module.def("write_comparison", [](nb::handle plain, const std::filesystem::path& folder, bool report) {
    write_comparison(from_python<Comparison>(plain), folder, {.report = report});
  });
  module.def("write_market_power", [](nb::handle plain, const std::filesystem::path& folder, bool report) {
    write_market_power(from_python<MarketPower>(plain), folder, {.report = report});
  });
});

}  // namespace
}  // namespace feedermarket::python
