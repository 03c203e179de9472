#pragma once

#include <string>

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// `formulation` must hold all limits.
Diagnosis examine_period(const Formulation& formulation, int t, const Admitted& admitted);

}  // namespace feedermarket
