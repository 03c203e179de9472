#include "service/market/clearing.hpp"

#include <new>

#include "feedermarket/verify.hpp"
#include "service/base/json.hpp"
#include "service/base/refusal.hpp"
#include "service/limits.hpp"
#include "service/market/gate.hpp"
#include "service/market/offer_format.hpp"
#include "service/market/publication.hpp"
#include "service/market/result_files.hpp"

namespace feedermarket::service {
namespace {

// Takes the parties into a case in the order of its assets, as a case file of this day would list them.
struct PartyAdder {
  Case& day;
  const std::string& owner;

  template <typename Kind>
  void add(Kind party, std::vector<Kind>& parties) const {
    party.owner = owner;
    parties.push_back(std::move(party));
  }
  void operator()(Retailer& party) const { add(std::move(party), day.retailers); }
  void operator()(Storage& party) const { add(std::move(party), day.storage); }
  void operator()(FlexibleLoad& party) const { add(std::move(party), day.flexible_loads); }
  void operator()(Load& load) const {
    std::erase_if(day.loads, [&](const Load& other) { return other.bus == load.bus; });
    day.loads.push_back(std::move(load));
  }
};

void apply_terms(const Json& terms, Case& day) {
  const auto series = [&](const char* key) {
    return terms[key].is_array() ? terms[key].get<Series>() : Series{terms[key].get<double>()};
  };
  day.substation.price = series("price");
  if (terms.contains("load_scale")) day.load_scale = series("load_scale");
  if (terms.contains("uplift_max")) day.market.uplift_max = terms["uplift_max"].get<double>();
  if (terms.contains("lost_load_price")) day.market.lost_load_price = terms["lost_load_price"].get<double>();
  if (day.load_scale.empty()) throw InputError("the case's [load] scale does not cover this day; give load_scale");
}

// A standing offer was checked against another day, and may not fit this one. Then it alone is left out.
void take_offer(const Row& row, const Case& blank, Entry& entry, Case& day) {
  Json offer = Json::parse(row.text(2));
  if (row.text(0) == kStanding) offer = standing_offer_for(offer, blank);
  try {
    Party party = party_from(offer, *entry.asset, blank);
    std::visit(PartyAdder{day, entry.participant}, party);
    entry.receipt_sha256 = Json::parse(row.text(1))["sha256"];
  } catch (const Refusal& refusal) {
    entry.why_not_used = refusal.what();
  }
}

Auction gather(Market& market, Connection& db, const std::string& date) {
  Auction auction{.day = require_day(db, date, now())};
  const Rulebook& rulebook = market.rulebook(db, auction.day.case_id);
  auction.blank = rulebook.day(date);
  auction.market_case = auction.blank->market_case;
  auction.market_case.retailers.clear();
  auction.market_case.storage.clear();
  auction.market_case.flexible_loads.clear();
  for (const Asset& asset : rulebook.setup.assets()) {
    const auto held =
        db.row("SELECT user, name, IFNULL(offer, 0) FROM entries JOIN users ON id = user WHERE day = ? AND asset = ?",
               {date, asset.name});
    if (!held) continue;
    Entry& entry = auction.entries.emplace_back(Entry{&asset, held->integer(0), held->text(1)});
    if (const auto offer = db.row("SELECT day, receipt, body FROM offers WHERE number = ?", {held->integer(2)}))
      take_offer(*offer, auction.blank->market_case, entry, auction.market_case);
  }
  return auction;
}

void audit(const Case& day, const Result& result, const Settings& settings, const std::stop_token& stop) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(settings.time_limit_seconds);
  bool is_late = false;
  const auto go_on = [&](const Progress&) {
    is_late = std::chrono::steady_clock::now() >= deadline;
    return !is_late && !stop.stop_requested();
  };
  AuditReport report;
  try {
    report = audit_result(day, result, {.threads = settings.threads, .on_progress = go_on});
  } catch (const SolveError&) {
    if (!is_late) throw;
  }
  if (is_late) {
    throw SolveError(
        "its audit did not end within the time limit; start the service with a longer --time-limit, then save the "
        "day's terms again");
  }
  if (!report.faults.empty()) throw SolveError("the result failed its audit:\n" + summary(report));
}

void set_tries(Market& market, const StoredDay& day, std::int64_t tries) {
  market.change([&](const Change& change) {
    change.db.run("UPDATE days SET tries = ? WHERE date = ? AND revision = ? AND state = 'closed'",
                  {tries, day.date, day.revision});
  });
}

std::string reason_for_giving_up() {
  return "the service ended " + std::to_string(kMostClearingTries) +
         " times while it was clearing this day, perhaps for lack of memory; find the cause, then save the day's terms "
         "again";
}

void fail(Market& market, const StoredDay& day, const std::string& reason, const Log& log) {
  bool is_current = false;
  market.change([&](const Change& change) {
    is_current =
        change.db.run(
            "UPDATE days SET state = 'failed', reason = ? WHERE date = ? AND revision = ? AND state = 'closed'",
            {reason, day.date, day.revision}) > 0;
    if (is_current)
      change.record({.who = kServiceName, .action = "could not clear", .day = day.date, .detail = reason});
  });
  // The reason may quote an offer, so it stays out of the log.
  if (is_current) log("warning", day.date + " failed; the operator's page for that day says why");
}

}  // namespace

std::vector<std::string> days_to_clear(Market& market) {
  std::vector<std::string> dates;
  market.read([&](Connection& db) {
    for (const Row& row :
         db.rows("SELECT date FROM days WHERE state = 'closed' AND terms ->> 'price' IS NOT NULL ORDER BY gate"))
      dates.push_back(row.text(0));
  });
  return dates;
}

void clear_day(Market& market, const std::string& date, const Settings& settings, const Log& log,
               const std::stop_token& stop, const Clear& clear_case) {
  StoredDay day;
  market.read([&](Connection& db) { day = require_day(db, date, now()); });
  if (day.state != kClosed) return;
  if (day.tries >= kMostClearingTries) return fail(market, day, reason_for_giving_up(), log);
  // Written first, since a clearing that ends the process can write nothing afterwards.
  set_tries(market, day, day.tries + 1);
  try {
    Auction auction;
    market.read([&](Connection& db) { auction = gather(market, db, date); });
    day = auction.day;
    apply_terms(Json::parse(day.terms), auction.market_case);
    const Result result =
        clear_case(auction.market_case, {.time_limit_seconds = settings.time_limit_seconds,
                                         .threads = settings.threads,
                                         .on_progress = [&](const Progress&) { return !stop.stop_requested(); }});
    // A search that was cut short is not what `clear` would publish.
    if (stop.stop_requested()) return set_tries(market, day, 0);
    audit(auction.market_case, result, settings, stop);
    write_result_files(result, market.results_of(date));
    if (publish(market, auction, result)) log("note", date + " is published");
  } catch (const WriteError&) {
    set_tries(market, day, 0);
    throw;
  } catch (const std::bad_alloc&) {
    fail(market, day, "the server ran out of memory; give it more, then save the day's terms again", log);
  } catch (const std::exception& error) {
    stop.stop_requested() ? set_tries(market, day, 0) : fail(market, day, error.what(), log);
  }
}

}  // namespace feedermarket::service
