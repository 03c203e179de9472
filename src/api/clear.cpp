#include "feedermarket/clear.hpp"

#include "base/version.hpp"
#include "circuit/flow_result.hpp"
#include "market/market.hpp"
#include "misdp/misdp.hpp"
#include "model/case_checks.hpp"
#include "model/day.hpp"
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
  return network.circuit ? flow_of_circuit(network) : flow_of_network(network);
}

std::vector<InputFault> check_offer(const Case& market_case, const Retailer& offer) {
  Case without_retailers = market_case;
  without_retailers.retailers.clear();
  const Day day(without_retailers);
  return faults_of_offer(without_retailers, day.feeder, offer).list();
}

std::vector<std::string> check_network(const Network& network) {
  // A circuit was checked as it was read.
  return network.circuit ? std::vector<std::string>() : build_feeder(network).warnings;
}

}  // namespace feedermarket
