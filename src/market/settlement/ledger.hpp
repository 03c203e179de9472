#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/cents.hpp"
#include "feedermarket/result.hpp"
#include "model/served.hpp"

// A day's money in whole cents. Every amount that a party, a page or the summary shows comes from here.
namespace feedermarket {

/// Whole cents, each within one of its amount, that add up to `total_cents`. The largest remainders round up.
std::vector<std::int64_t> apportion_cents(std::span<const double> amounts, std::int64_t total_cents);

/// The settlement as the statements add up to it. The surplus is what the rounded amounts leave.
struct SettledCents {
  Cents loads_pay;
  Cents retailers_receive;
  Cents fixed_generation_receives;
  Cents substation_receives;
  Cents surplus;
  Cents uplift;  ///< The loads pay it and retailers receive it, both on top of the above.
  Cents storage_receives;
  Cents flexible_loads_pay;
};
SettledCents settled_cents(const Result& result);

/// The operator's objective, in parts that add up to it.
struct CostCents {
  Cents total;
  Cents generation;
  Cents carbon;
  Cents deviation;
  Cents flexibility;
  Cents lost_load;
};
CostCents cost_cents(const Objective& cost);

/// Energy that one party buys or sells at its prices. Amounts are what a load pays, and what any other party receives.
struct Account {
  std::string name;
  Series mw;
  const Series* price = nullptr;
  double period_hours = 0;
  Cents energy;
  Cents uplift;

  [[nodiscard]] Cents total() const { return energy + uplift; }
  [[nodiscard]] double mwh() const;
  [[nodiscard]] bool trades() const;
  /// The exact amount for each period.
  [[nodiscard]] Series amounts() const;
  /// These add up to `energy`.
  [[nodiscard]] std::vector<Cents> cents_by_period() const;
};

double total_mwh(std::span<const Account> accounts);

/// Rounded from the top down, so that parties add up to the published totals. It points into its result.
struct Ledger {
  explicit Ledger(const Result& result);

  [[nodiscard]] std::span<const Account> stores() const { return std::span(flexible).first(store_count); }
  [[nodiscard]] std::span<const Account> flexible_loads() const { return std::span(flexible).subspan(store_count); }

  SettledCents totals;
  std::vector<Account> loads;       ///< One for each bus with load or fixed generation, for what it was served.
  std::vector<Account> generators;  ///< At the same buses as the loads.
  std::vector<Account> retailers;   ///< In the result's order.
  std::vector<FlexibleOutcome> flexible_parties;
  std::vector<Account> flexible;  ///< One for each of those. Amounts are what it receives.
  std::size_t store_count = 0;
  Account substation;
  Cents operator_pays_uplift;  ///< All of it if no load draws energy that day, and otherwise nothing.
};

}  // namespace feedermarket
