#pragma once

#include "feedermarket/compare.hpp"
#include "feedermarket/power.hpp"
#include "output/sink.hpp"

namespace feedermarket {

/// compare.html.
void write_page(Sink& sink, const Comparison& comparison);
/// power.html.
void write_page(Sink& sink, const MarketPower& power);

}  // namespace feedermarket
