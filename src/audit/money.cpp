// Whether admissions follow the rules, conditions are met and the money adds up.
#include <algorithm>

#include "audit/checks.hpp"
#include "feedermarket/names.hpp"
#include "model/gap.hpp"
#include "model/participants/storage.hpp"
#include "model/served.hpp"

namespace feedermarket::audit {
namespace {

// A condition may be missed by this share of what it asks.
constexpr double kConditionTolerance = 1e-6;

struct Sum {
  double value = 0;
  double gross = 0;

  void operator+=(double term) {
    value += term;
    gross += std::abs(term);
  }
  [[nodiscard]] double tolerance() const { return kRoundingTolerance * std::max(1.0, gross); }
  friend Sum operator+(Sum a, Sum b) { return {a.value + b.value, a.gross + b.gross}; }
  friend Sum operator-(Sum a, Sum b) { return {a.value - b.value, a.gross + b.gross}; }
};

struct Earnings {
  Sum energy_mwh;
  Sum revenue;
  Sum required;

  [[nodiscard]] double shortfall() const { return required.value - revenue.value; }
  [[nodiscard]] double tolerance() const { return kConditionTolerance * std::max(1.0, std::abs(required.value)); }
};

Earnings earnings(const Audit& audit, int i, const Series& output_mw) {
  const Day& day = audit.day;
  Earnings sums;
  sums.required += day.input.retailers[i].min_revenue;
  for (int t = 0; t < day.periods(); ++t) {
    const double mwh = day.hours() * output_mw[t];
    sums.energy_mwh += mwh;
    sums.revenue += audit.bus_at[day.terminal_of(i)]->dlmp[t] * mwh;
    sums.required += day.min_unit_revenue(i, t) * mwh;
  }
  return sums;
}

void check_sum(Audit& audit, std::string_view topic, double published, Sum sum, const std::string& place = "") {
  audit.findings.equal({Check::money, topic}, published, sum.value, sum.tolerance(), "adding it up",
                       [&] { return place; });
}

void check_admission(Audit& audit, int i) {
  const Admission rule = audit.day.input.retailers[i].admission;
  const RetailerResult& retailer = audit.result.retailers[i];
  const Inputs& inputs = audit.result.inputs;
  const auto require = [&](bool holds, std::string_view complaint) {
    audit.findings.require({Check::conditions, complaint}, holds,
                           [&] { return audit.retailer(i) + " " + std::string(complaint); });
  };
  require(retailer.admitted == (retailer.reason == Reason::none), "must have a reason if, and only if, it is left out");
  if (retailer.admitted) return require(rule != Admission::never, "is admitted, but its admission is \"never\"");
  require(rule != Admission::always, "is left out, but its admission is \"always\"");
  require((rule == Admission::never) == (retailer.reason == Reason::never),
          "has a reason that its admission rule contradicts");
  if (rule != Admission::automatic || inputs.bids == Bids::given) return;
  require(inputs.conditions, "is left out, but the day was cleared without conditions");
  require(audit.day.has_condition(i), "is left out, but it has no condition");
}

// What it would earn by selling all it has wherever the price covers its lowest bid. A period whose price equals that
// bid may count either way.
void check_reason(Audit& audit, int i) {
  const Day& day = audit.day;
  const RetailerResult& retailer = audit.result.retailers[i];
  Series output_mw(day.periods());
  double revenue_at_ties = 0;
  double required_at_ties = 0;
  for (int t = 0; t < day.periods(); ++t) {
    const double price = audit.bus_at[day.terminal_of(i)]->dlmp[t];
    output_mw[t] = price >= day.bid_min(i, t) ? day.available_mw(i, t) : 0;
    if (std::abs(price - day.bid_min(i, t)) > kPriceTolerance * std::max(1.0, std::abs(price))) continue;
    revenue_at_ties += day.hours() * day.available_mw(i, t) * std::abs(price);
    required_at_ties += day.hours() * day.available_mw(i, t) * std::abs(day.min_unit_revenue(i, t));
  }
  const Earnings could = earnings(audit, i, output_mw);
  const auto place = [&] { return audit.retailer(i); };
  audit.findings.equal({Check::money, "forgone_revenue"}, retailer.forgone_revenue, could.revenue.value,
                       could.revenue.tolerance() + revenue_at_ties, "adding it up", place);
  audit.findings.equal({Check::money, "required_revenue"}, retailer.required_revenue, could.required.value,
                       could.required.tolerance() + required_at_ties, "adding it up", place);
  if (retailer.reason != Reason::out_of_the_money && retailer.reason != Reason::paradoxically_rejected) return;
  if (!day.has_condition(i)) return;
  const double spare = retailer.forgone_revenue - retailer.required_revenue;
  audit.findings.at_most({Check::conditions, "reason"}, retailer.reason == Reason::out_of_the_money ? spare : -spare,
                         could.tolerance(), [&] {
                           return place() + ": its reason is " + std::string(name_of(retailer.reason)) +
                                  ", but it would earn " + number(retailer.forgone_revenue) + " and needs " +
                                  number(retailer.required_revenue);
                         });
}

Sum check_retailer_sums(Audit& audit, int i) {
  const RetailerResult& retailer = audit.result.retailers[i];
  const Earnings sums = earnings(audit, i, retailer.p_mw);
  const std::string place = audit.retailer(i);
  check_sum(audit, "energy_mwh", retailer.energy_mwh, sums.energy_mwh, place);
  check_sum(audit, "available_mwh", retailer.available_mwh, earnings(audit, i, retailer.available_mw).energy_mwh,
            place);
  check_sum(audit, "revenue", retailer.revenue, sums.revenue, place);
  if (retailer.admitted) check_sum(audit, "required_revenue", retailer.required_revenue, sums.required, place);
  return sums.revenue;
}

/// What they all receive together.
Sum check_flexible_sums(Audit& audit) {
  Sum stores;
  Sum loads;
  for (const FlexibleOutcome& party : flexible_outcomes(audit.result)) {
    const Series& prices = audit.bus_at[audit.day.terminal_at(party.bus)]->dlmp;
    Sum received;
    for (int t = 0; t < audit.day.periods(); ++t) received += audit.day.hours() * prices[t] * party.supply_mw[t];
    check_sum(audit, "what it receives", party.receives, received, fmt("{} {}", party.kind, party.name));
    Sum& of_its_kind = party.kind == StorageKind::kName ? stores : loads;
    of_its_kind = of_its_kind + received;
  }
  check_sum(audit, "settlement.storage_receives", audit.result.settlement.storage_receives, stores);
  check_sum(audit, "settlement.flexible_loads_pay", audit.result.settlement.flexible_loads_pay, Sum() - loads);
  return stores + loads;
}

void check_settlement(Audit& audit) {
  const Day& day = audit.day;
  Sum loads;
  Sum retailers;
  Sum generators;
  Sum substation;
  for (int i = 0; i < day.retailers(); ++i) retailers = retailers + check_retailer_sums(audit, i);
  for (int t = 0; t < day.periods(); ++t) {
    substation += day.hours() * day.wholesale_price(t) * audit.result.substation.p_mw[t];
    for (int j = 0; j < day.feeder.size(); ++j) {
      const BusResult& bus = *audit.bus_at[j];
      loads += day.hours() * load_price(bus)[t] * (bus.load_mw[t] - cut_load_mw(bus, t));
      generators += day.hours() * generation_price(bus)[t] * (bus.generation_mw[t] - curtailed_mw(bus, t));
    }
  }
  const Settlement& paid = audit.result.settlement;
  check_sum(audit, "settlement.loads_pay", paid.loads_pay, loads);
  check_sum(audit, "settlement.retailers_receive", paid.retailers_receive, retailers);
  check_sum(audit, "settlement.fixed_generation_receives", paid.fixed_generation_receives, generators);
  check_sum(audit, "settlement.substation_receives", paid.substation_receives, substation);
  check_sum(audit, "settlement.surplus", paid.surplus,
            loads - retailers - generators - substation - check_flexible_sums(audit));
}

Sum check_objective(Audit& audit) {
  const Day& day = audit.day;
  Sum generation;
  Sum carbon;
  Sum deviation;
  Sum flexibility;
  Sum lost_load;
  for (int t = 0; t < day.periods(); ++t) {
    flexibility += flexibility_cost(day, audit.result, t);
    lost_load += lost_load_cost(day, audit.result, t);
    const double imported_mwh = day.hours() * audit.result.substation.p_mw[t];
    generation += day.wholesale_price(t) * imported_mwh;
    carbon += day.carbon_per_mwh(t) * imported_mwh;
    for (int i = 0; i < day.retailers(); ++i) {
      const RetailerResult& retailer = audit.result.retailers[i];
      const double mwh = day.hours() * retailer.p_mw[t];
      generation += retailer.bid[t] * mwh;
      deviation += day.input.objective.deviation_weight * (retailer.bid[t] - day.bid_min(i, t)) * mwh;
    }
  }
  const Objective& objective = audit.result.objective;
  check_sum(audit, "objective.generation", objective.generation, generation);
  check_sum(audit, "objective.carbon", objective.carbon, carbon);
  check_sum(audit, "objective.deviation", objective.deviation, deviation);
  check_sum(audit, "objective.flexibility", objective.flexibility, flexibility);
  check_sum(audit, "objective.lost_load", objective.lost_load, lost_load);
  const Sum total = generation + carbon + deviation + flexibility + lost_load;
  check_sum(audit, "objective.total", objective.total, total);
  return total;
}

void check_gap(Audit& audit, Sum total) {
  const Objective& objective = audit.result.objective;
  const Status status = audit.result.status;
  audit.findings.at_most({Check::money, "bound"}, objective.bound - objective.total, total.tolerance(), [&] {
    return "objective.bound " + number(objective.bound) + " is above the total " + number(objective.total);
  });
  const double gap = relative_gap(objective.total, objective.bound);
  if (gap != objective.gap) check_sum(audit, "objective.gap", objective.gap, {gap, std::abs(gap)});
  audit.findings.require(
      {Check::money, "gap_if_global"}, objective.gap_if_global.has_value() == audit.day.is_unbalanced(),
      [] { return std::string("gap_if_global must be there if, and only if, the feeder is unbalanced"); });
  const bool proven = objective.gap <= audit.result.inputs.gap;
  audit.findings.require(
      {Check::money, "status"},
      status == Status::conditions_unmet || status == Status::made_whole || proven == (status == Status::optimal), [&] {
        return "the status is " + std::string(name_of(status)) + ", but the gap is " + number(objective.gap) +
               " where " + number(audit.result.inputs.gap) + " was asked for";
      });
}

// Each retailer who falls short gets what it lacks, up to the cap, and nobody else gets anything.
void check_uplift(Audit& audit) {
  const Day& day = audit.day;
  const double cap = used_uplift(audit) ? *day.input.market.uplift_max : 0;
  Sum paid;
  for (int i = 0; i < day.retailers(); ++i) {
    const RetailerResult& retailer = audit.result.retailers[i];
    const Earnings sums = earnings(audit, i, retailer.p_mw);
    const bool is_owed = retailer.admitted && day.has_condition(i);
    const double owed = is_owed ? std::clamp(sums.shortfall(), 0.0, cap) : 0;
    // A shortfall within the tolerance of a condition may count as none.
    const bool waived = retailer.uplift == 0 && owed <= sums.tolerance();
    const double tolerance = owed == 0 && cap == 0 ? 0 : (sums.required - sums.revenue).tolerance();
    audit.findings.equal({Check::money, "uplift"}, retailer.uplift, waived ? 0 : owed, tolerance,
                         cap > 0 ? "its shortfall, up to market.uplift_max," : "a day without uplift",
                         [&] { return audit.retailer(i); });
    paid += retailer.uplift;
  }
  check_sum(audit, "settlement.uplift", audit.result.settlement.uplift, paid);
}

// Uplift never comes on top of lifted bids, unless the options fixed them.
void check_bids_under_uplift(Audit& audit) {
  if (!used_uplift(audit) || audit.result.inputs.bids != Bids::interval) return;
  for (int i = 0; i < audit.day.retailers(); ++i) {
    const RetailerResult& retailer = audit.result.retailers[i];
    for (int t = 0; retailer.admitted && t < audit.day.periods(); ++t) {
      const double lowest = audit.day.bid_min(i, t);
      audit.findings.equal({Check::bids, "the bid"}, retailer.bid[t], lowest,
                           kRoundingTolerance * std::max(1.0, std::abs(lowest)), "a day with uplift",
                           [&] { return audit.at_retailer(i, t); });
    }
  }
}

}  // namespace

bool falls_short(const Audit& audit, int i) {
  const Earnings sums = earnings(audit, i, audit.result.retailers[i].p_mw);
  return audit.day.has_condition(i) && sums.shortfall() > sums.tolerance();
}

bool used_uplift(const Audit& audit) {
  const Result& result = audit.result;
  const bool allowed = audit.day.input.market.uplift_max && result.inputs.conditions && result.method == Method::search;
  return allowed && (result.status == Status::made_whole || result.status == Status::conditions_unmet);
}

void check_conditions(Audit& audit) {
  const Result& result = audit.result;
  const bool says_unmet = result.status == Status::conditions_unmet;
  const bool excused =
      says_unmet && (!result.inputs.conditions || result.method == Method::misdp || used_uplift(audit));
  bool anyone_short = false;
  for (int i = 0; i < audit.day.retailers(); ++i) {
    const RetailerResult& retailer = result.retailers[i];
    check_admission(audit, i);
    if (!retailer.admitted) check_reason(audit, i);
    if (!retailer.admitted || !audit.day.has_condition(i)) continue;
    const Earnings sums = earnings(audit, i, retailer.p_mw);
    const double lacking = sums.shortfall() - retailer.uplift;
    const bool cap_reached = !used_uplift(audit) || retailer.uplift >= *audit.day.input.market.uplift_max;
    anyone_short = anyone_short || (cap_reached && lacking > -sums.revenue.tolerance());
    if (excused) continue;
    audit.findings.at_most({Check::conditions, "shortfall"}, lacking, sums.tolerance(), [&] {
      return audit.retailer(i) + " is admitted and earns " + number(sums.revenue.value + retailer.uplift) +
             ", but its condition needs " + number(sums.required.value);
    });
  }
  audit.findings.require({Check::conditions, "status"}, !says_unmet || anyone_short,
                         [] { return std::string("the status is conditions_unmet, but every condition is met"); });
  audit.findings.require({Check::conditions, "made whole"},
                         result.status != Status::made_whole || (used_uplift(audit) && result.settlement.uplift > 0),
                         [] { return std::string("the status is made_whole, but no uplift is allowed and paid"); });
  check_bids_under_uplift(audit);
}

void check_money(Audit& audit) {
  check_settlement(audit);
  check_uplift(audit);
  check_gap(audit, check_objective(audit));
}

}  // namespace feedermarket::audit
