#include "market/row_order.hpp"

#include <algorithm>
#include <numeric>

#include "model/participants/kinds.hpp"

namespace feedermarket {
namespace {

/// Sorts rows by a key, and returns where each came from.
template <typename Row, typename Key>
std::vector<int> sort_rows(std::vector<Row>& rows, const Key& key) {
  std::vector<int> origin(rows.size());
  std::iota(origin.begin(), origin.end(), 0);
  std::ranges::stable_sort(origin, {}, [&](int k) { return key(rows[k]); });
  std::vector<Row> sorted;
  sorted.reserve(rows.size());
  for (const int k : origin) sorted.push_back(std::move(rows[k]));
  rows = std::move(sorted);
  return origin;
}

template <typename Row>
void unsort_rows(std::vector<Row>& rows, const std::vector<int>& origin) {
  std::vector<Row> restored(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) restored[origin[k]] = std::move(rows[k]);
  rows = std::move(restored);
}

}  // namespace

SortedCase::SortedCase(Case market_case) : sorted_(std::move(market_case)) {
  origins_.push_back(sort_rows(sorted_.retailers, [](const Retailer& row) { return std::tie(row.name); }));
  for_each_kind([&]<typename Kind>(Kind) { origins_.push_back(sort_rows(sorted_.*Kind::kParties, Kind::sort_key)); });
}

void SortedCase::restore_order(Result& result) const {
  auto origin = origins_.begin();
  unsort_rows(result.retailers, *origin);
  for_each_kind([&]<typename Kind>(Kind) { unsort_rows(result.*Kind::kOutcomes, *++origin); });
}

}  // namespace feedermarket
