#include "service/market/gate.hpp"

#include "service/base/refusal.hpp"

namespace feedermarket::service {
namespace {

constexpr Sql kPassedGates = "SELECT date, gate FROM days WHERE state = 'open' AND gate <= ? ORDER BY gate";

void fix_entries(Connection& db, const std::string& date, Instant gate) {
  for (const Row& owner : db.rows("SELECT asset, user FROM owners")) {
    const std::optional<std::int64_t> offer = offer_in_force(db, date, owner.text(0), owner.integer(1), gate);
    db.run("INSERT INTO entries VALUES (?, ?, ?, NULLIF(?, 0))",
           {date, owner.text(0), owner.integer(1), offer.value_or(0)});
  }
}

}  // namespace

std::optional<StoredDay> find_day(Connection& db, const std::string& date, Instant time) {
  const auto row =
      db.row("SELECT case_id, gate, state, revision, reason, periods, terms, tries FROM days WHERE date = ?", {date});
  if (!row) return std::nullopt;
  StoredDay day{.date = date,
                .case_id = row->integer(0),
                .gate = instant_from(row->integer(1)),
                .state = row->text(2),
                .revision = row->integer(3),
                .reason = row->text(4),
                .periods = row->text(5),
                .terms = row->text(6),
                .tries = row->integer(7)};
  if (day.state == kOpen && time >= day.gate) day.state = kClosed;
  return day;
}

StoredDay require_day(Connection& db, const std::string& date, Instant time) {
  std::optional<StoredDay> day = find_day(db, date, time);
  if (!day) throw Refusal(Refused::not_found, "the operator has not opened " + date);
  return std::move(*day);
}

StoredDay require_published_day(Connection& db, const std::string& date) {
  StoredDay day = require_day(db, date, now());
  if (day.state != kPublished)
    throw Refusal(Refused::wrong_state, date + " is not published: its state is " + day.state);
  return day;
}

std::optional<std::int64_t> offer_in_force(Connection& db, const std::string& date, const std::string& asset,
                                           std::int64_t user, Instant gate) {
  for (const std::string& day : {date, std::string(kStanding)}) {
    const auto last = db.row(
        "SELECT number, receipt IS NOT NULL FROM offers WHERE day = ? AND asset = ? AND user = ? AND received < ? "
        "ORDER BY number DESC LIMIT 1",
        {day, asset, user, stored(gate)});
    if (last) return last->integer(1) != 0 ? std::optional(last->integer(0)) : std::nullopt;
  }
  return std::nullopt;
}

bool has_passed_gate(Connection& db, Instant time) { return db.row(kPassedGates, {stored(time)}).has_value(); }

void close_passed_gates(const Change& change) {
  for (const Row& day : change.db.rows(kPassedGates, {stored(change.time)})) {
    fix_entries(change.db, day.text(0), instant_from(day.integer(1)));
    change.db.run("UPDATE days SET state = 'closed' WHERE date = ?", {day.text(0)});
    change.record({.who = kServiceName, .action = "closed the gate", .day = day.text(0)});
  }
}

}  // namespace feedermarket::service
