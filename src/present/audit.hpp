#pragma once

#include <string>

#include "feedermarket/verify.hpp"

namespace feedermarket {

std::string summary_text(const AuditReport& report);

}  // namespace feedermarket
