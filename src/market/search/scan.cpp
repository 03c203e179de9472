#include "market/search/scan.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace feedermarket {
namespace {

// Steps across each interval, by the number of retailers that have a choice.
constexpr std::array kSteps{0, 32, 12, 6, 3};
// The border between two patterns is found to within this many halvings of a step.
constexpr int kHalvings = 7;
constexpr std::size_t kMostBorders = 48;

/// Two columns on either side of a change of pattern.
using Border = std::pair<ColumnPtr, ColumnPtr>;

bool differ(const ColumnPtr& a, const ColumnPtr& b) { return a && b && a->pattern != b->pattern; }

std::vector<Proposal> lattice(const Offers& offers, int t, const std::vector<int>& movers) {
  const int steps = kSteps[movers.size()];
  std::vector<Proposal> points{{t, offers.low}};
  for (const int i : movers) {
    const std::size_t count = points.size();
    for (int step = 1; step <= steps; ++step) {
      for (std::size_t k = 0; k < count; ++k) {
        Proposal point = points[k];
        point.bids[i] = std::lerp(offers.low[i], offers.high[i], static_cast<double>(step) / steps);
        points.push_back(std::move(point));
      }
    }
  }
  return points;
}

/// Between neighbours in the lattice, evenly thinned to kMostBorders.
std::vector<Border> borders_in(const Columns& points, std::size_t movers) {
  const std::size_t side = kSteps[movers] + 1;
  std::vector<Border> all;
  for (std::size_t stride = 1; stride < points.size(); stride *= side) {
    for (std::size_t k = 0; k < points.size(); ++k) {
      const bool has_neighbour = k / stride % side < side - 1;
      if (has_neighbour && differ(points[k], points[k + stride])) all.emplace_back(points[k], points[k + stride]);
    }
  }
  const std::size_t count = std::min(all.size(), kMostBorders);
  std::vector<Border> kept;
  kept.reserve(count);
  for (std::size_t k = 0; k < count; ++k) kept.push_back(all[k * all.size() / count]);
  return kept;
}

Proposal midway(const Border& border) {
  Proposal middle{border.first->period, border.first->bids};
  for (std::size_t i = 0; i < middle.bids.size(); ++i)
    middle.bids[i] = std::midpoint(middle.bids[i], border.second->bids[i]);
  return middle;
}

}  // namespace

// Revenue often peaks just before the pattern changes, as where a bid is about to pass a rival's.
Columns scan_bids(const Rules& rules, const Admitted& admitted, int t, const ClearProposals& clear) {
  const Offers& offers = rules.offers[t];
  std::vector<int> movers;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    if (admitted[i] != 0 && offers.available_mw[i] > 0 && offers.low[i] < offers.high[i]) movers.push_back(i);
  }
  if (movers.empty() || movers.size() >= kSteps.size()) return {};
  Columns columns = clear(lattice(offers, t, movers));
  std::vector<Border> borders = borders_in(columns, movers.size());
  for (int halving = 0; halving < kHalvings && !borders.empty(); ++halving) {
    std::vector<Proposal> proposals;
    proposals.reserve(borders.size());
    for (const Border& border : borders) proposals.push_back(midway(border));
    const Columns middles = clear(std::move(proposals));
    columns.insert(columns.end(), middles.begin(), middles.end());
    std::vector<Border> narrower;
    for (std::size_t k = 0; k < borders.size(); ++k) {
      if (differ(borders[k].first, middles[k])) narrower.emplace_back(borders[k].first, middles[k]);
      if (differ(middles[k], borders[k].second)) narrower.emplace_back(middles[k], borders[k].second);
    }
    narrower.resize(std::min(narrower.size(), kMostBorders));
    borders = std::move(narrower);
  }
  std::erase(columns, nullptr);
  return columns;
}

}  // namespace feedermarket
