#include "service/market/offers.hpp"

#include "service/base/refusal.hpp"
#include "service/market/gate.hpp"
#include "service/market/offer_format.hpp"
#include "service/market/receipts.hpp"
#include "service/market/users.hpp"

namespace feedermarket::service {
namespace {

constexpr double kMinutesInADay = 24 * 60;

void require_open(const Call& call, Connection& db, Instant time) {
  require_owner(db, call.caller, call.asset);
  if (call.date == kStanding) return;
  const StoredDay day = require_day(db, call.date, time);
  if (day.state == kOpen) return;
  throw Refusal(Refused::wrong_state, "the gate for " + call.date + " closed at " + call.market.time_text(day.gate));
}

// A standing offer is checked against some day of 24 hours that the case covers, and again for each day that uses it.
std::shared_ptr<const BlankDay> ordinary_day(Market& market) {
  std::vector<std::string> dates{date_text(market.today() + std::chrono::days(1)), date_text(market.today())};
  market.read([&](Connection& db) {
    for (const Row& row : db.rows("SELECT date FROM days ORDER BY date DESC LIMIT 2")) dates.push_back(row.text(0));
  });
  for (const std::string& date : dates) {
    try {
      auto blank = market.rulebook().day(date);
      const Case& day = blank->market_case;
      if (static_cast<double>(day.periods.size()) * day.step_minutes == kMinutesInADay) return blank;
    } catch (const InputError&) {
      continue;
    }
  }
  throw Refusal(Refused::wrong_state, "there is no day yet to check a standing offer against; try once one is open");
}

// For a moment after its gate, a day is closed but its entries are not written yet.
bool has_entries(Connection& db, const std::string& date) {
  return db.row("SELECT 1 FROM days WHERE date = ? AND state != 'open'", {date}).has_value();
}

// After the gate that is the day's entry, which a later change of hands or of the standing offer does not touch.
std::int64_t require_own_offer(const Call& call, Connection& db) {
  std::optional<std::int64_t> number;
  const auto entry = db.row("SELECT offer FROM entries WHERE day = ? AND asset = ? AND user = ?",
                            {call.date, call.asset, call.caller.id});
  if (entry) {
    if (!entry->is_null(0)) number = entry->integer(0);
  } else {
    require_owner(db, call.caller, call.asset);
    const Instant gate = call.date == kStanding ? Instant::max() : require_day(db, call.date, now()).gate;
    if (!has_entries(db, call.date)) number = offer_in_force(db, call.date, call.asset, call.caller.id, gate);
  }
  if (!number) throw Refusal(Refused::not_found, call.asset + " has no offer in force (" + call.date + ")");
  return *number;
}

}  // namespace

OfferedDay offered_day(const Call& call) {
  OfferedDay offered{.rulebook = &call.market.rulebook()};
  call.market.read([&](Connection& db) {
    require_open(call, db, now());
    if (call.date != kStanding) offered.rulebook = &call.market.rulebook(db, require_day(db, call.date, now()).case_id);
  });
  offered.asset = offered.rulebook->find_asset(call.asset);
  if (offered.asset == nullptr)
    throw Refusal(Refused::wrong_state, call.asset + " was not in the case yet when " + call.date + " was opened");
  offered.blank = call.date == kStanding ? ordinary_day(call.market) : offered.rulebook->day(call.date);
  return offered;
}

Json submit_offer(const Call& call) {
  const OfferedDay offered = offered_day(call);
  const Json offer = parse_object(call.body);
  party_from(offer, *offered.asset, offered.blank->market_case);
  const std::string text = canonical_text(offer);
  Json receipt;
  call.market.change([&](const Change& change) {
    require_open(call, change.db, change.time);
    receipt = make_receipt(call, text, change.time);
    change.db.run("INSERT INTO offers (day, asset, user, received, receipt, body) VALUES (?, ?, ?, ?, ?, ?)",
                  {call.date, call.asset, call.caller.id, stored(change.time), text_of(receipt), text});
    change.record({call.caller.name, "made an offer", call.date, call.asset, receipt["sha256"]});
  });
  receipt["offer"] = Json::parse(text);
  return receipt;
}

Json show_offer(const Call& call) {
  Row row;
  call.market.read([&](Connection& db) {
    row = db.row("SELECT receipt, body FROM offers WHERE number = ?", {require_own_offer(call, db)}).value();
  });
  Json receipt = Json::parse(row.text(0));
  receipt["offer"] = Json::parse(row.text(1));
  return receipt;
}

Json withdraw_offer(const Call& call) {
  Instant withdrawn;
  call.market.change([&](const Change& change) {
    require_open(call, change.db, change.time);
    require_own_offer(call, change.db);
    change.db.run("INSERT INTO offers (day, asset, user, received) VALUES (?, ?, ?, ?)",
                  {call.date, call.asset, call.caller.id, stored(change.time)});
    change.record({call.caller.name, "withdrew an offer", call.date, call.asset});
    withdrawn = change.time;
  });
  return {{"day", call.date}, {"asset", call.asset}, {"withdrawn", call.market.time_text(withdrawn)}};
}

Json list_submissions(const Call& call) {
  Json assets = Json::array();
  call.market.read([&](Connection& db) {
    const StoredDay day = require_day(db, call.date, now());
    const bool is_fixed = has_entries(db, call.date);
    const std::vector<Row> holders =
        is_fixed ? db.rows(
                       "SELECT asset, id, name, IFNULL(offer, 0) FROM entries JOIN users ON id = user WHERE day = ? "
                       "ORDER BY asset",
                       {call.date})
                 : db.rows("SELECT asset, id, name FROM owners JOIN users ON id = user ORDER BY asset");
    for (const Row& holder : holders) {
      const std::int64_t number =
          is_fixed ? holder.integer(3)
                   : offer_in_force(db, call.date, holder.text(0), holder.integer(1), day.gate).value_or(0);
      Json entry{{"name", holder.text(0)}, {"participant", holder.text(2)}, {"offer", "none"}};
      if (const auto offer = db.row("SELECT day, received FROM offers WHERE number = ?", {number})) {
        entry["offer"] = offer->text(0) == kStanding ? "standing" : "submitted";
        entry["received"] = call.market.time_text(instant_from(offer->integer(1)));
      }
      const auto meter =
          db.row("SELECT MAX(revision) FROM meters WHERE day = ? AND asset = ?", {call.date, holder.text(0)});
      entry["meter_revision"] = meter->is_null(0) ? 0 : meter->integer(0);
      assets.push_back(entry);
    }
  });
  return {{"assets", assets}};
}

}  // namespace feedermarket::service
