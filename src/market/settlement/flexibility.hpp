#pragma once

#include "clearing/outcomes.hpp"
#include "model/day.hpp"

namespace feedermarket {

/// Completes the stores and flexible loads of a result that has their powers, and adds up what they and lost load cost
/// and are paid.
void settle_flexibility(const Day& day, const ClearedDay& cleared, Result& result);

/// Says where and when anything was cut.
void warn_of_lost_load(Result& result);

}  // namespace feedermarket
