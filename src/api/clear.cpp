#include "feedermarket/clear.hpp"

#include "market/market.hpp"
#include "misdp/misdp.hpp"
#include "powerflow/power_flow.hpp"

namespace feedermarket {

std::string_view version() { return FEEDERMARKET_VERSION; }

Result clear(const Case& market_case, const ClearOptions& options) {
  Result result =
      options.method == Method::misdp ? clear_by_misdp(market_case, options) : clear_market(market_case, options);
  result.run.version = version();
  result.cleared_case = std::make_shared<const Case>(market_case);
  return result;
}

FlowResult flow(const Network& network) { return flow_of_network(network); }

}  // namespace feedermarket
