#include "present/day/statements.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "feedermarket/names.hpp"
#include "model/participants/retailer.hpp"
#include "present/day/sentences.hpp"

namespace feedermarket {
namespace {

using RetailerIndices = std::vector<std::size_t>;

// Without the last digits of binary arithmetic, which would only puzzle a reader.
double plain(double value) { return std::round(value * 1e9) / 1e9; }

double mwh_in(const Account& account, std::size_t t) { return plain(account.period_hours * account.mw[t]); }

struct Holdings {
  RetailerIndices retailers;
  std::vector<std::size_t> flexible;  // Places in the ledger's list.
};

// A party that is its own owner and has no other is not listed, as it has a statement already.
std::map<std::string, Holdings> holdings_by_owner(const Result& result, const Ledger& ledger) {
  std::map<std::string, Holdings> owners;
  for (std::size_t i = 0; i < result.retailers.size(); ++i)
    owners[owner_of(result.retailers[i])].retailers.push_back(i);
  for (std::size_t k = 0; k < ledger.flexible.size(); ++k)
    owners[ledger.flexible_parties[k].owner].flexible.push_back(k);
  std::erase_if(owners, [&](const auto& entry) {
    const auto& [name, owned] = entry;
    if (owned.retailers.size() + owned.flexible.size() > 1) return false;
    return name ==
           (owned.retailers.empty() ? ledger.flexible[owned.flexible[0]] : ledger.retailers[owned.retailers[0]]).name;
  });
  return owners;
}

class Statements {
 public:
  Statements(const Result& result, FolderLetters letters) : result_(result), ledger_(result) {
    std::vector<std::string> names;
    names.reserve(ledger_.loads.size() + ledger_.retailers.size() + ledger_.flexible.size() + 1);
    for (const Account& load : ledger_.loads) names.push_back("bus-" + load.name);
    for (const Account& retailer : ledger_.retailers) names.push_back(retailer.name);
    for (const Account& party : ledger_.flexible) names.push_back(party.name);
    names.emplace_back("substation");
    for (const std::string& name : folder_names(names, letters)) folders_.push_back("parties/" + name);
  }

  void write(Documents& out) const {
    out.csv("ledger.csv", [&](CsvWriter& csv) { write_ledger(csv); });
    out.csv({"public/prices.csv", Audience::everyone}, [&](CsvWriter& csv) { write_prices(csv); });
    out.csv({"public/totals.csv", Audience::everyone}, [&](CsvWriter& csv) { write_totals(csv); });
    for (std::size_t k = 0; k < ledger_.loads.size(); ++k) {
      out.csv({folders_[k] + "/statement.csv", Audience::bus, ledger_.loads[k].name},
              [&](CsvWriter& csv) { write_bus(csv, ledger_.loads[k], ledger_.generators[k]); });
    }
    for (std::size_t i = 0; i < ledger_.retailers.size(); ++i) {
      out.csv({retailer_folder(i) + "/statement.csv", Audience::retailer, ledger_.retailers[i].name},
              [&](CsvWriter& csv) { write_sales(csv, {i}, Names::hidden); });
      out.csv({retailer_folder(i) + "/outcome.csv", Audience::retailer, ledger_.retailers[i].name},
              [&](CsvWriter& csv) { write_outcome(csv, i); });
    }
    for (std::size_t k = 0; k < ledger_.flexible.size(); ++k) {
      const Audience audience = k < ledger_.store_count ? Audience::storage : Audience::flexible_load;
      out.csv({flexible_folder(k) + "/statement.csv", audience, ledger_.flexible[k].name},
              [&](CsvWriter& csv) { write_flexible(csv, {k}, Names::hidden); });
    }
    out.csv({folders_.back() + "/statement.csv", Audience::substation}, [&](CsvWriter& csv) { write_substation(csv); });
    write_owners(out);
  }

 private:
  enum class Names { hidden, shown };

  // Apart from parties/, so that whoever adds up the statements there counts nothing twice.
  void write_owners(Documents& out) const {
    const auto owners = holdings_by_owner(result_, ledger_);
    std::vector<std::string> names;
    names.reserve(owners.size());
    for (const auto& [name, owned] : owners) names.push_back(name);
    const std::vector<std::string> folders = folder_names(names);
    for (std::size_t k = 0; k < names.size(); ++k) {
      const auto& [owned, flexible] = owners.at(names[k]);
      if (!flexible.empty()) {
        out.csv({"owners/" + folders[k] + "/flexible_statement.csv", Audience::owner, names[k]},
                [&](CsvWriter& csv) { write_flexible(csv, flexible, Names::shown); });
      }
      if (owned.empty()) continue;
      out.csv({"owners/" + folders[k] + "/statement.csv", Audience::owner, names[k]},
              [&](CsvWriter& csv) { write_sales(csv, owned, Names::shown); });
      out.csv({"owners/" + folders[k] + "/retailers.csv", Audience::owner, names[k]},
              [&](CsvWriter& csv) { write_owned(csv, owned); });
    }
  }

