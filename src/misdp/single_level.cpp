#include "misdp/single_level.hpp"
#include "base/faults.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace feedermarket::misdp {

using conic::Affine;
using conic::Var;
using conic::Variable;

void check_is_in_the_paper(const Case& day) {
  std::vector<std::string> beyond;
  beyond.reserve(day.storage.size());
  for (const Storage& store : day.storage) beyond.push_back("storage " + store.name);
  for (const FlexibleLoad& load : day.flexible_loads) beyond.push_back("flexible_load " + load.name);
  if (day.network.circuit) beyond.emplace_back("an unbalanced OpenDSS feeder");
  if (day.market.lost_load_price) beyond.emplace_back("market.lost_load_price");
  if (day.taps == Taps::scheduled) beyond.emplace_back("network.taps = \"scheduled\"");
  if (!day.substation.v_pu.empty()) beyond.emplace_back("substation.v_pu by period");
  for (const LineSchedule& line : day.line_schedules) beyond.push_back(fmt("line {}-{} by period", line.from, line.to));
  if (beyond.empty()) return;
  refuse("", fmt("the paper's model, which the method misdp and export use, has no place for {}; use the method "
                 "search, or take that out of the case",
                 short_list(beyond)));
}

SingleLevel::SingleLevel(Rules allowed, ModelForm form, std::optional<int> only_period,
                         const std::function<void()>& before_each_period)
    : day(allowed.day), rules(std::move(allowed)), revenue_excess(day.retailers()) {
  check_is_in_the_paper(day.input);
  if (form != ModelForm::misdp) rules.leave_no_choice();
  for (int i = 0; i < day.retailers(); ++i) {
    admitted.push_back(model.add(Variable{.name = "admitted[" + day.input.retailers[i].name + "]",
                                          .lower = rules.may_be_out(i) ? 0.0 : 1.0,
                                          .upper = rules.eligible[i] != 0 ? 1.0 : 0.0,
                                          .integer = true,
                                          .branch_first = true}));
  }
  for (int t = 0; t < day.periods(); ++t) {
    if (before_each_period) before_each_period();
    if (only_period.value_or(t) == t) add_period(t, form);
  }
  if (form == ModelForm::misdp) {
    add_upper_level();
  } else {
    model.objective = lower_cost - dual_value;
  }
}

void SingleLevel::add_period(int t, ModelForm form) {
  Period period{.offers = std::vector<Offer>(day.retailers())};
  for (int i = 0; i < day.retailers(); ++i) {
    const double low = rules.offers[t].low[i];
    const double high = rules.offers[t].high[i];
    period.offers[i].bid = low;
    if (low == high || day.available_mw(i, t) == 0) continue;
    period.offers[i].bid =
        model.add(Variable{.name = label("bid", day.input.retailers[i].name, t), .lower = low, .upper = high});
  }
  const conic::Section lower_level(model);
  period.flows = add_undirected_period(model, day, t);
  if (form != ModelForm::undirected) add_dual(period, lower_level);
  for (const Var import : period.flows.imports) period.cost += day.hours() * day.dispatch_price(t) * import;
  for (int i = 0; i < day.retailers(); ++i) {
    // (4), the right way round.
    model.at_most(label("used_if_admitted", day.input.retailers[i].name, t), period.flows.supplies[i].used,
                  admitted[i]);
    add_bid(i, period);
    period.cost += day.hours() * period.offers[i].cost;
    if (form == ModelForm::undirected) continue;
    add_earned_rent(i, period);
    if (rules.condition_counts(i)) add_revenue(i, period);
  }
  lower_cost += period.cost;
  dual_value += period.dual_value;
  periods.push_back(std::move(period));
}

