#include "service/http/openapi.hpp"

#include <algorithm>
#include <cctype>

#include "feedermarket/clear.hpp"
#include "service/http/embedded.hpp"
#include "service/http/routes.hpp"

namespace feedermarket::service {
namespace {

constexpr const char* kRefusals =
    "400 malformed, 401 a missing or wrong token, 403 someone else's business, 404 no such thing, 409 the wrong state, "
    "413 too large, 422 a bad value, 429 too many, 503 the disk took nothing";

Json content(const std::string& schema_or_type) {
  if (schema_or_type == kFileBody) return {{"application/octet-stream", Json::object()}};
  if (schema_or_type.find('/') != std::string::npos) return {{schema_or_type, Json::object()}};
  return {{"application/json", {{"schema", {{"$ref", "#/components/schemas/" + schema_or_type}}}}}};
}

Json parameters_of(const Route& route) {
  Json parameters = Json::array();
  const auto add = [&](const std::string& name, const std::string& place) {
    parameters.push_back(
        {{"name", name}, {"in", place}, {"required", place == "path"}, {"schema", {{"type", "string"}}}});
  };
  for (const std::string& segment : segments_of(route)) {
    if (segment.starts_with('{')) add(segment.substr(1, segment.size() - 2), "path");
  }
  for (const std::string& name : route.query) add(name, "query");
  return parameters;
}

Json operation_of(const Route& route) {
  constexpr std::array kAudiences{"anyone", "a participant", "the asset's participant", "the operator"};
  Json operation{{"summary", route.summary},
                 {"description", std::string("For ") + kAudiences.at(static_cast<std::size_t>(route.access)) + "."},
                 {"parameters", parameters_of(route)}};
  operation["responses"]["200"] = {{"description", "Done"}, {"content", content(route.reply)}};
  operation["responses"]["default"] = {{"description", kRefusals}, {"content", content("Refusal")}};
  if (!route.body.empty()) operation["requestBody"] = {{"required", true}, {"content", content(route.body)}};
  operation["security"] = Json::array({Json::object({{"token", Json::array()}})});
  if (route.access == Access::anyone) operation["security"].push_back(Json::object());
  return operation;
}

Json describe() {
  Json description{{"openapi", "3.1.0"}, {"info", {{"title", "feedermarket"}, {"version", version()}}}};
  description["servers"] = Json::array({Json::object({{"url", "/api/v1"}})});
  description["components"]["schemas"] = Json::parse(embedded::kSchemas);
  description["components"]["securitySchemes"]["token"] = {{"type", "http"}, {"scheme", "bearer"}};
  for (const Route& route : routes()) {
    std::string method = route.method;
    std::ranges::transform(method, method.begin(), [](unsigned char c) { return std::tolower(c); });
    description["paths"][route.path][method] = operation_of(route);
  }
  return description;
}

}  // namespace

const Json& openapi_description() {
  static const Json description = describe();
  return description;
}

}  // namespace feedermarket::service
