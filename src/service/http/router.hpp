#pragma once

#include "service/http/message.hpp"
#include "service/http/rate_limit.hpp"
#include "service/market/call.hpp"
#include "service/service.hpp"

namespace feedermarket::service {

/// Finds who is calling and what for, turns away whoever has no business there, and makes a reply of every failure.
class Router {
 public:
  Router(Market& market, Log log) : market_(market), log_(std::move(log)) {}

  Reply answer(const Request& request);

 private:
  Reply dispatch(const Request& request);
  Caller identify(const Request& request);

  Market& market_;
  Log log_;
  RateLimit rate_limit_;
};

}  // namespace feedermarket::service