void SingleLevel::add_dual(Period& period, conic::Section section) {
  const UndirectedPeriod& flows = period.flows;
  std::vector<conic::Cost> costs;
  costs.reserve(flows.imports.size() + flows.supplies.size());
  for (const Var import : flows.imports) costs.push_back({import, day.dispatch_price(flows.t)});
  for (int i = 0; i < day.retailers(); ++i) {
    if (flows.supplies[i].p.exists()) costs.push_back({flows.supplies[i].p, period.offers[i].bid});
  }
  const conic::Dual dual = conic::append_dual(model, section, costs);
  period.dual_value = day.hours() * dual.objective;
  for (const int balance : flows.balances) period.dlmps.push_back(dual.of_constraint(balance));
  for (int i = 0; i < day.retailers(); ++i) {
    const Supply& supply = flows.supplies[i];
    period.offers[i].rent = dual.of_upper_bound(supply.used);
    if (!supply.p.exists()) continue;
    period.offers[i].margin = dual.of_constraint(supply.capacity);
    period.offers[i].shortfall = dual.of_lower_bound(supply.p);
  }
}

// (34): McCormick's envelope of X = bid * p. At a fixed bid the product is linear already.
void SingleLevel::add_bid(int i, Period& period) {
  const int t = period.flows.t;
  const Var p = period.flows.supplies[i].p;
  Offer& offer = period.offers[i];
  const double low = rules.offers[t].low[i];
  const double high = rules.offers[t].high[i];
  offer.cost = low * p;
  if (offer.bid.terms.empty()) return;
  const auto name = [&](std::string_view stem) { return label(stem, day.input.retailers[i].name, t); };
  const double available = day.available_mw(i, t);
  offer.cost = model.add(Variable{.name = name("bid_times_p")});
  model.at_most(name("mccormick_1"), low * p, offer.cost);
  model.at_most(name("mccormick_2"), offer.cost, high * p);
  model.at_most(name("mccormick_3"), high * p + available * (offer.bid - high), offer.cost);
  model.at_most(name("mccormick_4"), offer.cost, low * p + available * (offer.bid - low));
  if (day.input.misdp.semidefinite_blocks) add_block(i, period);
}

// (35). Without the two secants, large enough squares would make any block semidefinite.
void SingleLevel::add_block(int i, Period& period) {
  const int t = period.flows.t;
  const auto name = [&](std::string_view stem) { return label(stem, day.input.retailers[i].name, t); };
  const Var p = period.flows.supplies[i].p;
  Offer& offer = period.offers[i];
  const double low = rules.offers[t].low[i];
  const double high = rules.offers[t].high[i];
  offer.bid_squared = model.add(Variable{.name = name("bid_squared"), .lower = 0});
  offer.p_squared = model.add(Variable{.name = name("p_squared"), .lower = 0});
  model.at_most(name("bid_secant"), offer.bid_squared, (low + high) * offer.bid - low * high);
  model.at_most(name("p_secant"), offer.p_squared, day.available_mw(i, t) * p);
  model.add({.name = name("block"),
             .cone = conic::Cone::semidefinite,
             .rows = {1, offer.bid, offer.bid_squared, p, offer.cost, offer.p_squared},
             .lazy = true});
}

double SingleLevel::rent_limit(int i, int t) const {
  const Retailer& retailer = day.input.retailers[i];
  return day.input.misdp.big_m * (day.available_mw(i, t) + at(retailer.q_max_mvar, t) - at(retailer.q_min_mvar, t));
}

// Appendix B prices z <= 1, so its D loses the rent of a retailer that is out as well. For the given admission the
// bound is z <= admitted, and D loses admitted * rent. D is only ever pushed up, so the product needs only a floor.
void SingleLevel::add_earned_rent(int i, Period& period) {
  if (day.input.misdp.literal_dual || !rules.may_be_out(i)) return;
  const int t = period.flows.t;
  const std::string& name = day.input.retailers[i].name;
  Offer& offer = period.offers[i];
  offer.earned_rent = model.add(Variable{.name = label("earned_rent", name, t), .lower = 0});
  model.at_most(label("rent_if_admitted", name, t), offer.rent - rent_limit(i, t) * (1 - admitted[i]),
                offer.earned_rent);
  period.dual_value += day.hours() * (offer.rent - offer.earned_rent);
}

