#pragma once

#include <string>

#include "base/faults.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket {

/// Empty if every list in the result has one value for each period and every index points at something. Only a list
/// that was added to format 1 may be empty. The writers, the summary and the audit rely on that.
Faults shape_faults(const Result& result, const std::string& place);

inline void check_shape(const Result& result, const std::string& place) { shape_faults(result, place).throw_if_any(); }

}  // namespace feedermarket
