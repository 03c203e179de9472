#include "model/served.hpp"

#include <cmath>

#include "model/participants/kinds.hpp"

namespace feedermarket {

std::vector<FlexibleOutcome> flexible_outcomes(const Result& result) {
  const double hours = result.step_minutes / 60;
  std::vector<FlexibleOutcome> outcomes;
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    Injector active = Kind::injectors({}).front();
    for (const auto& party : result.*Kind::kOutcomes) {
      FlexibleOutcome outcome{.kind = Kind::kName,
                              .name = party.name,
                              .bus = party.bus,
                              .owner = owner_of(party),
                              .receives = Kind::receives(party)};
      for (int t = 0; t < std::ssize(result.periods); ++t) {
        const double supply_mw = outcome.supply_mw.emplace_back(active.output(result, t));
        (supply_mw > 0 ? outcome.supplied_mwh : outcome.taken_mwh) += hours * std::abs(supply_mw);
      }
      outcomes.push_back(std::move(outcome));
      ++active.row;
    }
  });
  return outcomes;
}

Series served_load_mw(const BusResult& bus) {
  Series served = bus.load_mw;
  for (int t = 0; t < std::ssize(served); ++t) served[t] -= cut_load_mw(bus, t);
  return served;
}

Series served_generation_mw(const BusResult& bus) {
  Series served = bus.generation_mw;
  for (int t = 0; t < std::ssize(served); ++t) served[t] -= curtailed_mw(bus, t);
  return served;
}

std::unordered_map<std::string, const BusResult*> buses_by_id(const Result& result) {
  std::unordered_map<std::string, const BusResult*> found;
  for (const std::vector<BusResult>* buses : {&result.buses, &result.whole_buses}) {
    for (const BusResult& bus : *buses) found[bus.id] = &bus;
  }
  return found;
}

double shed_mwh(const Result& result) {
  double sum_mw = 0;
  for (const BusResult& bus : result.buses) {
    for (int t = 0; t < std::ssize(bus.shed_mw); ++t)
      sum_mw += std::abs(cut_load_mw(bus, t)) + std::abs(curtailed_mw(bus, t));
  }
  return sum_mw * result.step_minutes / 60;
}

}  // namespace feedermarket
