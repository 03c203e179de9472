#pragma once

#include <string>

#include "feedermarket/study.hpp"

namespace feedermarket {

std::string summary_text(const Progress& progress);
std::string summary_text(const StudyProgress& progress);

}  // namespace feedermarket
