#pragma once

#include <string>

#include "feedermarket/result.hpp"
#include "output/sentences.hpp"

namespace feedermarket {

/// A screenful on a cleared day, however large it is.
std::string summary_text(const Result& result);
std::string summary_text(const FlowResult& flow);

/// The retailers' share of all energy supplied, imports and fixed generators included.
double retailers_share(const Result& result);

}  // namespace feedermarket
