#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket {

/// Period t of a checked case, as a case of its own. The revenue conditions stay those of the whole day.
Case one_period(Case day, int t);

}  // namespace feedermarket
