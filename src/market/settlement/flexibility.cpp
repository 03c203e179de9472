#include "market/settlement/flexibility.hpp"

#include <cmath>
#include <set>

#include "model/participants/kinds.hpp"
#include "model/period_names.hpp"
#include "model/served.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostNamed = 6;

void warn_of_cuts(Result& result, std::string_view what, double (*cut_mw)(const BusResult&, int)) {
  std::vector<std::string> buses;
  std::set<int> periods;
  double mwh = 0;
  for (const BusResult& bus : result.buses) {
    const double before_mwh = mwh;
    for (int t = 0; t < std::ssize(bus.shed_mw); ++t) {
      if (cut_mw(bus, t) == 0) continue;
      periods.insert(t);
      mwh += std::abs(cut_mw(bus, t)) * result.step_minutes / 60;
    }
    if (mwh > before_mwh) buses.push_back(bus.id);
  }
  if (buses.empty()) return;
  result.warnings.push_back(fmt("{} MWh of {}, at {} {}, in {} ({})", rounded(mwh, 4), what,
                                buses.size() == 1 ? "bus" : "buses", short_list(buses, kMostNamed),
                                counted(periods.size(), "period"),
                                short_list(PeriodNames(result).runs(periods), kMostNamed)));
}

}  // namespace

void settle_flexibility(const Day& day, const ClearedDay& cleared, Result& result) {
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    for (const Injector& injector : day.injectors()) {
      if (injector.kind != Kind::kName || injector.power != Power::active) continue;
      const auto& party = (day.input.*Kind::kParties)[injector.row];
      double received = 0;
      for (int t = 0; t < day.periods(); ++t) {
        const double supply_mw = injector.output(result, t);
        received += day.hours() * supply_mw * day.mean_at(injector.terminal, cleared[t].report->dlmp);
        result.objective.flexibility += day.hours() * Kind::cost(party, t, supply_mw);
      }
      auto& outcome = (result.*Kind::kOutcomes)[injector.row];
      outcome.name = party.name;
      outcome.owner = owner_of(party);
      Kind::complete(party, day.input, received, outcome);
    }
  });
  for (const StorageResult& store : result.storage) result.settlement.storage_receives += store.revenue;
  for (const FlexibleLoadResult& load : result.flexible_loads) result.settlement.flexible_loads_pay += load.pays;
  if (day.may_shed()) result.objective.lost_load = *day.input.market.lost_load_price * shed_mwh(result);
}

void warn_of_lost_load(Result& result) {
  warn_of_cuts(result, "load is cut", cut_load_mw);
  warn_of_cuts(result, "fixed generation is curtailed", curtailed_mw);
}

}  // namespace feedermarket