  [[nodiscard]] const std::string& retailer_folder(std::size_t i) const { return folders_[ledger_.loads.size() + i]; }

  [[nodiscard]] const std::string& flexible_folder(std::size_t k) const {
    return retailer_folder(ledger_.retailers.size() + k);
  }

  void write_ledger(CsvWriter& csv) const {
    csv.row("party", "role", "folder", "receives");
    for (std::size_t k = 0; k < ledger_.loads.size(); ++k) {
      const Account& load = ledger_.loads[k];
      const Account& generator = ledger_.generators[k];
      if (load.trades()) csv.row(load.name, "load", folders_[k], -load.energy);
      if (generator.trades()) csv.row(generator.name, "fixed_generation", folders_[k], generator.energy);
    }
    for (std::size_t i = 0; i < ledger_.retailers.size(); ++i) {
      csv.row(ledger_.retailers[i].name, "retailer", retailer_folder(i), ledger_.retailers[i].energy);
    }
    for (std::size_t k = 0; k < ledger_.flexible.size(); ++k) {
      csv.row(ledger_.flexible[k].name, ledger_.flexible_parties[k].kind, flexible_folder(k),
              ledger_.flexible[k].energy);
    }
    csv.row("substation", "substation", folders_.back(), ledger_.substation.energy);
    csv.row("operator", "surplus", "", ledger_.totals.surplus);
    write_uplift_entries(csv);
  }

  void write_uplift_entries(CsvWriter& csv) const {
    const auto enter = [&](const std::string& party, const char* role, const std::string& folder, Cents receives) {
      if (receives.count != 0) csv.row(party, role, folder, receives);
    };
    for (std::size_t i = 0; i < ledger_.retailers.size(); ++i)
      enter(ledger_.retailers[i].name, "uplift", retailer_folder(i), ledger_.retailers[i].uplift);
    for (std::size_t k = 0; k < ledger_.loads.size(); ++k)
      enter(ledger_.loads[k].name, "uplift_charge", folders_[k], -ledger_.loads[k].uplift);
    enter("operator", "uplift_charge", "", -ledger_.operator_pays_uplift);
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
    const SettledCents& totals = ledger_.totals;
    const std::string& currency = result_.currency;
    csv.row("item", "energy_mwh", "amount", "currency");
    csv.row("loads_pay", plain(total_mwh(ledger_.loads)), totals.loads_pay, currency);
    csv.row("retailers_receive", plain(total_mwh(ledger_.retailers)), totals.retailers_receive, currency);
    csv.row("fixed_generation_receives", plain(total_mwh(ledger_.generators)), totals.fixed_generation_receives,
            currency);
    csv.row("substation_receives", plain(ledger_.substation.mwh()), totals.substation_receives, currency);
    csv.row("surplus", "", totals.surplus, currency);
    if (totals.uplift.count != 0) csv.row("uplift", "", totals.uplift, currency);
    if (!ledger_.stores().empty())
      csv.row("storage_receives", plain(total_mwh(ledger_.stores())), totals.storage_receives, currency);
    if (!ledger_.flexible_loads().empty())
      csv.row("flexible_loads_pay", plain(-total_mwh(ledger_.flexible_loads())), totals.flexible_loads_pay, currency);
  }

  void write_bus(CsvWriter& csv, const Account& load, const Account& generator) const {
    const std::vector<Cents> pays = load.cents_by_period();
    const std::vector<Cents> receives = generator.cents_by_period();
    csv.row("time", "dlmp", "load_mwh", "pays", "generation_mwh", "receives");
    for (std::size_t t = 0; t < result_.periods.size(); ++t) {
      csv.row(result_.periods[t], plain((*load.price)[t]), mwh_in(load, t), pays[t], mwh_in(generator, t), receives[t]);
    }
    if (load.uplift.count != 0) csv.row("uplift", "", "", load.uplift, "", Cents{});
    csv.row("total", "", plain(load.mwh()), load.total(), plain(generator.mwh()), generator.total());
  }

  void write_substation(CsvWriter& csv) const {
    const Account& account = ledger_.substation;
    const std::vector<Cents> receives = account.cents_by_period();
    csv.row("time", "price", "energy_mwh", "receives");
    for (std::size_t t = 0; t < result_.periods.size(); ++t) {
      csv.row(result_.periods[t], plain((*account.price)[t]), mwh_in(account, t), receives[t]);
    }
    csv.row("total", "", plain(account.mwh()), account.total());
  }

