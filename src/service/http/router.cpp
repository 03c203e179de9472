#include "service/http/router.hpp"

#include <strings.h>

#include <algorithm>

#include "service/base/json.hpp"
#include "service/base/refusal.hpp"
#include "service/http/embedded.hpp"
#include "service/http/routes.hpp"
#include "service/limits.hpp"
#include "service/market/users.hpp"

namespace feedermarket::service {
namespace {

using Segments = std::vector<std::string>;

constexpr std::string_view kBearer = "Bearer ";

std::optional<Reply> embedded_file(const Segments& path) {
  constexpr const char* kScriptType = "text/javascript; charset=utf-8";
  const auto file = [](const char* type, std::string_view bytes) {
    return Reply{.type = type, .body = std::string(bytes)};
  };
  if (path.empty()) return file("text/html; charset=utf-8", embedded::kPage);
  if (path == Segments{"app.css"}) return file("text/css; charset=utf-8", embedded::kStyle);
  if (path == Segments{"app.js"}) return file(kScriptType, embedded::kScript);
  if (path == Segments{"uplot.js"}) return file(kScriptType, embedded::kPlotLibrary);
  return std::nullopt;
}

// The route's path with its placeholders filled from the request's, or nothing if they differ elsewhere.
std::optional<std::map<std::string, std::string>> match(const Route& route, const Segments& path) {
  const Segments prefix{"api", "v1"};
  if (prefix.size() + std::ranges::count(route.path, '/') != path.size()) return std::nullopt;
  Segments pattern = segments_of(route);
  pattern.insert(pattern.begin(), prefix.begin(), prefix.end());
  std::map<std::string, std::string> values;
  for (std::size_t k = 0; k < path.size(); ++k) {
    if (pattern[k].starts_with('{')) {
      values[pattern[k]] = path[k];
    } else if (pattern[k] != path[k]) {
      return std::nullopt;
    }
  }
  return values;
}

const Route& find_route(const Request& request) {
  bool has_path = false;
  for (const Route& route : routes()) {
    if (!match(route, request.segments)) continue;
    if (route.method == request.method) return route;
    has_path = true;
  }
  throw Refusal(has_path ? Refused::wrong_method : Refused::not_found,
                "there is no such route; /api/v1/openapi.json lists them, with their methods");
}

void check_access(Access access, const Caller& caller) {
  if (access == Access::anyone) return;
  if (caller.role == Role::visitor)
    throw Refusal(Refused::unknown_caller, "this needs a token; sign in, or send Authorization: Bearer TOKEN");
  const bool is_operators = access == Access::market_operator;
  if (is_operators == (caller.role == Role::market_operator)) return;
  throw Refusal(Refused::not_theirs, is_operators ? "this is for the operator" : "this is for participants");
}

// Another site's page can make a browser send a request, but not one with a header of its choice.
void check_same_site(const Request& request) {
  if (request.method == "GET" || !request.authorization.empty() || !request.requested_with.empty()) return;
  throw Refusal(Refused::not_theirs, "a change without a token needs the header X-Requested-With");
}

std::size_t most_body_bytes(Role role) {
  if (role == Role::visitor) return kMostVisitorBodyBytes;
  return role == Role::participant ? kMostParticipantBodyBytes : kMostOperatorBodyBytes;
}

Reply refusal_reply(const Refusal& refusal) {
  Json faults = Json::array();
  for (const InputFault& fault : refusal.faults)
    faults.push_back(
        {{"key", fault.key}, {"period", fault.period ? Json(*fault.period) : Json()}, {"message", fault.message}});
  Reply reply{.status = static_cast<int>(refusal.reason),
              .type = "application/json",
              .body = text_of({{"error", refusal.what()}, {"faults", faults}})};
  if (refusal.reason == Refused::unknown_caller) reply.headers["WWW-Authenticate"] = "Bearer";
  if (refusal.reason == Refused::too_many) reply.headers["Retry-After"] = "1";
  return reply;
}

}  // namespace

// A wrong token is refused even where none is needed, so that a script learns of it. An old cookie is just ignored.
Caller Router::identify(const Request& request) {
  const std::string& header = request.authorization;
  const std::string cookie = cookie_of(request, market_);
  std::optional<Caller> caller;
  if (strncasecmp(header.c_str(), kBearer.data(), kBearer.size()) == 0) {
    caller = holder_of_token(market_, header.substr(kBearer.size()));
  } else if (header.empty() && !cookie.empty()) {
    caller = holder_of_cookie(market_, cookie);
  }
  const bool is_operator = caller && caller->role == Role::market_operator;
  rate_limit_.count(caller ? "user " + std::to_string(caller->id) : request.address,
                    is_operator ? kOperatorRequestsPerSecond : kRequestsPerSecond);
  if (!caller && !header.empty())
    throw Refusal(Refused::unknown_caller, "this token is not valid; ask the operator for a new one");
  return caller.value_or(Caller());
}

Reply Router::dispatch(const Request& request) {
  const std::optional<Reply> file = request.method == "GET" ? embedded_file(request.segments) : std::nullopt;
  if (file) return *file;
  const Caller caller = identify(request);
  const Route& route = find_route(request);
  check_access(route.access, caller);
  check_same_site(request);
  std::map<std::string, std::string> values = *match(route, request.segments);
  if (values.contains("{date}") && !parse_date(values["{date}"]))
    refuse_value("date", "the date must be YYYY-MM-DD, from 1970 to 2200");
  if (values.contains("{month}") && !parse_date(values["{month}"] + "-01"))
    refuse_value("month", "the month must be YYYY-MM");
  const Call call{.market = market_,
                  .caller = caller,
                  .date = values["{date}"],
                  .month = values["{month}"],
                  .asset = values["{asset}"],
                  .name = values["{name}"],
                  .query = request.query,
                  .body = request.read_body(most_body_bytes(caller.role))};
  return route.answer(call, request);
}

Reply Router::answer(const Request& request) {
  try {
    return dispatch(request);
  } catch (const Refusal& refusal) {
    return refusal_reply(refusal);
  } catch (const WriteError& error) {
    log_("error", error.what());
    return refusal_reply(
        {Refused::not_stored,
         "the server's disk did not take this, so it is not acknowledged; try again, and tell the operator"});
  } catch (const InputError& error) {
    return refusal_reply({Refused::bad_value, error.what()});
  } catch (const Json::exception& error) {
    // Its text may quote an offer.
    log_("error", "a request failed on stored JSON, with error " + std::to_string(error.id));
  } catch (const std::exception& error) {
    log_("error", error.what());
  }
  return refusal_reply({Refused::broken, "the server failed; its log says why"});
}

}  // namespace feedermarket::service
