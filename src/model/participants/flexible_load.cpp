#include "model/participants/flexible_load.hpp"

#include <algorithm>

namespace feedermarket {
namespace {

double day_mwh(const Series& mw, const Case& day) {
  double sum = 0;
  for (int t = 0; t < std::ssize(day.periods); ++t) sum += period_hours(day) * at(mw, t);
  return sum;
}

}  // namespace

void FlexibleLoadKind::check(const FlexibleLoad& load, const Case& day, const Checker& checker) {
  checker.series("bid", load.bid, kAnyNumber);
  const bool has_least = checker.series("min_mw", load.min_mw, kNotNegative);
  const bool has_most = checker.series("max_mw", load.max_mw, kNotNegative);
  const bool has_range = has_least && has_most && checker.ordered("min_mw", load.min_mw, "max_mw", load.max_mw);
  const bool has_energy = load.energy_mwh && checker.number("energy_mwh", *load.energy_mwh, kNotNegative);
  if (!has_range || !has_energy || !(day.step_minutes > 0)) return;
  FlexibleLoad unpriced = load;  // Its bid may be at fault.
  unpriced.bid = {0};
  if (!possible_energies(*reservoir(unpriced, day)).empty()) return;
  const double most_mwh = day_mwh(load.max_mw, day);
  checker.report("energy_mwh", *load.energy_mwh > most_mwh
                                   ? fmt("energy_mwh {:g} does not fit: at max_mw it takes only {:g} MWh in the day; "
                                         "lower energy_mwh, or raise max_mw",
                                         *load.energy_mwh, most_mwh)
                                   : fmt("energy_mwh {:g} is too little: at min_mw it takes {:g} MWh in the day; raise "
                                         "energy_mwh, or lower min_mw",
                                         *load.energy_mwh, day_mwh(load.min_mw, day)));
}

// To take less is to supply more, at the cost of the bid.
std::vector<Injector> FlexibleLoadKind::injectors(const FlexibleLoad& load) {
  return {{.power = Power::active,
           .low = negated(load.max_mw),
           .high = negated(load.min_mw),
           .cost = load.bid,
           .intake_in = [](Result& result, int row) -> Series& { return result.flexible_loads[row].p_mw; },
           .output_name = "minus the flexible load's p_mw"}};
}

std::optional<Reservoir> FlexibleLoadKind::reservoir(const FlexibleLoad& load, const Case& day) {
  if (!load.energy_mwh) return std::nullopt;
  Reservoir reservoir{.hours = period_hours(day)};
  for (int t = 0; t < std::ssize(day.periods); ++t) {
    const auto taking = [&](double mw) { return Mode{-mw, mw, cost(load, t, -mw)}; };
    const double least_mw = at(load.min_mw, t);
    const double most_mw = std::min(at(load.max_mw, t), least_mw + kPlenty * *load.energy_mwh / reservoir.hours);
    reservoir.periods.push_back({{taking(least_mw), taking(most_mw), taking(least_mw)}, -kLargestValue, kLargestValue});
  }
  reservoir.periods.back().least_mwh = *load.energy_mwh;
  reservoir.periods.back().most_mwh = *load.energy_mwh;
  return reservoir;
}

double FlexibleLoadKind::cost(const FlexibleLoad& load, int t, double supply_mw) {
  return at(load.bid, t) * (at(load.max_mw, t) + supply_mw);
}

void FlexibleLoadKind::complete(const FlexibleLoad& /*load*/, const Case& /*day*/, double received,
                                FlexibleLoadResult& outcome) {
  outcome.pays = 0 - received;  // A plain minus would make -0 of nothing.
}

}  // namespace feedermarket
