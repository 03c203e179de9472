#pragma once

#include "feedermarket/compare.hpp"
#include "feedermarket/power.hpp"
#include "output/json_writer.hpp"
#include "output/tables.hpp"

namespace feedermarket {

/// The content of compare.json.
void write_json(JsonWriter& json, const Comparison& comparison);
/// The content of power.json.
void write_json(JsonWriter& json, const MarketPower& power);

/// The same data as tidy tables.
void for_each_table(const Comparison& comparison, const TableVisitor& visit);
void for_each_table(const MarketPower& power, const TableVisitor& visit);

}  // namespace feedermarket
