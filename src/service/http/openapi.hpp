#pragma once

#include "service/base/json.hpp"

namespace feedermarket::service {

/// OpenAPI 3.1, from the list of routes and schemas.json.
const Json& openapi_description();

}  // namespace feedermarket::service
