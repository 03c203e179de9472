#pragma once

#include <functional>

#include "feedermarket/verify.hpp"

namespace feedermarket::audit {

/// Clears a case, as the market does. The audit is handed one, and so cannot reach a solver any other way.
using Engine = std::function<Result(const Case&, const ClearOptions&)>;

/// See audit_result(). `engine` is used only to try other choices, once every other check has passed.
AuditReport audit_day(const Case& market_case, const Result& result, const AuditOptions& options, const Engine& engine);

}  // namespace feedermarket::audit
