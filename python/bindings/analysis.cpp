#include <nanobind/stl/filesystem.h>

#include "analysis/fields.hpp"
#include "bindings/convert.hpp"

namespace feedermarket {

template <typename Field>
void for_each_field(Of<PowerOptions> /*tag*/, const Field& field) {
  using Record = PowerOptions;
  FEEDERMARKET_FIELD(clearing);
  FEEDERMARKET_FIELD(owners);
  FEEDERMARKET_FIELD(most_owners);
  FEEDERMARKET_FIELD(deviation_weights);
}

namespace python {
namespace {

nb::object compare_bids(nb::handle plain_case, nb::handle plain_options, nb::handle on_progress) {
  const auto market_case = from_python<Case>(plain_case);
  auto options = from_python<ClearOptions>(plain_options);
  Watch watch(on_progress);
  options.on_progress = watch.callback();
  Comparison comparison;
  watch.run([&] { comparison = compare(market_case, options); });
  return to_python(comparison);
}

nb::object measure_power(nb::handle plain_case, nb::handle plain_options, nb::handle on_progress) {
  const auto market_case = from_python<Case>(plain_case);
  auto options = from_python<PowerOptions>(plain_options);
  Watch watch(on_progress);
  options.clearing.on_progress = watch.callback();
  MarketPower power;
  watch.run([&] { power = market_power(market_case, options); });
  return to_python(power);
}

const Binding kAnalysis([](nb::module_& module) {
  module.def("compare", compare_bids, nb::arg(), nb::arg(), nb::arg().none());
  module.def("market_power", measure_power, nb::arg(), nb::arg(), nb::arg().none());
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
}  // namespace python
}  // namespace feedermarket
