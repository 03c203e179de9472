#include "model/day.hpp"

#include "model/case_checks.hpp"
#include "model/participants/unpaid_kinds.hpp"

namespace feedermarket {

Day::Day(const Case& market_case)
    : input(market_case), feeder(build_feeder(market_case.network)), own_load_(feeder.nodes.size()) {
  check_case(input, feeder);
  for (const Load& load : input.loads) own_load_[feeder.node_of.at(load.bus)] = &load;
  for (int i = 0; i < retailers(); ++i) {
    const Retailer& retailer = input.retailers[i];
    terminals_.push_back(feeder.node_of.at(retailer.bus));
    for (Injector& injector : injectors_of(retailer)) {
      injector.retailer = i;
      add(std::move(injector), "retailer", i, retailer.bus);
    }
  }
  for_each_unpaid_kind([&]<typename Kind>(Kind) {
    const auto& parties = input.*Kind::kParties;
    for (int row = 0; row < std::ssize(parties); ++row) {
      for (Injector& injector : Kind::injectors(parties[row]))
        add(std::move(injector), Kind::kName, row, parties[row].bus);
    }
  });
}

void Day::add(Injector injector, std::string_view kind, int row, const std::string& bus) {
  injector.kind = kind;
  injector.row = row;
  injector.terminal = feeder.node_of.at(bus);
  injectors_.push_back(std::move(injector));
}

}  // namespace feedermarket
