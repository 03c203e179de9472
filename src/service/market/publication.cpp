#include "service/market/publication.hpp"

#include <algorithm>

#include "feedermarket/names.hpp"
#include "service/base/json.hpp"
#include "service/base/money.hpp"
#include "service/market/offer_format.hpp"

namespace feedermarket::service {
namespace {

constexpr double kMinutesInAnHour = 60;

std::string explanation(const Entry& entry, const AssetAccount& account) {
  if (!entry.receipt_sha256.empty()) return account.why_left_out;
  const std::string cause = entry.why_not_used.empty()
                                ? "There was no offer"
                                : "The standing offer did not fit this day (" + entry.why_not_used + ")";
  return cause +
         (entry.asset->kind == AssetKind::load ? ", so the load kept the network's value." : ", so it took no part.");
}

class Statements {
 public:
  explicit Statements(const Result& result) : periods_(result.periods.size()), accounts_(asset_accounts(result)) {
    for (const BusResult& bus : result.buses) buses_[bus.id] = &bus;
    for (const BusResult& bus : result.whole_buses) buses_[bus.id] = &bus;
    for (const RetailerResult& retailer : result.retailers) retailers_[retailer.name] = &retailer;
    for (const StorageResult& store : result.storage) stores_[store.name] = &store;
  }

  [[nodiscard]] Json of(const Entry& entry) const {
    const Asset& asset = *entry.asset;
    const AssetAccount account =
        accounts_.contains(asset.name) ? accounts_.at(asset.name) : AssetAccount{Series(periods_)};
    Series p_mw = account.supply_mw;
    for (double& value : p_mw) value = is_demand(asset.kind) ? 0 - value : value;  // A plain minus would make -0.
    Json statement{{"name", asset.name},
                   {"kind", kind_name(asset.kind)},
                   {"bus", asset.bus},
                   {"direction", is_demand(asset.kind) ? "takes" : "supplies"},
                   {"p_mw", p_mw},
                   {"dlmp", price_of(asset)},
                   {"energy_amount", from_cents(account.energy_cents)},
                   {"uplift", from_cents(account.uplift_cents)},
                   {"amount", from_cents(account.energy_cents + account.uplift_cents)},
                   {"explanation", explanation(entry, account)}};
    if (!entry.receipt_sha256.empty()) statement["receipt_sha256"] = entry.receipt_sha256;
    if (stores_.contains(asset.name)) statement["energy_mwh"] = stores_.at(asset.name)->energy_mwh;
    if (retailers_.contains(asset.name)) add_condition(*retailers_.at(asset.name), statement);
    return statement;
  }

 private:
  // A network's own load may be connected between two phases, and then has a price of its own.
  [[nodiscard]] const Series& price_of(const Asset& asset) const {
    const BusResult& bus = *buses_.at(asset.bus);
    return asset.kind == AssetKind::load && !bus.load_price.empty() ? bus.load_price : bus.dlmp;
  }

  static void add_condition(const RetailerResult& retailer, Json& statement) {
    statement["admitted"] = retailer.admitted;
    statement["available_mw"] = retailer.available_mw;
    statement["required_revenue"] = rounded_to_cents(retailer.required_revenue);
    if (retailer.admitted) statement["bid"] = retailer.bid;
    if (!retailer.admitted) statement["reason"] = name_of(retailer.reason);
  }

  std::size_t periods_;
  std::map<std::string, AssetAccount> accounts_;
  std::map<std::string, const BusResult*> buses_;
  std::map<std::string, const RetailerResult*> retailers_;
  std::map<std::string, const StorageResult*> stores_;
};

// Sorted, so that a hash's place in the list does not tell whose it is.
std::vector<std::string> receipts_used(const Auction& auction) {
  std::vector<std::string> hashes;
  for (const Entry& entry : auction.entries) {
    if (!entry.receipt_sha256.empty()) hashes.push_back(entry.receipt_sha256);
  }
  std::ranges::sort(hashes);
  return hashes;
}

}  // namespace

bool publish(Market& market, const Auction& auction, const Result& result) {
  const Statements statements(result);
  std::vector<std::string> bodies;
  bodies.reserve(auction.entries.size());
  for (const Entry& entry : auction.entries) bodies.push_back(text_of(statements.of(entry)));
  const std::string summary = text_of(
      {{"price", result.substation.price}, {"receipts", receipts_used(auction)}, {"status", name_of(result.status)}});
  const std::string invoice_rules = text_of({{"period_hours", result.step_minutes / kMinutesInAnHour},
                                             {"imbalance_surcharge", auction.blank->imbalance_surcharge},
                                             {"network_tariff", auction.blank->network_tariff}});
  const std::string& date = auction.day.date;
  bool is_current = false;
  market.change([&](const Change& change) {
    is_current =
        change.db.run("UPDATE days SET state = 'published' WHERE date = ? AND revision = ? AND state = 'closed'",
                      {date, auction.day.revision}) > 0;
    if (!is_current) return;
    change.db.run("INSERT INTO publications VALUES (?, ?, ?)", {date, summary, invoice_rules});
    for (std::size_t k = 0; k < bodies.size(); ++k) {
      const Entry& entry = auction.entries[k];
      change.db.run("INSERT INTO statements VALUES (?, ?, ?, ?)", {date, entry.asset->name, entry.user, bodies[k]});
      if (!entry.why_not_used.empty())
        change.record({kServiceName, "left out an offer that did not fit", date, entry.asset->name});
    }
    change.record(
        {.who = kServiceName, .action = "published", .day = date, .detail = std::string(name_of(result.status))});
  });
  return is_current;
}

}  // namespace feedermarket::service
