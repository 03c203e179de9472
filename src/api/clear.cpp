#include "feedermarket/clear.hpp"

#include "base/version.hpp"
#include "circuit/flow_result.hpp"
#include "market/market.hpp"
#include "misdp/misdp.hpp"
#include "model/case_checks.hpp"
#include "model/day.hpp"
#include "model/unbalanced.hpp"
#include "powerflow/power_flow.hpp"

namespace feedermarket {

std::string_view version() { return release_number(); }

Result clear(const Case& market_case, const ClearOptions& options) {
  Result result =
      options.method == Method::misdp ? clear_by_misdp(market_case, options) : clear_market(market_case, options);
  result.cleared_case = std::make_shared<const Case>(market_case);
  return result;
}

FlowResult flow(const Network& network) {
  if (!network.circuit) return flow_of_network(network);
  check_network(network);
  FlowResult result = flow_of_circuit(adjusted_circuit({.network = network}, 0));
  result.warnings = network.warnings;
  return result;
}

std::vector<InputFault> check_offer(const Case& market_case, const Retailer& offer) {
  Case without_retailers = market_case;
  without_retailers.retailers.clear();
  const Day day(without_retailers);
  return faults_of_offer(without_retailers, day.feeder, offer).list();
}

std::vector<std::string> check_network(const Network& network) { return build_feeder(network).warnings; }

}  // namespace feedermarket
