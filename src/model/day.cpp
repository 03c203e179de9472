#include "model/day.hpp"

#include "model/case_checks.hpp"
#include "model/line_limits.hpp"
#include "model/participants/kinds.hpp"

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
  for_each_kind([&]<typename Kind>(Kind) {
    const auto& parties = input.*Kind::kParties;
    for (int row = 0; row < std::ssize(parties); ++row) {
      [[maybe_unused]] const std::size_t first = injectors_.size();
      for (Injector& injector : Kind::injectors(parties[row]))
        add(std::move(injector), Kind::kName, row, parties[row].bus);
      if constexpr (requires { &Kind::reservoir; }) {
        std::optional<Reservoir> reservoir = Kind::reservoir(parties[row], input);
        if (!reservoir) continue;
        injectors_[first].reservoir = static_cast<int>(reservoirs_.size());
        reservoirs_.push_back(tightened(std::move(*reservoir)).value());
      }
    }
  });
  network_ = network_states(input);
  schedules_ = schedules_by_line(input);
}

bool Day::has_limit(int line) const {
  const auto is_limited = [line](const NetworkStates::State& state) {
    return feedermarket::has_limit(state.network.lines[line]);
  };
  return is_network_fixed() ? feedermarket::has_limit(input.network.lines[line])
                            : std::ranges::any_of(network_.states, is_limited);
}

Series Day::taps(int line) const {
  Series by_period;
  if (schedules_[line] == nullptr || schedules_[line]->tap.empty()) return by_period;
  for (int t = 0; t < periods(); ++t) by_period.push_back(at(schedules_[line]->tap, t));
  return by_period;
}

void Day::add(Injector injector, std::string_view kind, int row, const std::string& bus) {
  injector.kind = kind;
  injector.row = row;
  injector.terminal = feeder.node_of.at(bus);
  injectors_.push_back(std::move(injector));
}

}  // namespace feedermarket
