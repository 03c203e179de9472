#pragma once

#include <cstddef>
#include <string_view>

// Far above real use. They turn a wrong or damaged file into a quick refusal; docs/tables.md lists them.
namespace feedermarket::readers {

inline constexpr std::size_t kMegabyte = 1'000'000;
inline constexpr std::size_t kMostFileBytes = 256 * kMegabyte;
inline constexpr std::size_t kMostCaseFileBytes = 32 * kMegabyte;
inline constexpr std::size_t kMostUnpackedBytes = 256 * kMegabyte;
inline constexpr std::size_t kMostRows = 10'000'000;
inline constexpr std::size_t kMostColumns = 20'000;
inline constexpr std::size_t kMostCells = 60'000'000;
inline constexpr std::size_t kMostXmlItems = 36'000'000;
inline constexpr std::size_t kMostCaseValues = 6'000'000;
inline constexpr std::size_t kMostBuses = 200'000;
inline constexpr std::size_t kMostLines = 400'000;
inline constexpr std::size_t kMostPeriods = 2'000;
inline constexpr std::size_t kMostRetailers = 10'000;
inline constexpr std::size_t kMostNesting = 64;
inline constexpr std::size_t kMostMatrixElements = 10'000'000;
inline constexpr std::size_t kMostRedirects = 20'000;
inline constexpr std::size_t kMostDssObjects = 1'000'000;
inline constexpr std::size_t kMostDssValues = 20'000'000;
inline constexpr std::size_t kMostDssSolves = 100;

/// Throws InputError if `count` is above `most`.
void check_limit(std::string_view place, std::size_t count, std::size_t most, std::string_view what);

}  // namespace feedermarket::readers
