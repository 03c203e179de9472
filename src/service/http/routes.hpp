#pragma once

#include <functional>
#include <string>
#include <vector>

#include "service/http/message.hpp"
#include "service/market/call.hpp"

namespace feedermarket::service {

enum class Access {
  anyone,
  participant,
  asset_owner,  ///< A participant, whom the route's function then holds against the asset.
  market_operator,
};

/// The body of a route that takes a file as it is, and not JSON.
inline constexpr const char* kFileBody = "file";

struct Route {
  std::string method;
  std::string path;  ///< Under /api/v1, with {date}, {month}, {asset} or {name}.
  Access access;
  std::string summary;
  std::string body;   ///< A schema of schemas.json, kFileBody, or empty for none.
  std::string reply;  ///< A schema of schemas.json, or a media type.
  std::function<Reply(const Call&, const Request&)> answer;
  std::vector<std::string> query;
};

/// Every route of the API. The router and the OpenAPI description both come from this list.
const std::vector<Route>& routes();

/// The parts of a route's path between its slashes.
std::vector<std::string> segments_of(const Route& route);

/// The sign-in's cookie among those of a request, or empty.
std::string cookie_of(const Request& request, const Market& market);

}  // namespace feedermarket::service
