#include "feedermarket/clear.hpp"

#include <cmath>

#include "feedermarket/errors.hpp"
#include "market/market.hpp"
#include "model/faults.hpp"
#include "output/text.hpp"
#include "powerflow/power_flow.hpp"
#if HAS_MISDP
#include "misdp/misdp.hpp"
#endif

namespace feedermarket {
namespace {

void check(const ClearOptions& options) {
  Faults faults;
  if (!(options.gap >= 0 && std::isfinite(options.gap))) {
    faults.add("gap", rounded(options.gap) + " is no share of the total; give a number from 0 up, such as 1e-4");
  }
  if (!(options.time_limit_seconds > 0)) {
    faults.add("time limit", rounded(options.time_limit_seconds) + " leaves no time; give seconds above 0");
  }
  if (!(options.effort > 0 && std::isfinite(options.effort))) {
    faults.add("effort", rounded(options.effort) + " is no multiple of the usual work; give a number above 0");
  }
  if (options.threads < 0) {
    faults.add("threads", std::to_string(options.threads) + " is negative; give a count, or 0 for every core");
  }
  faults.throw_if_any();
}

Result clear_by_method([[maybe_unused]] const Case& market_case, [[maybe_unused]] const ClearOptions& options) {
#if HAS_MISDP
  if (options.method == Method::misdp) return clear_by_misdp(market_case, options);
#endif
#if HAS_MARKET
  if (options.method == Method::search) return clear_market(market_case, options);
#endif
  throw InputError("this build lacks that method");
}

}  // namespace

std::string_view version() { return FEEDERMARKET_VERSION; }

Result clear(const Case& market_case, const ClearOptions& options) {
  check(options);
  Result result = clear_by_method(market_case, options);
  result.run.version = version();
  return result;
}

FlowResult flow(const Network& network) { return flow_of_network(network); }

}  // namespace feedermarket
