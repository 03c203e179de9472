#pragma once

#include "base/faults.hpp"
#include "feedermarket/case.hpp"
#include "model/feeder.hpp"

namespace feedermarket {

/// Throws InputError, listing every fault that it finds.
void check_case(const Case& market_case, const Feeder& feeder);

/// What is wrong with one offer for a checked case, whatever its other retailers offer.
Faults faults_of_offer(const Case& market_case, const Feeder& feeder, const Retailer& offer);

}  // namespace feedermarket
