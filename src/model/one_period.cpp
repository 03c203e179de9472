#include "model/one_period.hpp"

namespace feedermarket {

Case one_period(Case day, int t) {
  const auto keep = [t](auto&... series) { ((series.size() > 1 ? void(series = Series{series[t]}) : void()), ...); };
  day.periods = {std::string(day.periods[t])};
  Substation& terms = day.substation;
  keep(terms.price, terms.import_max_mw, terms.export_max_mw, terms.q_min_mvar, terms.q_max_mvar);
  keep(day.load_scale, day.generation_scale, day.v_min_pu, day.v_max_pu, day.objective.carbon_t_per_mwh);
  for (Load& load : day.loads) keep(load.p_mw, load.q_mvar);
  for (Capacitor& capacitor : day.capacitors) keep(capacitor.q_max_mvar);
  for (Retailer& retailer : day.retailers) {
    keep(retailer.availability, retailer.bid_min, retailer.bid_max, retailer.min_unit_revenue, retailer.q_min_mvar,
         retailer.q_max_mvar);
  }
  day.forbid_identical_intervals = false;
  return day;
}

}  // namespace feedermarket
