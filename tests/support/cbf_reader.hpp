#pragma once

#include <string_view>

#include "conic/model.hpp"

namespace feedermarket::conic {

/// Reads the part of the format that write_cbf() uses. Throws InputError, naming the line, for anything else.
Model read_cbf(std::string_view text);

}  // namespace feedermarket::conic
