#include "output/statements.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "model/names.hpp"

namespace feedermarket {
namespace {

double sum(const Series& values) { return std::accumulate(values.begin(), values.end(), 0.0); }
Cents to_cents(double amount) { return {std::llround(100 * amount)}; }

// Without the last digits of binary arithmetic, which would only puzzle a reader.
double plain(double value) { return std::round(value * 1e9) / 1e9; }

// Energy that one party buys or sells at one price.
struct Account {
  std::string name;
  const Series* mw = nullptr;
  const Series* price = nullptr;
  Cents total;
  std::vector<std::int64_t> cents;  // By period.
};

// Rounds from the top down, so that periods add up to their party and parties to the published total. Ties go by name,
// so the order of rows changes nothing.
void round_accounts(std::vector<Account>& accounts, double hours, Cents total) {
  std::vector<Account*> by_name;
  by_name.reserve(accounts.size());
  for (Account& account : accounts) by_name.push_back(&account);
  std::ranges::sort(by_name, {}, &Account::name);
  const auto amounts_of = [&](const Account& account) {
    Series amounts(account.mw->size());
    for (std::size_t t = 0; t < amounts.size(); ++t) amounts[t] = hours * (*account.mw)[t] * (*account.price)[t];
    return amounts;
  };
  Series totals;
  for (const Account* account : by_name) totals.push_back(sum(amounts_of(*account)));
  const std::vector<std::int64_t> rounded_totals = apportion_cents(totals, total.count);
  for (std::size_t k = 0; k < by_name.size(); ++k) {
    by_name[k]->total = {rounded_totals[k]};
    by_name[k]->cents = apportion_cents(amounts_of(*by_name[k]), rounded_totals[k]);
  }
}

bool any_nonzero(const Series& values) {
  return std::ranges::any_of(values, [](double value) { return value != 0; });
}

std::string explanation(const RetailerResult& retailer) {
  if (retailer.reason == Reason::never) return "The case sets its admission to never.";
  if (retailer.reason == Reason::out_of_the_money) {
    return "Selling all it has wherever the final price covers its lowest bid would not meet its condition.";
  }
  return "The final prices would meet its condition, but they hold only without it. No clearing with it in was found "
         "that meets every condition at a lower total.";
}

class Statements {
 public:
  explicit Statements(const Result& result)
      : result_(result), hours_(result.step_minutes / 60), totals_(settled_cents(result)) {
    std::map<std::string, const Series*> price_at;
    std::vector<std::string> names;
    for (const BusResult& bus : result.buses) {
      price_at[bus.id] = &bus.dlmp;
      if (!any_nonzero(bus.load_mw) && !any_nonzero(bus.generation_mw)) continue;
      loads_.push_back({bus.id, &bus.load_mw, &bus.dlmp});
      generators_.push_back({bus.id, &bus.generation_mw, &bus.dlmp});
      names.push_back("bus-" + bus.id);
    }
    for (const RetailerResult& retailer : result.retailers) {
      retailers_.push_back({retailer.name, &retailer.p_mw, price_at.at(retailer.bus)});
      names.push_back(retailer.name);
    }
    substation_.push_back({"substation", &result.substation.p_mw, &result.substation.price});
    names.emplace_back("substation");
    for (const std::string& name : folder_names(names)) folders_.push_back("parties/" + name);
    round_accounts(loads_, hours_, totals_.loads_pay);
    round_accounts(generators_, hours_, totals_.fixed_generation_receives);
    round_accounts(retailers_, hours_, totals_.retailers_receive);
    round_accounts(substation_, hours_, totals_.substation_receives);
  }

  void for_each(const TableVisitor& visit) const {
    visit("ledger.csv", [&](CsvWriter& csv) { write_ledger(csv); });
    visit("public/prices.csv", [&](CsvWriter& csv) { write_prices(csv); });
    visit("public/totals.csv", [&](CsvWriter& csv) { write_totals(csv); });
    for (std::size_t k = 0; k < loads_.size(); ++k) {
      visit(folders_[k] + "/statement.csv", [&](CsvWriter& csv) { write_bus(csv, loads_[k], generators_[k]); });
    }
    for (std::size_t i = 0; i < retailers_.size(); ++i) {
      visit(retailer_folder(i) + "/statement.csv", [&](CsvWriter& csv) { write_retailer(csv, i); });
      visit(retailer_folder(i) + "/outcome.csv", [&](CsvWriter& csv) { write_outcome(csv, i); });
    }
    visit(folders_.back() + "/statement.csv", [&](CsvWriter& csv) { write_substation(csv); });
  }

 private:
  [[nodiscard]] const std::string& retailer_folder(std::size_t i) const { return folders_[loads_.size() + i]; }
  [[nodiscard]] double mwh(const Account& account, std::size_t t) const { return plain(hours_ * (*account.mw)[t]); }
  [[nodiscard]] double mwh(const Account& account) const { return plain(hours_ * sum(*account.mw)); }
  [[nodiscard]] double mwh(const std::vector<Account>& accounts) const {
    double total = 0;
    for (const Account& account : accounts) total += hours_ * sum(*account.mw);
    return plain(total);
  }

