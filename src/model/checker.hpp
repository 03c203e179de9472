#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/faults.hpp"
#include "feedermarket/case.hpp"

namespace feedermarket {

/// Far above any real price, power or sum of money, and far below where a double would lose the cents.
inline constexpr double kLargestValue = 1e12;

/// The values that a key may have.
struct Allowed {
  double low = -kLargestValue;
  double high = kLargestValue;
};
inline constexpr Allowed kAnyNumber{};
inline constexpr Allowed kNotNegative{.low = 0};
inline constexpr Allowed kNotPositive{.high = 0};
inline constexpr Allowed kUpperLimit{.high = kNoLimit};
inline constexpr Allowed kLowerLimit{.low = -kNoLimit};

/// Checks the values of one party or table, and adds what is wrong to a list. A check returns whether it passed.
class Checker {
 public:
  /// `subject` ends each message, as in "(retailer WG1, 13:00)". The labels and the list must outlive it.
  Checker(const std::vector<std::string>& periods, Faults& faults, std::string place, std::string subject = "")
      : periods_(periods), faults_(faults), place_(std::move(place)), subject_(std::move(subject)) {}

  bool number(std::string_view key, double value, Allowed allowed, std::optional<int> t = {}) const;
  /// It must have one value, or one for each period.
  bool series(std::string_view key, const Series& values, Allowed allowed) const;
  /// For series that have passed. The fault's key is `low_key`, unless `at_fault` names the other.
  bool ordered(std::string_view low_key, const Series& low, std::string_view high_key, const Series& high,
               std::string_view at_fault = "") const;
  void report(std::string_view key, const std::string& text, std::optional<int> t = {}) const;

  [[nodiscard]] const std::string& place() const { return place_; }
  [[nodiscard]] const std::string& subject() const { return subject_; }

 private:
  const std::vector<std::string>& periods_;
  Faults& faults_;
  std::string place_;
  std::string subject_;
};

}  // namespace feedermarket
