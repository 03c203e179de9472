#include "feedermarket/operate.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "feedermarket/read.hpp"
#include "market/settlement/ledger.hpp"
#include "model/checker.hpp"
#include "model/day.hpp"
#include "model/series.hpp"
#include "present/day/sentences.hpp"
#include "read/case/case_json.hpp"
#include "read/case/day_table.hpp"
#include "read/case/standing_case.hpp"
#include "read/examples.hpp"
#include "read/time/stamp.hpp"

namespace feedermarket {
namespace {

std::string load_name(const std::string& bus) { return "bus-" + bus; }

readers::Date date_from(std::string_view text) { return readers::parse_date_option(text, "the date"); }

// A day can be checked only whole, so harmless values stand in for those that are still to come.
Case with_stand_ins(Case day) {
  const Series bid{std::max(day.market.bid_floor, std::min(0.0, day.market.bid_cap))};
  day.substation.price = {0};
  if (day.load_scale.empty()) day.load_scale = {1};
  for (Retailer& retailer : day.retailers) {
    retailer.bid_min = bid;
    retailer.bid_max = bid;
  }
  for (Storage& store : day.storage) store.final_mwh = 0;
  for (FlexibleLoad& load : day.flexible_loads) std::ranges::replace(load.max_mw, kNoLimit, 0.0);
  return day;
}

std::vector<Asset> list_assets(const Case& day) {
  const Day checked(day);
  std::vector<Asset> assets;
  const auto add = [&](const auto& parties, AssetKind kind) {
    for (std::size_t row = 0; row < parties.size(); ++row)
      assets.push_back({parties[row].name, kind, parties[row].bus, row});
  };
  add(day.retailers, AssetKind::retailer);
  add(day.storage, AssetKind::storage);
  add(day.flexible_loads, AssetKind::flexible_load);
  for (std::size_t row = 0; row < day.network.buses.size(); ++row) {
    const std::string& bus = day.network.buses[row].id;
    if (checked.feeder.node_of.contains(bus)) assets.push_back({load_name(bus), AssetKind::load, bus, row});
  }
  std::set<std::string_view> names;
  for (const Asset& asset : assets) {
    if (names.insert(asset.name).second) continue;
    refuse("", fmt("{} is the name of the load at bus {}; give the other party another", asset.name, asset.bus));
  }
  return assets;
}

readers::StandingCase read_standing_case(const CaseFiles& kept) {
  readers::Files files(kept.contents);
  return {files, kept.case_file, kept.overrides};
}

}  // namespace

CaseFiles gather_case_files(const std::filesystem::path& case_file) {
  const std::filesystem::path file = readers::case_file_at(case_file);
  if (readers::is_saved_case(file.string()))
    refuse(file.string(), "a saved case holds one day, and a market runs on many; give the TOML case file");
  readers::Files files(file.parent_path());
  const readers::StandingCase read(files, file.filename().string(), {});
  return {.case_file = file.filename().string(), .contents = files.contents()};
}

CaseFiles example_case_files(std::string_view name) {
  const Case known = example_case(name);
  return {.case_file = known.origin.files.front().path, .contents = readers::embedded_examples().at(std::string(name))};
}

struct MarketSetup::Data {
  explicit Data(const CaseFiles& files)
      : standing(read_standing_case(files)),
        assets(list_assets(with_stand_ins(standing.day(standing.sample_date())))) {}

  readers::StandingCase standing;
  std::vector<Asset> assets;
};

MarketSetup::MarketSetup(const CaseFiles& files) : data_(std::make_shared<const Data>(files)) {}

const Case& MarketSetup::outline() const { return data_->standing.outline(); }

const std::vector<Asset>& MarketSetup::assets() const { return data_->assets; }

const std::string& MarketSetup::timezone() const { return data_->standing.timezone(); }

std::chrono::seconds MarketSetup::utc_offset(std::chrono::sys_seconds instant) const {
  return std::chrono::seconds(data_->standing.clock().offset_at(instant.time_since_epoch().count()));
}

std::chrono::sys_seconds MarketSetup::first_instant(std::chrono::local_seconds time) const {
  return std::chrono::sys_seconds(
      std::chrono::seconds(data_->standing.clock().first_instant(time.time_since_epoch().count())));
}

BlankDay MarketSetup::day(std::string_view date) const {
  const readers::StandingCase& standing = data_->standing;
  BlankDay blank{standing.day(date_from(date)), standing.network_tariff(date_from(date)),
                 standing.imbalance_surcharge()};
  const Case whole = with_stand_ins(blank.market_case);
  const Day checked(whole);
  Faults faults;
  Checker(whole.periods, faults, "").series("market.network_tariff", blank.network_tariff, kAnyNumber);
  faults.throw_if_any();
  return blank;
}

DayTable MarketSetup::read_price(std::string_view date, const std::string& bytes, const std::string& column,
                                 const std::string& node) const {
  return readers::read_day_price(bytes, data_->standing.periods(date_from(date)), column, node, outline().currency);
}

DayTable MarketSetup::read_columns(std::string_view date, const std::string& bytes,
                                   const std::vector<std::string>& names, const std::string& unit_key) const {
  return readers::read_day_columns(bytes, data_->standing.periods(date_from(date)), names, unit_key);
}

std::map<std::string, AssetAccount> asset_accounts(const Result& result) {
  const Ledger ledger(result);
  std::map<std::string, AssetAccount> accounts;
  for (const Account& load : ledger.loads)
    accounts[load_name(load.name)] = {negated(load.mw), -load.energy.count, -load.uplift.count};
  for (const Account& party : ledger.flexible) accounts[party.name] = {party.mw, party.energy.count};
  for (std::size_t i = 0; i < result.retailers.size(); ++i) {
    const Account& account = ledger.retailers[i];
    const RetailerResult& retailer = result.retailers[i];
    accounts[account.name] = {account.mw, account.energy.count, account.uplift.count,
                              retailer.admitted ? "" : why_left_out(result, retailer)};
  }
  return accounts;
}

}  // namespace feedermarket
