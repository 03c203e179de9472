#include "service/demo.hpp"

#include <algorithm>

#include "feedermarket/read.hpp"
#include "service/market/days.hpp"
#include "service/market/gate.hpp"
#include "service/market/offers.hpp"
#include "service/market/users.hpp"

namespace feedermarket::service {
namespace {

using std::chrono::days;

constexpr const char* kExample = "storage";
constexpr std::chrono::hours kTimeToGate{6};
// The wholesale price of each past day, as a multiple of the example's, from the earliest on.
constexpr std::array kPastPriceLevels{1.15, 0.9, 1.05};
constexpr double kTownPeakMw = 0.42;
constexpr double kTownMvarPerMw = 0.45;
// Its offer for the open day is left for the newcomer to make.
constexpr const char* kNewcomersAsset = "Wind";

struct DemoParticipant {
  std::string name;
  std::map<std::string, Json> offers;  // By asset.
};

Series times(Series values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

Json compact(const Series& values) { return values.size() == 1 ? Json(values.front()) : Json(values); }

template <typename Kind>
const Kind& named(const std::vector<Kind>& parties, std::string_view name) {
  return parties.at(std::ranges::find(parties, name, &Kind::name) - parties.begin());
}

std::vector<DemoParticipant> participants_of(const Case& example) {
  const auto retailer = [&](const std::string& name) {
    const Retailer& own = named(example.retailers, name);
    return std::pair(name, Json{{"availability", compact(own.availability)},
                                {"bid_min", compact(own.bid_min)},
                                {"bid_max", compact(own.bid_max)},
                                {"min_revenue", own.min_revenue}});
  };
  const FlexibleLoad& depot = named(example.flexible_loads, "Depot");
  const Json battery{{"cycle_cost", named(example.storage, "Battery").cycle_cost}};
  const Json heat_pumps{{"use_mw", compact(named(example.storage, "Heat pumps").use_mw)}};
  const Json vans{{"max_mw", compact(depot.max_mw)}, {"energy_mwh", depot.energy_mwh.value()}};
  const Json town{{"p_mw", times(example.load_scale, kTownPeakMw)},
                  {"q_mvar", times(example.load_scale, kTownPeakMw * kTownMvarPerMw)}};
  return {{"Ridge Wind", {retailer(kNewcomersAsset)}},
          {"Solar Cooperative", {retailer("Solar")}},
          {"Valley Flexibility", {{"Battery", battery}, {"Heat pumps", heat_pumps}, {"Depot", vans}}},
          {"Town Supply", {{"bus-24", town}}}};
}

// It acts through the routes' own functions, so that it can do nothing that a user could not.
class Demo {
 public:
  explicit Demo(Market& market) : market_(market) {}

  /// Returns the participant's new token.
  std::string enrol(const DemoParticipant& participant) {
    bool is_known = false;
    market_.read([&](Connection& db) {
      is_known = db.row("SELECT 1 FROM users WHERE name = ?", {participant.name}).has_value();
    });
    if (is_known) return replace_token({.market = market_, .caller = operator_, .name = participant.name})["token"];
    Json assets = Json::array();
    for (const auto& [asset, offer] : participant.offers) assets.push_back(asset);
    const Json body{{"name", participant.name}, {"assets", assets}};
    return add_participant({.market = market_, .caller = operator_, .body = text_of(body)})["token"];
  }

  void add_past_days() {
    if (has("SELECT 1 FROM days LIMIT 1")) return;
    auto date = market_.today() - days(kPastPriceLevels.size() - 1);
    for (const double level : kPastPriceLevels) {
      open(date_text(date), level, "");
      close_gate_now({.market = market_, .caller = operator_, .date = date_text(date)});
      ++date;
    }
  }

  void open_next_day() {
    if (has("SELECT 1 FROM days WHERE state = 'open' LIMIT 1")) return;
    auto date = market_.today() + days(1);
    market_.read([&](Connection& db) {
      while (find_day(db, date_text(date), now())) ++date;
    });
    open(date_text(date), 1, kNewcomersAsset);
  }

  const Case example = example_case(kExample);
  const std::vector<DemoParticipant> participants = participants_of(example);

 private:
  bool has(Sql query) {
    bool found = false;
    market_.read([&](Connection& db) { found = db.row(query).has_value(); });
    return found;
  }

  void open(const std::string& date, double price_level, const std::string& asset_left_out) {
    const Json terms{{"gate", market_.time_text(std::chrono::floor<std::chrono::hours>(now()) + kTimeToGate)},
                     {"price", times(example.substation.price, price_level)},
                     {"load_scale", example.load_scale}};
    set_day({.market = market_, .caller = operator_, .date = date, .body = text_of(terms)});
    for (const DemoParticipant& participant : participants) {
      for (const auto& [asset, offer] : participant.offers) {
        Call call{.market = market_, .date = date, .asset = asset, .body = text_of(offer)};
        bool holds_it = false;  // A user of the demo may have moved it.
        market_.read([&](Connection& db) {
          call.caller = require_participant(db, participant.name);
          holds_it = db.row("SELECT 1 FROM owners WHERE asset = ? AND user = ?", {asset, call.caller.id}).has_value();
        });
        if (holds_it && asset != asset_left_out) submit_offer(call);
      }
    }
  }

  Market& market_;
  Caller operator_{Role::market_operator, kOperatorId, kOperatorName};
};

std::string link_line(const std::string& who, const std::string& url, const std::string& token) {
  constexpr std::size_t kNameWidth = 20;
  return "  " + who + std::string(kNameWidth - who.size(), ' ') + url + "/#/sign-in/" + token + "\n";
}

}  // namespace

CaseFiles demo_case() {
  CaseFiles files = example_case_files(kExample);
  files.overrides = {
      "name=Demo market",    "load.scale=1",           "flexible_load.Depot.max_mw=0.6", "market.bid_floor=-500",
      "market.bid_cap=2000", "market.uplift_max=1000", "market.imbalance_surcharge=10",  "market.network_tariff=5"};
  return files;
}

std::string prepare_demo(Market& market, const std::string& url, const std::string& operator_token) {
  Demo demo(market);
  std::string links =
      "Sign in with one of these links. Start as Ridge Wind, which has no offer for the open day yet.\n";
  for (const DemoParticipant& participant : demo.participants)
    links += link_line(participant.name, url, demo.enrol(participant));
  demo.add_past_days();
  demo.open_next_day();
  return links + link_line("The operator", url, operator_token);
}

}  // namespace feedermarket::service
