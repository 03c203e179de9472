#pragma once

#include "present/day/report.hpp"
#include "present/formats/json_writer.hpp"

namespace feedermarket {

/// What the report's script draws from, as `MarketReport` in web/types.d.ts.
void write_report_data(JsonWriter& json, const Result& result, Audience audience);

}  // namespace feedermarket
