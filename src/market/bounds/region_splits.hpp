#pragma once

#include "clearing/proofs.hpp"

namespace feedermarket {

/// Narrows a region as Proofs::narrow() does, and the outputs in the other trees of a forest too.
bool narrow_in_every_tree(const Proofs& proofs, int roots, const Box& box, Region& region);

/// The injection whose range does most to widen the flows' and the voltages', or -1 if none is left to split.
int widest_injection(const Proofs& proofs, const Region& region);

/// Parts two copies of a region by an injection's output. The second gets the part that lies further from 0.
void split_output(const Day& day, const Proofs& proofs, const Box& box, int injection, Region& first, Region& second);

}  // namespace feedermarket
