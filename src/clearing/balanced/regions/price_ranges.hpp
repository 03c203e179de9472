#pragma once

#include "clearing/balanced/formulation.hpp"
#include "clearing/region.hpp"

namespace feedermarket {

/// See Proofs::narrow().
bool narrow_region(const Formulation& formulation, const Box& box, Region& region);

/// Gives a problem's injections the region's ranges.
void limit_outputs(const Region& region, solver::Problem& problem);

}  // namespace feedermarket
