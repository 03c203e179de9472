#pragma once

#include "market/bounds/region.hpp"

namespace feedermarket {

/// Narrows a region's prices by its outputs, and its outputs by its prices. Returns false if it holds no clearing.
/// It takes no solve, but costs about `narrowing_work` clearings.
bool narrow(const Formulation& formulation, const Box& box, Region& region);

/// Narrows the outputs in the other trees of a forest too.
bool narrow_in_every_tree(const Formulation& formulation, const Box& box, Region& region);

/// About how many clearings take as long as narrow() does.
int narrowing_work(const Formulation& formulation);

}  // namespace feedermarket
