#pragma once

#include "feedermarket/options.hpp"

namespace feedermarket {

/// Both throw InputError.
void check_threads(int threads);
void check_options(const ClearOptions& options);

}  // namespace feedermarket