  void write_ledger(CsvWriter& csv) const {
    csv.row("party", "role", "folder", "receives");
    for (std::size_t k = 0; k < loads_.size(); ++k) {
      if (any_nonzero(*loads_[k].mw)) csv.row(loads_[k].name, "load", folders_[k], Cents{-loads_[k].total.count});
      if (any_nonzero(*generators_[k].mw))
        csv.row(generators_[k].name, "fixed_generation", folders_[k], generators_[k].total);
    }
    for (std::size_t i = 0; i < retailers_.size(); ++i) {
      csv.row(retailers_[i].name, "retailer", retailer_folder(i), retailers_[i].total);
    }
    csv.row("substation", "substation", folders_.back(), totals_.substation_receives);
    csv.row("operator", "surplus", "", totals_.surplus);
  }

  void write_prices(CsvWriter& csv) const {
    csv.row("time", "bus", "bus_name", "dlmp", "dlmp_q", "dlmp_energy", "dlmp_loss", "dlmp_congestion", "dlmp_voltage");
    for (std::size_t t = 0; t < result_.periods.size(); ++t) {
      for (const BusResult& bus : result_.buses) {
        csv.row(result_.periods[t], bus.id, bus.name, bus.dlmp[t], bus.dlmp_q[t], bus.dlmp_energy[t], bus.dlmp_loss[t],
                bus.dlmp_congestion[t], bus.dlmp_voltage[t]);
      }
    }
  }

  void write_totals(CsvWriter& csv) const {
    csv.row("item", "energy_mwh", "amount", "currency");
    csv.row("loads_pay", mwh(loads_), totals_.loads_pay, result_.currency);
    csv.row("retailers_receive", mwh(retailers_), totals_.retailers_receive, result_.currency);
    csv.row("fixed_generation_receives", mwh(generators_), totals_.fixed_generation_receives, result_.currency);
    csv.row("substation_receives", mwh(substation_), totals_.substation_receives, result_.currency);
    csv.row("surplus", "", totals_.surplus, result_.currency);
  }

  void write_bus(CsvWriter& csv, const Account& load, const Account& generator) const {
    csv.row("time", "dlmp", "load_mwh", "pays", "generation_mwh", "receives");
    for (std::size_t t = 0; t < result_.periods.size(); ++t) {
      csv.row(result_.periods[t], plain((*load.price)[t]), mwh(load, t), Cents{load.cents[t]}, mwh(generator, t),
              Cents{generator.cents[t]});
    }
    csv.row("total", "", mwh(load), load.total, mwh(generator), generator.total);
  }

  void write_substation(CsvWriter& csv) const {
    const Account& account = substation_.front();
    csv.row("time", "price", "energy_mwh", "receives");
    for (std::size_t t = 0; t < result_.periods.size(); ++t) {
      csv.row(result_.periods[t], plain((*account.price)[t]), mwh(account, t), Cents{account.cents[t]});
    }
    csv.row("total", "", mwh(account), account.total);
  }

  void write_retailer(CsvWriter& csv, std::size_t i) const {
    const RetailerResult& retailer = result_.retailers[i];
    const Account& account = retailers_[i];
    csv.row("time", "bid_min", "bid_max", "bid", "lifted_for", "dlmp", "available_mwh", "energy_mwh", "receives");
    for (std::size_t t = 0; t < result_.periods.size(); ++t) {
      csv.row(result_.periods[t], retailer.bid_min[t], retailer.bid_max[t], retailer.admitted ? retailer.bid[t] : NAN,
              retailer.bid_serves.empty() ? "" : retailer.bid_serves[t], plain((*account.price)[t]),
              plain(hours_ * retailer.available_mw[t]), mwh(account, t), Cents{account.cents[t]});
    }
    csv.row("total", "", "", "", "", "", plain(retailer.available_mwh), mwh(account), account.total);
  }

  void write_outcome(CsvWriter& csv, std::size_t i) const {
    const RetailerResult& retailer = result_.retailers[i];
    csv.row("item", "value");
    csv.row("name", retailer.name);
    csv.row("bus", retailer.bus);
    csv.row("currency", result_.currency);
    csv.row("admitted", retailer.admitted);
    csv.row("receives", retailers_[i].total);
    csv.row("condition_needs", to_cents(retailer.required_revenue));
    if (retailer.admitted) return;
    csv.row("would_have_earned", to_cents(retailer.forgone_revenue));
    csv.row("reason", name_of(retailer.reason));
    csv.row("explanation", explanation(retailer));
  }

  const Result& result_;
  double hours_;
  SettledCents totals_;
  std::vector<Account> loads_;
  std::vector<Account> generators_;  // At the same buses as the loads.
  std::vector<Account> retailers_;
  std::vector<Account> substation_;
  std::vector<std::string> folders_;  // Buses, retailers, then the substation.
};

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
  SettledCents cents{to_cents(paid.loads_pay), to_cents(paid.retailers_receive),
                     to_cents(paid.fixed_generation_receives), to_cents(paid.substation_receives)};
  cents.surplus = {cents.loads_pay.count - cents.retailers_receive.count - cents.fixed_generation_receives.count -
                   cents.substation_receives.count};
  return cents;
}

void for_each_statement(const Result& result, const TableVisitor& visit) { Statements(result).for_each(visit); }

}  // namespace feedermarket
