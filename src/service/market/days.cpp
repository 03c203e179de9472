#include "service/market/days.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include "feedermarket/clear.hpp"
#include "service/base/refusal.hpp"
#include "service/market/gate.hpp"

namespace feedermarket::service {
namespace {

using std::chrono::local_days;

constexpr std::int64_t kDaysListed = 60;
constexpr std::int64_t kEventsListed = 200;
constexpr int kMostDaysBefore = 30;
// Two, so that a day is open even if the service is down from one gate to the next.
constexpr int kScheduledDaysOpen = 2;
constexpr double kLargestPrice = 1e7;
constexpr double kLargestLoadScale = 1e3;
constexpr const char* kScheduleSetting = "schedule";

Json schedule_in(Connection& db) { return Json::parse(setting(db, kScheduleSetting).value_or("null")); }

Instant scheduled_gate(const Market& market, const Json& schedule, local_days date) {
  const local_days gate_date = date - std::chrono::days(schedule["days_before"].get<int>());
  return market.rulebook().setup.first_instant(gate_date +
                                               *parse_time_of_day(schedule["gate_time"].get<std::string>()));
}

void open_day(const Market& market, const Change& change, const std::string& date, Instant gate,
              const std::string& who) {
  const Rulebook& rulebook = market.rulebook();
  change.db.run("INSERT INTO days (date, case_id, gate, state, periods, terms) VALUES (?, ?, ?, 'open', ?, '{}')",
                {date, rulebook.id, stored(gate), text_of(rulebook.day(date)->market_case.periods)});
  change.record({.who = who, .action = "opened a day", .day = date, .detail = "gate " + market.time_text(gate)});
}

std::optional<Instant> read_gate(const Json& body, Faults& faults) {
  if (!body.contains("gate")) return std::nullopt;
  const std::optional<Instant> gate = body["gate"].is_string() ? parse_instant(body["gate"]) : std::nullopt;
  if (!gate)
    faults.push_back(
        {.key = "gate", .message = "gate is no time with an offset; give one such as 2025-06-17T12:00:00+02:00"});
  return gate;
}

void check_terms(const Json& body, std::size_t periods, Faults& faults) {
  for (const auto& [key, largest] : {std::pair("price", kLargestPrice), std::pair("load_scale", kLargestLoadScale)}) {
    if (!body.contains(key)) continue;
    if (const auto values = read_series(body[key], key, periods, faults)) check_size(*values, key, largest, faults);
  }
  for (const std::string key : {"uplift_max", "lost_load_price"}) {
    const std::optional<double> value = body.contains(key) ? read_number(body[key], key, faults) : std::nullopt;
    if (value && *value < 0) faults.push_back({.key = key, .message = key + " is negative; give an amount above 0"});
  }
}

void move_gate(const Call& call, const Change& change, const StoredDay& day, Instant gate) {
  const std::string told = "the gate for " + day.date + " is " + call.market.time_text(day.gate);
  if (day.state != kOpen) throw Refusal(Refused::wrong_state, told + ", and has passed, so it cannot be moved");
  if (gate < day.gate) throw Refusal(Refused::wrong_state, told + "; it can be put back, but not brought forward");
  change.db.run("UPDATE days SET gate = ? WHERE date = ?", {stored(gate), day.date});
  change.record(
      {.who = call.caller.name, .action = "put the gate back", .day = day.date, .detail = call.market.time_text(gate)});
}

// A failed day is closed again, and so is cleared again.
void change_terms(const Call& call, const Change& change, const StoredDay& day, const Json& given) {
  if (day.state != kFailed && (given.contains("uplift_max") || given.contains("lost_load_price"))) {
    throw Refusal(
        Refused::wrong_state,
        "uplift_max and lost_load_price can be set only to mend a failed day; give them in the case's [market]");
  }
  Json terms = Json::parse(day.terms);
  terms.update(given);
  change.db.run(
      "UPDATE days SET terms = ?, revision = revision + 1, reason = '', tries = 0, "
      "state = IIF(state = 'failed', 'closed', state) WHERE date = ?",
      {text_of(terms), day.date});
  change.record({.who = call.caller.name, .action = "set terms", .day = day.date, .detail = text_of(given)});
}

Instant first_gate(const Call& call, Connection& db, std::optional<Instant> given) {
  if (given) return *given;
  const Json schedule = schedule_in(db);
  if (schedule.is_null()) refuse_value("gate", "gate is missing; a day needs one when it is first opened");
  return scheduled_gate(call.market, schedule, *parse_date(call.date));
}

Json finite_or_null(double value) { return std::isfinite(value) ? Json(value) : Json(); }

}  // namespace

Json show_market(const Call& call) {
  const MarketSetup& setup = call.market.rulebook().setup;
  const Case& outline = setup.outline();
  Json schedule;
  call.market.read([&](Connection& db) { schedule = schedule_in(db); });
  return {{"name", outline.name},
          {"currency", outline.currency},
          {"timezone", setup.timezone()},
          {"step_minutes", outline.step_minutes},
          {"bid_floor", finite_or_null(outline.market.bid_floor)},
          {"bid_cap", finite_or_null(outline.market.bid_cap)},
          {"schedule", schedule},
          {"public_key", call.market.public_key()},
          {"demo", call.market.is_demo()},
          {"version", version()},
          {"now", call.market.time_text(now())}};
}

Json list_days(const Call& call) {
  const std::string before = call.option("before");
  if (!before.empty() && !parse_date(before)) refuse_value("before", "before is no date; give it as YYYY-MM-DD");
  Json days = Json::array();
  call.market.read([&](Connection& db) {
    const Instant time = now();
    for (const Row& row : db.rows("SELECT date FROM days WHERE date < ? ORDER BY date DESC LIMIT ?",
                                  {before.empty() ? "9999" : before, kDaysListed + 1})) {
      const StoredDay day = require_day(db, row.text(0), time);
      days.push_back({{"date", day.date}, {"state", day.state}, {"gate", call.market.time_text(day.gate)}});
    }
  });
  const bool has_more = std::ssize(days) > kDaysListed;
  if (has_more) days.erase(kDaysListed);
  return {{"days", days}, {"more", has_more}};
}

Json show_day(const Call& call) {
  Json shown = Json::object();
  StoredDay day;
  call.market.read([&](Connection& db) {
    day = require_day(db, call.date, now());
    if (const auto row = db.row("SELECT summary FROM publications WHERE day = ?", {call.date}))
      shown = Json::parse(row->text(0));
  });
  const bool is_operator = call.caller.role == Role::market_operator;
  const Json terms = Json::parse(day.terms);
  shown["date"] = day.date;
  shown["state"] = day.state;
  shown["gate"] = call.market.time_text(day.gate);
  shown["periods"] = Json::parse(day.periods);
  if (day.state == kClosed) shown["waiting_for"] = terms.contains("price") ? "clearing" : "price";
  if (day.state == kFailed)
    shown["reason"] = is_operator ? day.reason : "it could not be cleared; the operator can see why";
  if (is_operator) shown["terms"] = terms;
  return shown;
}

Json set_day(const Call& call) {
  Json body = parse_object(call.body);
  call.market.change([&](const Change& change) {
    std::optional<StoredDay> day = find_day(change.db, call.date, change.time);
    if (day && day->state == kPublished)
      throw Refusal(Refused::wrong_state, call.date + " is published, and never changes");
    const Rulebook& rulebook = day ? call.market.rulebook(change.db, day->case_id) : call.market.rulebook();
    Faults faults;
    check_keys(body, {"gate", "price", "load_scale", "uplift_max", "lost_load_price"}, faults);
    const std::optional<Instant> gate = read_gate(body, faults);
    check_terms(body, rulebook.day(call.date)->market_case.periods.size(), faults);
    refuse_if_any(faults);
    if (!day) {
      open_day(call.market, change, call.date, first_gate(call, change.db, gate), call.caller.name);
      day = require_day(change.db, call.date, change.time);
    }
    if (gate && *gate != day->gate) move_gate(call, change, *day, *gate);
    body.erase("gate");
    if (!body.empty() || day->state == kFailed) change_terms(call, change, *day, body);
    close_passed_gates(change);
  });
  return show_day(call);
}

Json close_gate_now(const Call& call) {
  if (!call.market.is_demo()) throw Refusal(Refused::wrong_state, "only a demo can close a gate early");
  call.market.change([&](const Change& change) {
    if (require_day(change.db, call.date, change.time).state != kOpen)
      throw Refusal(Refused::wrong_state, "the gate for " + call.date + " has closed already");
    change.db.run("UPDATE days SET gate = ? WHERE date = ?", {stored(change.time), call.date});
    change.record({.who = call.caller.name, .action = "brought the demo's gate forward", .day = call.date});
    close_passed_gates(change);
  });
  return show_day(call);
}

Json set_schedule(const Call& call) {
  const Json body = parse_object(call.body);
  Json schedule{{"gate_time", body.value("gate_time", Json())}, {"days_before", body.value("days_before", Json(1))}};
  const Json& time = schedule["gate_time"];
  const Json& days = schedule["days_before"];
  Faults faults;
  check_keys(body, {"gate_time", "days_before"}, faults);
  if (!time.is_string() || !parse_time_of_day(time.get<std::string>()))
    faults.push_back({.key = "gate_time", .message = "gate_time is no time of day; give one such as 12:00"});
  if (!days.is_number_integer() || days < 1 || days > kMostDaysBefore) {
    faults.push_back({.key = "days_before",
                      .message = "days_before must be a whole number from 1 to " + std::to_string(kMostDaysBefore)});
  }
  refuse_if_any(faults);
  // A case whose series have run out is refused now, while the operator is there to read why.
  static_cast<void>(call.market.rulebook().day(date_text(call.market.today() + std::chrono::days(days.get<int>()))));
  call.market.change([&](const Change& change) {
    set_setting(change.db, kScheduleSetting, text_of(schedule));
    change.record({.who = call.caller.name, .action = "set the schedule", .detail = text_of(schedule)});
  });
  open_scheduled_days(call.market);
  return show_market(call);
}

Json end_schedule(const Call& call) {
  call.market.change([&](const Change& change) {
    set_setting(change.db, kScheduleSetting, "null");
    change.record({.who = call.caller.name, .action = "ended the schedule"});
  });
  return show_market(call);
}

void open_scheduled_days(Market& market) {
  std::map<std::string, Instant> gates;
  market.read([&](Connection& db) {
    const Json schedule = schedule_in(db);
    if (schedule.is_null()) return;
    local_days date = market.today() + std::chrono::days(schedule["days_before"].get<int>());
    if (scheduled_gate(market, schedule, date) <= now()) ++date;
    for (int k = 0; k < kScheduledDaysOpen; ++k, ++date) {
      if (!find_day(db, date_text(date), now())) gates[date_text(date)] = scheduled_gate(market, schedule, date);
    }
  });
  for (const auto& [date, gate] : gates) {
    market.change([&](const Change& change) {
      if (!find_day(change.db, date, change.time)) open_day(market, change, date, gate, kServiceName);
    });
  }
}

Json show_record(const Call& call) {
  const std::string text = call.option("before");
  std::int64_t before = std::numeric_limits<std::int64_t>::max();
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), before);
  if (!text.empty() && (parsed.ec != std::errc{} || parsed.ptr != text.data() + text.size()))
    refuse_value("before", "before is no whole number; give the id of an event");
  Json events = Json::array();
  call.market.read([&](Connection& db) {
    for (const Row& row :
         db.rows("SELECT id, time, who, action, day, subject, detail FROM record WHERE id < ? ORDER BY id DESC LIMIT ?",
                 {before, kEventsListed})) {
      events.push_back({{"id", row.integer(0)},
                        {"time", call.market.time_text(instant_from(row.integer(1)))},
                        {"who", row.text(2)},
                        {"action", row.text(3)},
                        {"day", row.text(4)},
                        {"subject", row.text(5)},
                        {"detail", row.text(6)}});
    }
  });
  return {{"events", events}};
}

}  // namespace feedermarket::service
