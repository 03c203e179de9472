#pragma once

#include <vector>

#include "feedermarket/case.hpp"
#include "model/checker.hpp"
#include "model/feeder.hpp"

namespace feedermarket {

/// A tap changer that the operator schedules. Transformers in parallel move together, and count as one.
struct TapChanger {
  int line = 0;  ///< The first of them, in Network::lines.
  Series taps;   ///< One for each position, ascending.

  [[nodiscard]] int nearest_position(double tap) const;
};

/// In the order of the feeder's nodes. There are none unless the case's taps are scheduled, and a line whose tap the
/// case gives as a series is left to that. The case must have been checked.
std::vector<TapChanger> scheduled_changers(const Case& day, const Feeder& feeder);

void check_tap_changers(const Case& day, const Feeder& feeder, const std::string& place, Faults& faults);

/// The case with each changer's tap given by period, and nothing left to schedule.
Case with_taps(Case day, const std::vector<TapChanger>& changers, const std::vector<Series>& taps);

/// Whether it is cheap to try every single step of the changers on a whole day whose periods are tied.
bool are_few_day_steps(const Feeder& feeder, int periods, std::size_t changers);

}  // namespace feedermarket
