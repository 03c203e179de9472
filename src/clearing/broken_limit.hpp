#pragma once

#include <string>
#include "feedermarket/result.hpp"

namespace feedermarket {

/// A limit that a dispatch breaks, in the case's units.
struct BrokenLimit {
  LimitKind kind = LimitKind::v_min_pu;
  std::string place;  ///< "bus 18", or "line 17-18".
  double value = 0;
  double limit = 0;

  /// "voltage at bus 18 is 0.894 pu (limit 0.9)".
  [[nodiscard]] std::string as_found() const;
  /// "voltage at bus 18 cannot rise above 0.894 pu (limit 0.9)".
  [[nodiscard]] std::string at_best() const;
};

inline constexpr const char* kBeyondStability =
    "the cheapest dispatch lies beyond the limit of voltage stability. Give the lines their ratings, or the retailers "
    "and capacitors their real ranges";
inline constexpr const char* kFoundOnlyLimitsMet =
    "a dispatch within the limits exists, but the solver found no optimum";
inline constexpr const char* kWithReservoirsHelping =
    "with the stores and flexible loads helping as far as their energy allows, ";

}  // namespace feedermarket
