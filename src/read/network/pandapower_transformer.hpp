#pragma once

#include "read/network/pandapower_element.hpp"
#include "read/network/pandapower_options.hpp"

namespace feedermarket::readers {

/// Sets the impedance, tap and rating of the line that stands for a two-winding transformer.
void model_transformer(const Element& trafo, const Bus& high, const Bus& low, const PandapowerOptions& options,
                       Line& line);

/// By how much the low side lags, tap changers included.
double transformer_shift_deg(const Element& trafo);

}  // namespace feedermarket::readers
