#pragma once

#include "feedermarket/result.hpp"
#include "output/sentences.hpp"
#include "output/sink.hpp"

namespace feedermarket {

void write_report(Sink& sink, const Result& result, Audience audience);

}  // namespace feedermarket
