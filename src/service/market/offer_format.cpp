#include "service/market/offer_format.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "feedermarket/detail/fields.hpp"
#include "service/base/refusal.hpp"
#include "service/base/times.hpp"

namespace feedermarket::service {
namespace {

using Keys = std::vector<std::string>;

Keys offer_keys(AssetKind kind) {
  switch (kind) {
    case AssetKind::retailer:
      return {"availability", "bid_min", "bid_max", "min_revenue", "min_unit_revenue"};
    case AssetKind::storage:
      return {"initial_mwh", "final_mwh", "min_mwh", "use_mw", "cycle_cost", "charge_mw", "discharge_mw"};
    case AssetKind::flexible_load:
      return {"max_mw", "min_mw", "bid", "energy_mwh"};
    default:
      return {"p_mw", "q_mvar"};
  }
}

Party blank_party(const Asset& asset, const Case& day) {
  switch (asset.kind) {
    case AssetKind::retailer:
      return day.retailers[asset.row];
    case AssetKind::storage:
      return day.storage[asset.row];
    case AssetKind::flexible_load:
      return day.flexible_loads[asset.row];
    default:
      return Load{.bus = asset.bus};
  }
}

Keys required_keys(const Retailer& blank) {
  return blank.kind == "pv" || blank.kind == "wind" ? Keys{"bid_min", "availability"} : Keys{"bid_min"};
}
Keys required_keys(const Storage& /*blank*/) { return {}; }
Keys required_keys(const FlexibleLoad& blank) { return std::isinf(blank.max_mw.front()) ? Keys{"max_mw"} : Keys{}; }
Keys required_keys(const Load& /*blank*/) { return {"p_mw"}; }

// The case's value of these keys is a rating. An offer may lower it, as for a car that is away, but not raise it.
bool is_rated(const std::string& key) { return key == "charge_mw" || key == "discharge_mw" || key == "max_mw"; }

void check_rating(const std::string& key, const Series& offered, const Series& rating, Faults& faults) {
  const std::size_t count = std::max(offered.size(), rating.size());
  const Series values = spread(offered, count);
  const Series most = spread(rating, count);
  for (int t = 0; t < std::ssize(values); ++t) {
    if (values[t] <= most[t]) continue;
    faults.push_back({.key = key,
                      .period = count > 1 ? std::optional(t) : std::nullopt,
                      .message = key + " " + text_of(values[t]) + " is above the rating of " + text_of(most[t]) +
                                 "; lower it, or ask the operator to raise the rating"});
  }
}

template <typename Kind>
void read_values(const Json& offer, const Keys& keys, std::size_t periods, Kind& party, Faults& faults) {
  visit_fields(party, [&]<typename Member>(const char* name, Member& member) {
    const std::string key = name;
    if (!offer.contains(key) || std::ranges::count(keys, key) == 0) return;
    if constexpr (std::is_same_v<Member, Series>) {
      const std::optional<Series> values = read_series(offer[key], key, periods, faults);
      if (values && is_rated(key)) check_rating(key, *values, member, faults);
      if (values) member = *values;
    } else if constexpr (std::is_same_v<Member, double> || std::is_same_v<Member, std::optional<double>>) {
      // NOLINTNEXTLINE(bugprone-optional-value-conversion): the member may be a plain double
      if (const std::optional<double> value = read_number(offer[key], key, faults)) member = *value;
    }
  });
}

// A key that could not be read has no value, and the model would only say so again.
void add_value_faults(const Faults& found, const Json& offer, Faults& faults) {
  std::set<std::string> unread;
  for (const InputFault& fault : faults) unread.insert(fault.key);
  if (unread.contains("bid_min") && !offer.contains("bid_max")) unread.insert("bid_max");
  std::ranges::copy_if(found, std::back_inserter(faults), [&](const InputFault& f) { return !unread.contains(f.key); });
}

template <typename Kind>
void fill(Kind& party, const Json& offer, const Keys& keys, const Case& day) {
  Faults faults;
  check_keys(offer, keys, faults);
  for (const std::string& key : required_keys(party)) {
    if (!offer.contains(key)) faults.push_back({.key = key, .message = key + " is missing; give it"});
  }
  read_values(offer, keys, day.periods.size(), party, faults);
  if constexpr (std::is_same_v<Kind, Retailer>) {
    if (!offer.contains("bid_max")) party.bid_max = party.bid_min;
  }
  add_value_faults(check_offer_values(day, party), offer, faults);
  refuse_if_any(faults);
}

}  // namespace

const char* kind_name(AssetKind kind) {
  constexpr std::array kNames{"retailer", "storage", "flexible_load", "load"};
  return kNames.at(static_cast<std::size_t>(kind));
}

bool is_demand(AssetKind kind) { return kind == AssetKind::flexible_load || kind == AssetKind::load; }

std::vector<std::string> series_keys(AssetKind kind) {
  const std::set<std::string> whole_day{"min_revenue", "initial_mwh", "final_mwh", "cycle_cost", "energy_mwh"};
  Keys keys = offer_keys(kind);
  std::erase_if(keys, [&](const std::string& key) { return whole_day.contains(key); });
  return keys;
}

Json ratings_of(const Case& outline, const Asset& asset) {
  if (asset.kind == AssetKind::retailer) return {{"capacity_mw", outline.retailers[asset.row].capacity_mw}};
  if (asset.kind == AssetKind::storage) return {{"capacity_mwh", outline.storage[asset.row].capacity_mwh}};
  return Json::object();
}

Party party_from(const Json& offer, const Asset& asset, const Case& day) {
  Party party = blank_party(asset, day);
  std::visit([&](auto& own) { fill(own, offer, offer_keys(asset.kind), day); }, party);
  return party;
}

Json standing_offer_for(const Json& standing, const Case& day) {
  constexpr std::string_view kLabel = "YYYY-MM-DDTHH:MM";
  Json offer = standing;
  for (Json& value : offer) {
    if (!value.is_array()) continue;
    Json values = Json::array();
    for (const std::string& label : day.periods) {
      const auto time = parse_time_of_day(label.substr(kLabel.find('H'), std::string_view("HH:MM").size())).value();
      values.push_back(value.at(static_cast<std::size_t>(static_cast<double>(time.count()) / day.step_minutes)));
    }
    value = values;
  }
  return offer;
}

}  // namespace feedermarket::service
