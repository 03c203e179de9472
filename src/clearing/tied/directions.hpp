#pragma once

#include <memory>
#include <optional>
#include "clearing/outcomes.hpp"
#include "model/day.hpp"
#include "solver/reservoir_use.hpp"

namespace feedermarket {

/// A whole day that is solved, on any kind of feeder.
class SolvedDay {
 public:
  SolvedDay() = default;
  SolvedDay(const SolvedDay&) = delete;
  SolvedDay& operator=(const SolvedDay&) = delete;
  virtual ~SolvedDay() = default;

  [[nodiscard]] virtual const std::vector<Reservoir>& reservoirs() const = 0;
  [[nodiscard]] virtual const solver::ReservoirUses& uses() const = 0;
  [[nodiscard]] virtual double price(int reservoir, int t) const = 0;
  [[nodiscard]] virtual double objective() const = 0;
  /// The same day with other reservoirs. Null if no solution is found.
  [[nodiscard]] virtual std::shared_ptr<SolvedDay> with(std::vector<Reservoir> reservoirs) const = 0;
};

/// By period, whether a store both charges and discharges, and so burns energy. That pays only at a price of 0 or less.
std::vector<char> periods_that_go_both_ways(const Day& day, const solver::ReservoirUses& uses);

/// For a day that failed though its limits can be met. `burns` is the above, or empty if the kernel found nothing.
void blame_burning_or_the_solver(const std::vector<char>& burns, ClearedDay& failed);

struct DirectedDay {
  std::shared_ptr<SolvedDay> day;
  std::vector<char> has_fixed_direction;  ///< By period.
};

/// The same day with a direction fixed wherever a store would go both ways. Empty if no choice that was tried has a
/// solution. Objectives that differ by less than `rounding` count as the same.
std::optional<DirectedDay> with_directions_fixed(const Day& day, std::shared_ptr<SolvedDay> convex, double rounding);

}  // namespace feedermarket
