#pragma once

#include <string>

#include "feedermarket/result.hpp"
#include "present/day/sentences.hpp"

namespace feedermarket {

/// A screenful on a cleared day, however large it is.
std::string summary_text(const Result& result);
std::string summary_text(const FlowResult& flow);

}  // namespace feedermarket
