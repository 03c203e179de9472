#pragma once

#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "feedermarket/clear.hpp"
#include "service/market/market.hpp"
#include "service/service.hpp"

namespace feedermarket::service {

/// The closed days that have their price, earliest gate first.
std::vector<std::string> days_to_clear(Market& market);

using Clear = std::function<Result(const Case&, const ClearOptions&)>;

/// Clears a closed day, audits it, and marks it as published or as failed. It stays closed if `stop` is asked for, if
/// its terms change meanwhile, or if the disk takes no more, which throws WriteError. Only one may run at a time.
/// Tests pass a `clear_case` that misbehaves.
void clear_day(Market& market, const std::string& date, const Settings& settings, const Log& log,
               const std::stop_token& stop, const Clear& clear_case = clear);

}  // namespace feedermarket::service
