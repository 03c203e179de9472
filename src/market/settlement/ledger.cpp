#include "market/settlement/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace feedermarket {
namespace {

double sum(const Series& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

bool is_all_zero(const Series& values) { return std::ranges::count(values, 0.0) == std::ssize(values); }

// Rounds `amounts`, one for each account, into that member. Ties go by name, so the order of rows changes nothing.
void share_out(Cents total, const Series& amounts, std::span<Account> accounts, Cents Account::* member) {
  std::vector<std::size_t> by_name(accounts.size());
  std::iota(by_name.begin(), by_name.end(), 0);
  std::ranges::sort(by_name, {}, [&](std::size_t k) -> const std::string& { return accounts[k].name; });
  Series sorted_amounts;
  for (const std::size_t k : by_name) sorted_amounts.push_back(amounts[k]);
  const std::vector<std::int64_t> cents = apportion_cents(sorted_amounts, total.count);
  for (std::size_t n = 0; n < by_name.size(); ++n) accounts[by_name[n]].*member = {cents[n]};
}

void settle_energy(Cents total, std::span<Account> accounts) {
  Series amounts;
  for (const Account& account : accounts) amounts.push_back(sum(account.amounts()));
  share_out(total, amounts, accounts, &Account::energy);
}

// By the day's MWh. A load that gave back more than it drew has no share. Returns what no load could be charged.
Cents charge_uplift(double uplift, std::span<Account> loads) {
  Series shares;
  for (const Account& load : loads) shares.push_back(std::max(load.mwh(), 0.0));
  const double drawn_mwh = sum(shares);
  if (drawn_mwh == 0) return to_cents(uplift);
  for (double& share : shares) share *= uplift / drawn_mwh;
  share_out(to_cents(uplift), shares, loads, &Account::uplift);
  return {};
}

}  // namespace

std::vector<std::int64_t> apportion_cents(std::span<const double> amounts, std::int64_t total_cents) {
  std::vector<std::int64_t> cents(amounts.size());
  std::vector<std::pair<double, std::size_t>> by_remainder;
  for (std::size_t k = 0; k < amounts.size(); ++k) {
    const double whole = std::floor(100 * amounts[k]);
    cents[k] = std::llround(whole);
    total_cents -= cents[k];
    // Nothing sold is nothing paid, unless there is no other place for a cent.
    if (amounts[k] != 0 && std::isfinite(whole)) by_remainder.emplace_back(whole - 100 * amounts[k], k);
  }
  if (by_remainder.empty() && !amounts.empty()) by_remainder.emplace_back(0, 0);
  std::ranges::sort(by_remainder);
  for (auto left = std::ssize(by_remainder); const auto& [remainder, k] : by_remainder) {
    const std::int64_t share = total_cents > 0 ? (total_cents + left - 1) / left : total_cents / left;
    cents[k] += share;
    total_cents -= share;
    --left;
  }
  return cents;
}

SettledCents settled_cents(const Result& result) {
  const Settlement& paid = result.settlement;
  SettledCents cents{.loads_pay = to_cents(paid.loads_pay),
                     .retailers_receive = to_cents(paid.retailers_receive),
                     .fixed_generation_receives = to_cents(paid.fixed_generation_receives),
                     .substation_receives = to_cents(paid.substation_receives),
                     .uplift = to_cents(paid.uplift),
                     .storage_receives = to_cents(paid.storage_receives),
                     .flexible_loads_pay = to_cents(paid.flexible_loads_pay)};
  cents.surplus = cents.loads_pay - cents.retailers_receive - cents.fixed_generation_receives -
                  cents.substation_receives + cents.flexible_loads_pay - cents.storage_receives;
  return cents;
}

CostCents cost_cents(const Objective& cost) {
  const Cents total = to_cents(cost.total);
  const auto parts = apportion_cents(
      Series{cost.generation, cost.carbon, cost.deviation, cost.flexibility, cost.lost_load}, total.count);
  return {total, {parts[0]}, {parts[1]}, {parts[2]}, {parts[3]}, {parts[4]}};
}

double Account::mwh() const { return period_hours * sum(mw); }

bool Account::trades() const { return !is_all_zero(mw); }

Series Account::amounts() const {
  Series by_period(mw.size());
  for (std::size_t t = 0; t < by_period.size(); ++t) by_period[t] = period_hours * mw[t] * (*price)[t];
  return by_period;
}

std::vector<Cents> Account::cents_by_period() const {
  std::vector<Cents> cents;
  for (const std::int64_t count : apportion_cents(amounts(), energy.count)) cents.push_back({count});
  return cents;
}

double total_mwh(std::span<const Account> accounts) {
  double mwh = 0;
  for (const Account& account : accounts) mwh += account.mwh();
  return mwh;
}

Ledger::Ledger(const Result& result)
    : totals(settled_cents(result)), flexible_parties(flexible_outcomes(result)), store_count(result.storage.size()) {
  const double hours = result.step_minutes / 60;
  const auto buses = buses_by_id(result);
  for (const BusResult& bus : result.buses) {
    if (is_all_zero(bus.load_mw) && is_all_zero(bus.generation_mw)) continue;
    loads.push_back({bus.id, served_load_mw(bus), &load_price(bus), hours});
    generators.push_back({bus.id, served_generation_mw(bus), &generation_price(bus), hours});
  }
  Series uplifts;
  for (const RetailerResult& retailer : result.retailers) {
    retailers.push_back({retailer.name, retailer.p_mw, &buses.at(retailer.bus)->dlmp, hours});
    uplifts.push_back(retailer.uplift);
  }
  substation = {"substation", result.substation.p_mw, &result.substation.price, hours, totals.substation_receives};
  settle_energy(totals.loads_pay, loads);
  settle_energy(totals.fixed_generation_receives, generators);
  settle_energy(totals.retailers_receive, retailers);
  for (const FlexibleOutcome& party : flexible_parties)
    flexible.push_back({party.name, party.supply_mw, &buses.at(party.bus)->dlmp, hours});
  settle_energy(totals.storage_receives, std::span(flexible).first(store_count));
  settle_energy(-totals.flexible_loads_pay, std::span(flexible).subspan(store_count));
  share_out(totals.uplift, uplifts, retailers, &Account::uplift);
  operator_pays_uplift = charge_uplift(result.settlement.uplift, loads);
}

}  // namespace feedermarket