// (36)-(38): dlmp * p = X + availability * margin * z. The margin is the paper's -phi, so that it is not negative.
void SingleLevel::add_revenue(int i, Period& period) {
  const Supply& supply = period.flows.supplies[i];
  if (!supply.p.exists()) return;
  const int t = period.flows.t;
  const auto name = [&](std::string_view stem) { return label(stem, day.input.retailers[i].name, t); };
  const double big_m = day.input.misdp.big_m;
  Offer& offer = period.offers[i];
  offer.earned_margin = model.add(Variable{.name = name("earned_margin")});
  model.at_most(name("big_m_1"), offer.earned_margin - offer.margin, big_m * (1 - supply.used));
  model.at_most(name("big_m_2"), offer.margin - offer.earned_margin, big_m * (1 - supply.used));
  model.at_most(name("big_m_3"), offer.earned_margin, big_m * supply.used);
  model.at_most(name("big_m_4"), -offer.earned_margin, big_m * supply.used);
  revenue_excess[i] +=
      day.hours() * (offer.cost + day.available_mw(i, t) * offer.earned_margin - day.min_unit_revenue(i, t) * supply.p);
}

void SingleLevel::add_upper_level() {
  model.at_most("duality_gap", lower_cost - dual_value, day.input.misdp.duality_gap);  // (33)
  for (int i = 0; i < day.retailers(); ++i) {
    const Retailer& retailer = day.input.retailers[i];
    Affine uses;
    for (const Period& period : periods) {
      const Supply& supply = period.flows.supplies[i];
      const Affine deviation = period.offers[i].cost - day.bid_min(i, period.flows.t) * supply.p;
      model.objective += day.hours() * (period.offers[i].cost + day.input.objective.deviation_weight * deviation);
      uses += supply.used;
    }
    model.at_most("admitted_if_used[" + retailer.name + "]", admitted[i], uses);  // (3), the right way round.
    if (!rules.condition_counts(i)) continue;
    revenue_excess[i] -= retailer.min_revenue * admitted[i];
    model.at_most("revenue[" + retailer.name + "]", 0, revenue_excess[i]);  // (1)
  }
  for (const Period& period : periods) {
    const double price = day.wholesale_price(period.flows.t) + day.carbon_per_mwh(period.flows.t);
    for (const Var import : period.flows.imports) model.objective += day.hours() * price * import;
  }
}

// D never exceeds the true cost, and X understates that by at most the lift of a bid times the availability. Until the
// dual cones have cuts, only this keeps the LP bounded. The spare unit of money keeps it slack after that.
void SingleLevel::add_weak_duality(const Period& period) {
  const int t = period.flows.t;
  Affine ceiling = period.cost + 1;
  for (int i = 0; i < day.retailers(); ++i) {
    ceiling += day.hours() * day.available_mw(i, t) * (period.offers[i].bid - rules.offers[t].low[i]);
  }
  model.at_most(label("weak_duality", "", t), period.dual_value, ceiling);
}

conic::SolveOptions SingleLevel::add_aids() {
  for (const Period& period : periods) {
    add_direction_aids(model, day, period.flows);
    if (!period.dlmps.empty()) add_weak_duality(period);
    // An admitted retailer loses nothing by being used in every period, for it may still sell nothing.
    for (int i = 0; i < day.retailers(); ++i) {
      model.equal(label("always_used", day.input.retailers[i].name, period.flows.t), period.flows.supplies[i].used,
                  admitted[i]);
    }
  }
  return {.repair = [this](conic::Point& point) { complete(point); }};
}

void SingleLevel::complete(conic::Point& point) const {
  const auto set = [&](Var variable, const Affine& value) {
    if (variable.exists()) point[variable.index] = value.at(point);
  };
  for (const Period& period : periods) {
    const int t = period.flows.t;
    round_directions(day, period.flows, point);
    for (int i = 0; i < day.retailers(); ++i) {
      const Offer& offer = period.offers[i];
      const double in = std::round(point[admitted[i].index]);
      // Every point of the envelope is a mean of its four corners. So are these squares, and the block then holds.
      const double low = rules.offers[t].low[i];
      const double high = rules.offers[t].high[i];
      set(offer.bid_squared, (low + high) * offer.bid - low * high);
      set(offer.p_squared, day.available_mw(i, t) * period.flows.supplies[i].p);
      set(offer.earned_margin, in * offer.margin);
      set(offer.earned_rent, std::max(0.0, Affine(offer.rent).at(point) - rent_limit(i, t) * (1 - in)));
    }
  }
}

}  // namespace feedermarket::misdp
