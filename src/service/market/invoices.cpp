#include "service/market/invoices.hpp"

#include <cmath>
#include <cstdlib>

#include "service/base/money.hpp"
#include "service/base/refusal.hpp"
#include "service/market/gate.hpp"
#include "service/market/users.hpp"

namespace feedermarket::service {
namespace {

// No feeder carries this much, so a larger reading is in another unit.
constexpr double kLargestReadingMw = 1e4;
constexpr const char* kNoReading = "No meter reading, so the schedule stands";

// Without the last digits of binary arithmetic, and never -0.
double plain_mwh(double mwh) { return std::round(mwh * 1e6) / 1e6 + 0.0; }

struct Reading {
  std::int64_t revision = 0;
  Series p_mw;
};

std::optional<Reading> last_reading(Connection& db, const std::string& date, const std::string& asset) {
  const auto row = db.row(
      "SELECT revision, p_mw FROM meters WHERE day = ? AND asset = ? ORDER BY revision DESC LIMIT 1", {date, asset});
  return row ? std::optional(Reading{row->integer(0), Json::parse(row->text(1))}) : std::nullopt;
}

// `readings` has a series for each asset. A fault's key is `key`, or else the asset's name.
Json store_readings(const Call& call, const Json& readings, const std::string& key) {
  Json revisions = Json::object();
  call.market.change([&](const Change& change) {
    const std::size_t periods = Json::parse(require_published_day(change.db, call.date).periods).size();
    Faults faults;
    for (const auto& [asset, value] : readings.items()) {
      if (!change.db.row("SELECT 1 FROM statements WHERE day = ? AND asset = ?", {call.date, asset}))
        throw Refusal(Refused::not_found, "no participant held an asset " + asset + " on " + call.date);
      const std::optional<Series> p_mw = read_series(value, key.empty() ? asset : key, periods, faults);
      if (!p_mw) continue;
      check_size(*p_mw, key.empty() ? asset : key, kLargestReadingMw, faults);
      const std::int64_t revision = last_reading(change.db, call.date, asset).value_or(Reading()).revision + 1;
      change.db.run("INSERT INTO meters VALUES (?, ?, ?, ?)",
                    {call.date, asset, revision, text_of(spread(*p_mw, periods))});
      change.record(
          {call.caller.name, "gave a meter reading", call.date, asset, "revision " + std::to_string(revision)});
      revisions[asset] = revision;
    }
    refuse_if_any(faults);
  });
  return revisions;
}

struct Line {
  const char* kind;
  double energy_mwh = 0;  // Supplied, so negative where it was taken.
  double amount = 0;      // Received, and not yet rounded.
  std::string note;
};

std::vector<Line> lines_for(const Json& statement, const Json& rules, const std::optional<Reading>& reading) {
  const double hours = rules["period_hours"];
  const double surcharge = rules["imbalance_surcharge"];
  const Series tariff = rules["network_tariff"];
  const Series dlmp = statement["dlmp"];
  const Series scheduled_mw = statement["p_mw"];
  const Series& metered_mw = reading ? reading->p_mw : scheduled_mw;
  const double mwh_supplied_per_mw = statement["direction"] == "takes" ? -hours : hours;
  const std::string basis = reading ? "Meter reading, revision " + std::to_string(reading->revision) : kNoReading;
  Line energy{.kind = "energy", .amount = statement["energy_amount"]};
  Line imbalance{.kind = "imbalance", .note = basis};
  Line network{.kind = "network_tariff", .note = basis};
  for (std::size_t t = 0; t < dlmp.size(); ++t) {
    const double scheduled_mwh = mwh_supplied_per_mw * scheduled_mw[t];
    const double metered_mwh = mwh_supplied_per_mw * metered_mw[t];
    const double extra_mwh = metered_mwh - scheduled_mwh;
    const double taken_mwh = std::max(-metered_mwh, 0.0);
    energy.energy_mwh += scheduled_mwh;
    imbalance.energy_mwh += extra_mwh;
    imbalance.amount += extra_mwh * dlmp[t] - surcharge * std::abs(extra_mwh);
    network.energy_mwh -= taken_mwh;
    network.amount -= tariff[t] * taken_mwh;
  }
  std::vector<Line> lines{energy};
  if (statement["uplift"] != 0) lines.push_back({.kind = "uplift", .amount = statement["uplift"]});
  lines.push_back(imbalance);
  if (network.amount != 0) lines.push_back(network);
  return lines;
}

// A spreadsheet would run a cell that starts like a formula.
std::string csv_text(const std::string& text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string csv_money(double amount) {
  const std::int64_t cents = to_cents(amount);
  const auto [units, rest] = std::div(std::abs(cents), kCentsInAUnit);
  return (cents < 0 ? "-" : "") + std::to_string(units) + (rest < 10 ? ".0" : ".") + std::to_string(rest);
}

}  // namespace

Json show_statement(const Call& call) {
  Json assets = Json::array();
  std::int64_t total_cents = 0;
  call.market.read([&](Connection& db) {
    require_published_day(db, call.date);
    for (const Row& row : db.rows("SELECT asset, body FROM statements WHERE day = ? AND user = ? ORDER BY +asset",
                                  {call.date, call.caller.id})) {
      Json statement = Json::parse(row.text(1));
      if (const auto reading = last_reading(db, call.date, row.text(0))) statement["metered_mw"] = reading->p_mw;
      total_cents += to_cents(statement["amount"]);
      assets.push_back(std::move(statement));
    }
  });
  return {{"date", call.date},
          {"participant", call.caller.name},
          {"currency", call.market.rulebook().setup.outline().currency},
          {"assets", assets},
          {"total", from_cents(total_cents)}};
}

Json set_meter(const Call& call) {
  const Json body = parse_object(call.body);
  Faults faults;
  check_keys(body, {"p_mw"}, faults);
  if (!body.contains("p_mw")) faults.push_back({.key = "p_mw", .message = "p_mw is missing; give it"});
  refuse_if_any(faults);
  const Json revisions = store_readings(call, Json::object({{call.asset, body["p_mw"]}}), "p_mw");
  return {{"day", call.date}, {"asset", call.asset}, {"revision", revisions[call.asset]}};
}

Json set_meters(const Call& call) {
  return {{"day", call.date}, {"revisions", store_readings(call, parse_object(call.body), "")}};
}

Json show_invoice(const Call& call) {
  Caller participant = call.caller;
  Json lines = Json::array();
  Json pending = Json::array();
  std::int64_t total_cents = 0;
  call.market.read([&](Connection& db) {
    if (call.caller.role == Role::market_operator) participant = require_participant(db, call.name);
    for (const Row& day : db.rows("SELECT date, invoice_rules FROM days LEFT JOIN publications ON day = date "
                                  "WHERE date BETWEEN ?1 || '-01' AND ?1 || '-31' ORDER BY date",
                                  {call.month})) {
      const std::string& date = day.text(0);
      if (day.is_null(1)) {
        pending.push_back(date);
        continue;
      }
      const Json rules = Json::parse(day.text(1));
      for (const Row& row : db.rows("SELECT asset, body FROM statements WHERE day = ? AND user = ? ORDER BY +asset",
                                    {date, participant.id})) {
        for (const Line& line : lines_for(Json::parse(row.text(1)), rules, last_reading(db, date, row.text(0)))) {
          total_cents += to_cents(line.amount);
          lines.push_back({{"date", date},
                           {"asset", row.text(0)},
                           {"kind", line.kind},
                           {"energy_mwh", plain_mwh(line.energy_mwh)},
                           {"amount", rounded_to_cents(line.amount)},
                           {"note", line.note}});
        }
      }
    }
  });
  return {{"month", call.month},
          {"participant", participant.name},
          {"currency", call.market.rulebook().setup.outline().currency},
          {"lines", lines},
          {"total", from_cents(total_cents)},
          {"unpublished_days", pending}};
}

std::string invoice_csv(const Json& invoice) {
  const std::string currency = csv_text(invoice["currency"]);
  std::string csv = "date,asset,kind,energy_mwh,amount,currency,note\n";
  for (const Json& line : invoice["lines"]) {
    for (const std::string& cell :
         {line["date"].get<std::string>(), csv_text(line["asset"]), line["kind"].get<std::string>(),
          text_of(line["energy_mwh"]), csv_money(line["amount"]), currency}) {
      csv += cell + ',';
    }
    csv += csv_text(line["note"]) + '\n';
  }
  return csv + "total,,,," + csv_money(invoice["total"]) + ',' + currency + ",\n";
}

}  // namespace feedermarket::service
