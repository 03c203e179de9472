#pragma once

#include "feedermarket/result.hpp"
#include "output/sink.hpp"

namespace feedermarket {

/// The public sees prices and totals: no offer, no party's own figures, and no flow or voltage that would give one
/// away.
enum class Audience { operator_only, everyone };

void write_report(Sink& sink, const Result& result, Audience audience);

}  // namespace feedermarket