  // The statement of one retailer, or of an owner's. There a column after the time says whose each row is.
  void write_sales(CsvWriter& csv, const RetailerIndices& sellers, Names names) const {
    const auto start_row = [&](const std::string& time, const std::string& name) {
      csv.cell(time);
      if (names == Names::shown) csv.cell(name);
    };
    start_row("time", "name");
    csv.row("bid_min", "bid_max", "bid", "lifted_for", "dlmp", "available_mwh", "energy_mwh", "receives");
    double available_mwh = 0;
    double sold_mwh = 0;
    Cents total;
    for (const std::size_t i : sellers) {
      const RetailerResult& retailer = result_.retailers[i];
      const Account& account = ledger_.retailers[i];
      const std::vector<Cents> receives = account.cents_by_period();
      for (std::size_t t = 0; t < result_.periods.size(); ++t) {
        start_row(result_.periods[t], retailer.name);
        csv.row(retailer.bid_min[t], retailer.bid_max[t], retailer.admitted ? retailer.bid[t] : NAN,
                retailer.bid_serves.empty() ? "" : retailer.bid_serves[t], plain((*account.price)[t]),
                plain(account.period_hours * retailer.available_mw[t]), mwh_in(account, t), receives[t]);
      }
      if (account.uplift.count != 0) {
        start_row("uplift", retailer.name);
        csv.row("", "", "", "", "", "", "", account.uplift);
      }
      available_mwh += retailer.available_mwh;
      sold_mwh += account.mwh();
      total = total + account.total();
    }
    start_row("total", "");
    csv.row("", "", "", "", "", plain(available_mwh), plain(sold_mwh), total);
  }

  // The statement of one store or flexible load, or of an owner's. What it pays is received with a minus.
  void write_flexible(CsvWriter& csv, const std::vector<std::size_t>& parties, Names names) const {
    const auto start_row = [&](const std::string& time, const std::string& name) {
      csv.cell(time);
      if (names == Names::shown) csv.cell(name);
    };
    start_row("time", "name");
    csv.row("dlmp", "taken_mwh", "supplied_mwh", "stored_mwh", "receives");
    double taken_mwh = 0;
    double supplied_mwh = 0;
    Cents total;
    for (const std::size_t k : parties) {
      const Account& account = ledger_.flexible[k];
      const std::vector<Cents> receives = account.cents_by_period();
      for (std::size_t t = 0; t < result_.periods.size(); ++t) {
        const double mwh = mwh_in(account, t);
        start_row(result_.periods[t], account.name);
        csv.row(plain((*account.price)[t]), mwh < 0 ? -mwh : 0, mwh > 0 ? mwh : 0,
                k < ledger_.store_count ? plain(result_.storage[k].energy_mwh[t]) : NAN, receives[t]);
      }
      taken_mwh += ledger_.flexible_parties[k].taken_mwh;
      supplied_mwh += ledger_.flexible_parties[k].supplied_mwh;
      total = total + account.total();
    }
    start_row("total", "");
    csv.row("", plain(taken_mwh), plain(supplied_mwh), "", total);
  }

  void write_outcome(CsvWriter& csv, std::size_t i) const {
    const RetailerResult& retailer = result_.retailers[i];
    const Account& account = ledger_.retailers[i];
    csv.row("item", "value");
    csv.row("name", retailer.name);
    csv.row("bus", retailer.bus);
    csv.row("currency", result_.currency);
    csv.row("admitted", retailer.admitted);
    csv.row("receives", account.total());
    csv.row("condition_needs", to_cents(retailer.required_revenue));
    if (account.uplift.count != 0) csv.row("uplift", account.uplift);
    if (retailer.admitted) return;
    csv.row("would_have_earned", to_cents(retailer.forgone_revenue));
    csv.row("reason", name_of(retailer.reason));
    csv.row("explanation", why_left_out(result_, retailer));
  }

  void write_owned(CsvWriter& csv, const RetailerIndices& owned) const {
    csv.row("name", "bus", "admitted", "energy_mwh", "receives", "uplift", "condition_needs", "currency", "reason",
            "explanation");
    for (const std::size_t i : owned) {
      const RetailerResult& retailer = result_.retailers[i];
      const Account& account = ledger_.retailers[i];
      csv.row(retailer.name, retailer.bus, retailer.admitted, plain(account.mwh()), account.total(), account.uplift,
              to_cents(retailer.required_revenue), result_.currency, name_of(retailer.reason),
              retailer.admitted ? "" : why_left_out(result_, retailer));
    }
  }

  const Result& result_;
  Ledger ledger_;
  std::vector<std::string> folders_;  // Buses, retailers, stores, flexible loads, then the substation.
};

}  // namespace

void write_statements(Documents& out, const Result& result, FolderLetters letters) {
  Statements(result, letters).write(out);
}

}  // namespace feedermarket
