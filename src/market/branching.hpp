#pragma once

#include <cstdint>

#include "market/admission.hpp"

namespace feedermarket {

/// Branch and bound on admission, the lowest bound first, until the gap closes or the work reaches `last_work`.
/// It raises the workbench's bound, and tries the bids of every admission that might beat the best plan.
void branch_on_admission(Workbench& bench, AdmissionSearch& admissions, std::int64_t last_work);

}  // namespace feedermarket
