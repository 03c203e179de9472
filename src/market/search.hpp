#pragma once

#include "market/workbench.hpp"

namespace feedermarket {

/// Leaves the best plan that it finds, and a proven bound, on the workbench. An infinite bound proves that no plan
/// exists. `effort` multiplies the work that it may do.
void search(Workbench& bench, double effort);

}  // namespace feedermarket
