#pragma once

#include "feedermarket/result.hpp"
#include "present/day/sentences.hpp"
#include "present/formats/sink.hpp"

namespace feedermarket {

void write_report(Sink& sink, const Result& result, Audience audience);

}  // namespace feedermarket
