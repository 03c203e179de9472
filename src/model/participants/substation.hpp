#pragma once

#include "model/checker.hpp"
#include "model/series.hpp"

namespace feedermarket {

inline constexpr Allowed kSubstationVoltagePu{.low = 0.5, .high = 1.5};

/// The substation has no injector: it supplies whatever each root needs, within these terms.
inline void check_substation(const Substation& terms, const Checker& checker) {
  checker.series("price", terms.price, kAnyNumber);
  const bool has_import = checker.series("import_max_mw", terms.import_max_mw, kUpperLimit);
  const bool has_export = checker.series("export_max_mw", terms.export_max_mw, kUpperLimit);
  if (has_import && has_export) {
    checker.ordered("minus export_max_mw", negated(terms.export_max_mw), "import_max_mw", terms.import_max_mw,
                    "export_max_mw");
  }
  const bool has_least = checker.series("q_min_mvar", terms.q_min_mvar, kLowerLimit);
  const bool has_most = checker.series("q_max_mvar", terms.q_max_mvar, kUpperLimit);
  if (has_least && has_most) checker.ordered("q_min_mvar", terms.q_min_mvar, "q_max_mvar", terms.q_max_mvar);
  if (!terms.v_pu.empty()) checker.series("v_pu", terms.v_pu, kSubstationVoltagePu);
}

}  // namespace feedermarket
