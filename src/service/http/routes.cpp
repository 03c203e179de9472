#include "service/http/routes.hpp"

#include <ranges>

#include "service/base/refusal.hpp"
#include "service/http/openapi.hpp"
#include "service/limits.hpp"
#include "service/market/days.hpp"
#include "service/market/gate.hpp"
#include "service/market/invoices.hpp"
#include "service/market/offers.hpp"
#include "service/market/result_files.hpp"
#include "service/market/tables.hpp"
#include "service/market/users.hpp"

namespace feedermarket::service {
namespace {

using Answer = decltype(Route::answer);
using Handler = Json (*)(const Call&);

constexpr const char* kJson = "application/json";
constexpr const char* kHtml = "text/html; charset=utf-8";
constexpr const char* kCsv = "text/csv; charset=utf-8";
constexpr const char* kZip = "application/zip";
// A report has its scripts inside it. The sandbox keeps them from the service's origin, and so from its cookie.
constexpr const char* kReportPolicy =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; "
    "sandbox allow-scripts allow-modals";

Reply json_reply(const Json& value) { return {.type = kJson, .body = text_of(value)}; }

Answer as_json(Handler handler) {
  return [handler](const Call& call, const Request&) { return json_reply(handler(call)); };
}

Answer as_standing(Handler handler) {
  return [handler](Call call, const Request&) {
    call.date = kStanding;
    return json_reply(handler(call));
  };
}

std::string attachment(const std::string& name) { return "attachment; filename=\"" + name + "\""; }

Answer result_file(const char* name, const std::string& type) {
  return [name, type](const Call& call, const Request&) {
    call.market.read([&](Connection& db) { require_published_day(db, call.date); });
    Reply reply{.type = type, .file = call.market.results_of(call.date) / name};
    if (!std::filesystem::exists(reply.file))
      throw std::runtime_error(reply.file.string() + " is missing; restore it from a backup");
    if (type == kHtml) reply.headers["Content-Security-Policy"] = kReportPolicy;
    if (type == kZip) reply.headers["Content-Disposition"] = attachment(call.date + ".zip");
    return reply;
  };
}

Reply invoice_file(const Call& call, const Request& /*request*/) {
  return {.type = kCsv,
          .body = invoice_csv(show_invoice(call)),
          .headers = {{"Content-Disposition", attachment("invoice-" + call.month + ".csv")}}};
}

// A browser shares cookies between the ports of a host, so each market has a name of its own.
std::string cookie_name(const Market& market) {
  constexpr std::size_t kDigits = 8;
  return "market_" + market.public_key().substr(0, kDigits);
}

Reply with_cookie(const Call& call, const std::string& cookie, std::chrono::seconds life) {
  Reply reply = json_reply(show_caller(call));
  reply.headers["Set-Cookie"] = cookie_name(call.market) + "=" + cookie +
                                "; Path=/; HttpOnly; SameSite=Strict; Max-Age=" + std::to_string(life.count());
  return reply;
}

Reply start_session(Call call, const Request& /*request*/) {
  const Json token = parse_object(call.body).value("token", Json());
  if (!token.is_string()) refuse_value("token", "token is missing; give it as text");
  const std::string cookie = sign_in(call.market, token);
  call.caller = holder_of_cookie(call.market, cookie).value_or(Caller());
  return with_cookie(call, cookie, kSignInLasts);
}

Reply end_session(Call call, const Request& request) {
  sign_out(call.market, cookie_of(request, call.market));
  call.caller = {};
  return with_cookie(call, "", {});
}

Json show_description(const Call& /*call*/) { return openapi_description(); }

}  // namespace

std::string cookie_of(const Request& request, const Market& market) {
  const std::string cookies = "; " + request.cookies;
  const std::string start = "; " + cookie_name(market) + "=";
  const std::size_t found = cookies.find(start);
  if (found == std::string::npos) return "";
  const std::string rest = cookies.substr(found + start.size());
  return rest.substr(0, rest.find(';'));
}

std::vector<std::string> segments_of(const Route& route) {
  std::vector<std::string> segments;
  for (const auto part : std::views::split(route.path, '/') | std::views::drop(1))
    segments.emplace_back(part.begin(), part.end());
  return segments;
}

const std::vector<Route>& routes() {
  using enum Access;
  // clang-format off
  static const std::vector<Route> all{
    {"GET", "/openapi.json", anyone, "This description", "", "Description", as_json(show_description)},
    {"GET", "/market", anyone, "The market's rules, clock and public key", "", "Market", as_json(show_market)},
    {"GET", "/session", anyone, "Who the caller is, and its assets", "", "Caller", as_json(show_caller)},
    {"POST", "/session", anyone, "Sign a browser in", "SignIn", "Caller", start_session},
    {"DELETE", "/session", anyone, "Sign a browser out", "", "Caller", end_session},

    {"GET", "/assets", market_operator, "The case's assets, and who holds each", "", "Assets", as_json(list_assets)},
    {"GET", "/participants", market_operator, "The participants", "", "Participants", as_json(list_participants)},
    {"POST", "/participants", market_operator, "Add a participant, and get its token",
     "Participant", "ParticipantWithToken", as_json(add_participant)},
    {"PUT", "/participants/{name}", market_operator, "Set a participant's assets",
     "AssetNames", "Participant", as_json(change_assets)},
    {"POST", "/participants/{name}/token", market_operator, "Get a new token, and end the old one and its sign-ins",
     "", "ParticipantWithToken", as_json(replace_token)},
    {"GET", "/participants/{name}/months/{month}/invoice", market_operator, "A participant's invoice",
     "", "Invoice", as_json(show_invoice)},
    {"GET", "/participants/{name}/months/{month}/invoice.csv", market_operator, "A participant's invoice as a table",
     "", kCsv, invoice_file},
    {"PUT", "/schedule", market_operator, "Open days by a schedule", "Schedule", "Market", as_json(set_schedule)},
    {"DELETE", "/schedule", market_operator, "End the schedule", "", "Market", as_json(end_schedule)},
    {"GET", "/record", market_operator, "Every change, latest first", "", "Record", as_json(show_record), {"before"}},

    {"GET", "/days", anyone, "The days, latest first", "", "Days", as_json(list_days), {"before"}},
    {"GET", "/days/{date}", anyone, "A day's state, gate and periods", "", "Day", as_json(show_day)},
    {"PUT", "/days/{date}", market_operator, "Open a day, or change its terms", "Terms", "Day", as_json(set_day)},
    {"POST", "/days/{date}/price-table", market_operator, "Read the price from an export or a table; stores nothing",
     kFileBody, "Table", as_json(read_price_table), {"column", "node"}},
    {"POST", "/days/{date}/close", market_operator, "Close the gate now; only in a demo",
     "", "Day", as_json(close_gate_now)},
    {"GET", "/days/{date}/submissions", market_operator, "Who has submitted",
     "", "Submissions", as_json(list_submissions)},

    {"PUT", "/days/{date}/offers/{asset}", asset_owner, "Make or replace an offer",
     "Offer", "Receipt", as_json(submit_offer)},
    {"GET", "/days/{date}/offers/{asset}", asset_owner, "The offer in force, with its receipt",
     "", "Receipt", as_json(show_offer)},
    {"DELETE", "/days/{date}/offers/{asset}", asset_owner, "Take no part in this day, even with a standing offer",
     "", "Withdrawal", as_json(withdraw_offer)},
    {"POST", "/days/{date}/offers/{asset}/table", asset_owner, "Read an offer's series from a table; stores nothing",
     kFileBody, "Table", as_json(read_offer_table)},
    {"PUT", "/standing-offers/{asset}", asset_owner, "Make or replace the offer for days that have none",
     "Offer", "Receipt", as_standing(submit_offer)},
    {"GET", "/standing-offers/{asset}", asset_owner, "The standing offer, with its receipt",
     "", "Receipt", as_standing(show_offer)},
    {"DELETE", "/standing-offers/{asset}", asset_owner, "Withdraw the standing offer",
     "", "Withdrawal", as_standing(withdraw_offer)},

    {"GET", "/days/{date}/prices", anyone, "The price at each bus", "", "Prices", result_file(kPricesFile, kJson)},
    {"GET", "/days/{date}/public-report", anyone, "The report of prices and totals",
     "", kHtml, result_file(kPublicReportFile, kHtml)},
    {"GET", "/days/{date}/statement", participant, "The caller's own result", "", "Statement", as_json(show_statement)},
    {"GET", "/days/{date}/report", market_operator, "The full report", "", kHtml, result_file(kReportFile, kHtml)},
    {"GET", "/days/{date}/archive", market_operator, "The result folder", "", kZip, result_file(kArchiveFile, kZip)},

    {"PUT", "/days/{date}/meters/{asset}", market_operator, "Give or correct a meter reading",
     "Reading", "Revision", as_json(set_meter)},
    {"PUT", "/days/{date}/meters", market_operator, "Give or correct many readings, all or none",
     "Readings", "Revisions", as_json(set_meters)},
    {"POST", "/days/{date}/meter-table", market_operator, "Read a table with a column for each asset; stores nothing",
     kFileBody, "Table", as_json(read_meter_table)},
    {"GET", "/months/{month}/invoice", participant, "The caller's own invoice", "", "Invoice", as_json(show_invoice)},
    {"GET", "/months/{month}/invoice.csv", participant, "The caller's own invoice as a table", "", kCsv, invoice_file},
  };
  // clang-format on
  return all;
}

}  // namespace feedermarket::service
