#pragma once

#include <span>

#include "clearing/balanced/day/day_task.hpp"

namespace feedermarket {

/// For a day that did not clear: marks the periods that are not to blame, and says what stands in the others' way.
void find_what_is_to_blame(DayRunner& runner, std::span<const PeriodQuery> queries, ClearedDay& failed);

}  // namespace feedermarket
