#include "present/formats/numbers.hpp"

#include <charconv>
#include <cmath>
#include <cstdint>

namespace feedermarket {
namespace {

// Statements and reports round their numbers, so most are a whole count of billionths.
constexpr int kDecimals = 9;
constexpr std::int64_t kBillion = 1'000'000'000;
// Between these, the form with an exponent is shorter only for 1e-04 to 9e-04, and a count has at most 14 digits.
constexpr double kLeastPlain = 1e-4;
constexpr double kMostPlain = 1e5;

bool is_shorter_with_exponent(std::int64_t count) {
  constexpr std::int64_t kTenThousandth = kBillion / 10'000;
  return count < 10 * kTenThousandth && count % kTenThousandth == 0;
}

// No two decimals of up to 15 digits read back as one number. So if this one does, it is the shortest.
char* write_billionths(char* out, std::int64_t count) {
  char* point = std::to_chars(out, out + kDecimals, count / kBillion).ptr;
  if (count % kBillion == 0) return point;
  // The added 1 keeps the leading zeros, and the point takes its place.
  char* end = std::to_chars(point, point + 1 + kDecimals, static_cast<std::uint32_t>(kBillion + count % kBillion)).ptr;
  *point = '.';
  while (end[-1] == '0') --end;
  return end;
}

}  // namespace

char* write_number(char* out, double value) {
  if (value == 0) {
    *out = '0';
    return out + 1;
  }
  const double size = std::abs(value);
  if (size >= kLeastPlain && size < kMostPlain) {
    const auto count =
        static_cast<std::int64_t>(size * kBillion + 0.5);  // NOLINT(bugprone-incorrect-roundings): checked
    if (static_cast<double>(count) / kBillion == size && !is_shorter_with_exponent(count)) {
      *out = '-';
      return write_billionths(value < 0 ? out + 1 : out, count);
    }
  }
  return std::to_chars(out, out + kRoomForANumber, value).ptr;
}

}  // namespace feedermarket
