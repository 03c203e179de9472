#pragma once

#include <cmath>
#include <cstdint>

// Amounts are added up as whole cents, and sent as units of the currency.
namespace feedermarket::service {

inline constexpr std::int64_t kCentsInAUnit = 100;

inline std::int64_t to_cents(double amount) { return std::llround(kCentsInAUnit * amount); }
inline double from_cents(std::int64_t cents) { return static_cast<double>(cents) / kCentsInAUnit; }
inline double rounded_to_cents(double amount) { return from_cents(to_cents(amount)); }

}  // namespace feedermarket::service
