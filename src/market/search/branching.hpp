#pragma once

#include <cstdint>

#include "market/search/admission.hpp"

namespace feedermarket {

/// Branch and bound on admission, the lowest bound first, until the gap closes or the work reaches `last_work`.
/// It raises the search state's bound, and tries the bids of every admission that might beat the best plan.
void branch_on_admission(SearchState& search, AdmissionSearch& admissions, std::int64_t last_work);

}  // namespace feedermarket
