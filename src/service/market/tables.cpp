#include "service/market/tables.hpp"

#include <mutex>

#include "service/base/refusal.hpp"
#include "service/market/gate.hpp"
#include "service/market/offer_format.hpp"
#include "service/market/offers.hpp"

namespace feedermarket::service {
namespace {

constexpr const char* kAvailableMw = "available_mw";

// A small workbook can unpack to a large one, so only one table is read at a time.
DayTable in_turn(const std::function<DayTable()>& read) {
  static std::mutex turn;
  const std::scoped_lock lock(turn);
  return read();
}

Json json_of(const DayTable& table) { return {{"values", table.columns}, {"warnings", table.warnings}}; }

void turn_mw_into_share(DayTable& table, double capacity_mw) {
  auto column = table.columns.extract(kAvailableMw);
  if (column.empty()) return;
  if (table.columns.contains("availability"))
    refuse_value("availability", "the table has both availability and available_mw; keep one");
  for (double& value : column.mapped()) value = capacity_mw > 0 ? value / capacity_mw : 0;
  table.columns["availability"] = column.mapped();
}

}  // namespace

Json read_offer_table(const Call& call) {
  const OfferedDay offered = offered_day(call);
  const Asset& asset = *offered.asset;
  std::vector<std::string> names = series_keys(asset.kind);
  if (asset.kind == AssetKind::retailer) names.emplace_back(kAvailableMw);
  DayTable table = in_turn([&] { return offered.rulebook->setup.read_columns(call.date, call.body, names, ""); });
  if (asset.kind == AssetKind::retailer)
    turn_mw_into_share(table, offered.blank->market_case.retailers[asset.row].capacity_mw);
  return json_of(table);
}

Json read_price_table(const Call& call) {
  const MarketSetup& setup = call.market.rulebook().setup;
  return json_of(
      in_turn([&] { return setup.read_price(call.date, call.body, call.option("column"), call.option("node")); }));
}

Json read_meter_table(const Call& call) {
  std::vector<std::string> assets;
  call.market.read([&](Connection& db) {
    require_published_day(db, call.date);
    for (const Row& row : db.rows("SELECT asset FROM statements WHERE day = ?", {call.date}))
      assets.push_back(row.text(0));
  });
  const MarketSetup& setup = call.market.rulebook().setup;
  return json_of(in_turn([&] { return setup.read_columns(call.date, call.body, assets, "p_mw"); }));
}

}  // namespace feedermarket::service
