#include "model/day.hpp"

#include <ranges>
#include <set>
#include "model/case_checks.hpp"
#include "model/line_limits.hpp"
#include "model/participants/kinds.hpp"
#include "model/unbalanced.hpp"

namespace feedermarket {

Day::Day(const Case& market_case)
    : input(market_case), feeder(build_feeder(market_case.network)), own_loads_(feeder.nodes.size()) {
  check_case(input, feeder);
  for (const Load& load : input.loads) {
    const std::vector<int> nodes = feeder.nodes_at(load.bus);
    for (const int j : nodes) own_loads_[j] = {&load, 1 / static_cast<double>(nodes.size())};
  }
  if (is_unbalanced()) list_whole_buses();
  for (int i = 0; i < retailers(); ++i) {
    const Retailer& retailer = input.retailers[i];
    terminals_.push_back(terminal_at(retailer.bus));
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

void Day::list_whole_buses() {
  std::set<std::string> ids;
  for (const Retailer& retailer : input.retailers) ids.insert(retailer.bus);
  for_each_kind([&]<typename Kind>(Kind) {
    for (const auto& party : input.*Kind::kParties) ids.insert(party.bus);
  });
  for (const std::string& id : ids) {
    if (!feeder.node_of.contains(id)) whole_buses_.push_back({id, feeder.phases_of.at(id)});
  }
}

Terminal Day::terminal_at(const std::string& id) const {
  if (const auto found = feeder.node_of.find(id); found != feeder.node_of.end()) return found->second;
  return feeder.size() +
         static_cast<int>(std::ranges::lower_bound(whole_buses_, id, {}, &WholeBus::id) - whole_buses_.begin());
}

double Day::mean_at(Terminal terminal, const std::vector<double>& by_node) const {
  if (terminal < feeder.size()) return by_node[terminal];
  const std::vector<int>& nodes = whole_buses_[terminal - feeder.size()].nodes;
  double sum = 0;
  for (const int j : nodes) sum += by_node[j];
  return sum / static_cast<double>(nodes.size());
}

std::string Day::place_of(Terminal terminal) const {
  return terminal < feeder.size() ? describe(bus(terminal)) : "bus " + whole_buses_[terminal - feeder.size()].id;
}

double Day::bus_limit(LimitKind kind, int j, int t) const {
  const Substation& terms = input.substation;
  if (kind == LimitKind::v_min_pu) return v_min_pu(j, t);
  if (kind == LimitKind::v_max_pu) return v_max_pu(j, t);
  if (kind == LimitKind::import_max_mw) return at(terms.import_max_mw, t);
  if (kind == LimitKind::export_max_mw) return at(terms.export_max_mw, t);
  return at(kind == LimitKind::substation_q_min_mvar ? terms.q_min_mvar : terms.q_max_mvar, t);
}

double Day::i_max_ka(int line, int t) const {
  const bool is_given = schedules_[line] != nullptr && !schedules_[line]->i_max_ka.empty();
  return is_given ? at(schedules_[line]->i_max_ka, t) : input.network.lines[line].i_max_ka;
}

bool Day::has_limit(int line) const {
  if (is_unbalanced()) {
    const auto is_limited_in = [&](int t) { return i_max_ka(line, t) < kNoLimit; };
    return std::ranges::any_of(std::views::iota(0, schedules_[line] != nullptr ? periods() : 1), is_limited_in);
  }
  const auto is_limited = [line](const NetworkStates::State& state) {
    return feedermarket::has_limit(state.network.lines[line]);
  };
  return is_network_fixed() ? feedermarket::has_limit(input.network.lines[line])
                            : std::ranges::any_of(network_.states, is_limited);
}

Series Day::taps(int line) const {
  line = line_with_tap(input.network, line);
  Series by_period;
  if (schedules_[line] == nullptr || schedules_[line]->tap.empty()) return by_period;
  for (int t = 0; t < periods(); ++t) by_period.push_back(at(schedules_[line]->tap, t));
  return by_period;
}

void Day::add(Injector injector, std::string_view kind, int row, const std::string& bus) {
  injector.kind = kind;
  injector.row = row;
  injector.terminal = terminal_at(bus);
  injectors_.push_back(std::move(injector));
}

}  // namespace feedermarket
