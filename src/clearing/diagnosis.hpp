#pragma once

#include <string>

#include "clearing/formulation.hpp"

namespace feedermarket {

/// Why a period did not clear.
struct Diagnosis {
  enum class Cause {
    limits,     ///< A power flow exists, but none within the limits.
    collapse,   ///< No power flow exists.
    numerical,  ///< Nothing was shown to be wrong with the period.
  };
  Cause cause = Cause::numerical;
  std::string text;
};

/// `formulation` must hold all limits.
Diagnosis diagnose(const Formulation& formulation, int t, const Admitted& admitted);

}  // namespace feedermarket
