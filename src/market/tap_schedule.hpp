#pragma once

#include <cstdint>

#include "base/deadline.hpp"
#include "base/workers.hpp"
#include "model/day.hpp"

namespace feedermarket {

/// The case with each scheduled tap changer set for each period: to serve the day at the lowest bids with everyone in,
/// and then to do so cheaply, until no single step does better. Where no taps that were tried serve a period, it gets
/// those that come nearest. `clearings` grows by the work that it took.
Case with_scheduled_taps(const Day& day, const Workers& workers, Deadline& deadline, std::int64_t& clearings);

}  // namespace feedermarket
