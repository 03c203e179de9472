#pragma once

#include <string>
#include <vector>

#include "feedermarket/operate.hpp"
#include "read/series/timed_column.hpp"

// Tables that arrive by themselves, for one day of a running market. They are read as a case's own files are.
namespace feedermarket::readers {

/// Refuses an export whose currency is not `currency`, unless that is empty.
DayTable read_day_price(const std::string& bytes, const Periods& periods, const std::string& column,
                        const std::string& node, const std::string& currency);

DayTable read_day_columns(const std::string& bytes, const Periods& periods, const std::vector<std::string>& names,
                          const std::string& unit_key);

}  // namespace feedermarket::readers
