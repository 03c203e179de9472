#pragma once

#include "model/checker.hpp"

namespace feedermarket {

/// A load has no injector: it is fixed, and counts in its terminal's demand.
inline void check_load(const Load& load, const Checker& checker) {
  checker.series("p_mw", load.p_mw, kAnyNumber);
  checker.series("q_mvar", load.q_mvar, kAnyNumber);
}

}  // namespace feedermarket
