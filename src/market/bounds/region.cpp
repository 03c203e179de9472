#include "market/bounds/region.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {

// Prices that are not unique are read at slightly higher loads, which moves them by less than this share.
double price_rounding(const Day& day, int t, double price) {
  constexpr double kShare = 1e-6;
  return kShare * (1 + std::abs(day.dispatch_price(t)) + (std::isfinite(price) ? std::abs(price) : 0));
}

bool Region::is_empty() const {
  const auto holds_nothing = [](Interval range) { return range.low > range.high; };
  return std::ranges::any_of(outputs, holds_nothing) || std::ranges::any_of(prices, holds_nothing);
}

// A limit on export lowers the root's price, and one on import raises it. No range spans 0, because loss factors work
// the other way round on a negative price.
std::vector<Region> first_regions(const Formulation& formulation, const Box& box, int root) {
  solver::Problem problem;
  formulation.fill(box.period, box.low, box.possibly, problem);
  Region region{.root = root,
                .prices = std::vector(problem.low.size(), kAnyValue),
                .loss_factors = std::vector(problem.low.size(), Interval(1.0))};
  for (std::size_t k = 0; k < problem.low.size(); ++k) region.outputs.emplace_back(problem.low[k], problem.high[k]);

  const Substation& terms = formulation.day().input.substation;
  const double price = problem.price;
  std::vector<Interval> root_prices{Interval(price)};
  if (at(terms.export_max_mw, box.period) < kNoLimit) {
    if (price > 0) root_prices.emplace_back(0, std::nextafter(price, 0));
    root_prices.emplace_back(-kNoLimit, std::nextafter(std::min(price, 0.0), -kNoLimit));
  }
  if (at(terms.import_max_mw, box.period) < kNoLimit) {
    if (price < 0) root_prices.emplace_back(std::nextafter(price, 0), 0);
    root_prices.emplace_back(std::nextafter(std::max(price, 0.0), kNoLimit), kNoLimit);
  }
  std::vector<Region> regions;
  for (const Interval range : root_prices) {
    region.root_price = range;
    regions.push_back(region);
  }
  return regions;
}

bool Region::is_live(const Formulation& formulation, int injection) const {
  const int node = formulation.layout().sources[injection].node;
  return formulation.day().feeder.nodes[node].root == root && outputs[injection].magnitude() > 0;
}

void Region::assume_price(int injection, Interval range) {
  prices[injection] = prices[injection].within(range);
  if (std::ranges::count(assumed_prices, std::pair(injection, range)) == 0)
    assumed_prices.emplace_back(injection, range);
}

int widest_injection(const Formulation& formulation, const Region& region) {
  const Feeder& feeder = formulation.day().feeder;
  // Absorbing is what brings a limit that raises prices within reach, so reactive power is cut first.
  constexpr double kActiveWeight = 0.3;
  int widest = -1;
  double most = 0;
  for (int k = 0; k < std::ssize(region.outputs); ++k) {
    const solver::Injection& source = formulation.layout().sources[k];
    if (feeder.nodes[source.node].root != region.root) continue;
    const double weight = source.reactive ? 1 : kActiveWeight;
    const double swing = weight * (region.outputs[k].high - region.outputs[k].low) / source.usable;
    if (swing <= most) continue;
    most = swing;
    widest = k;
  }
  return widest;
}

void Region::limit_outputs(solver::Problem& problem) const {
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    problem.low[k] = outputs[k].low;
    problem.high[k] = outputs[k].high;
  }
}

// A source absorbs only at a price of 0 or less, and produces only at its lowest bid or more. Reactive power's is 0.
void cut_output(const Formulation& formulation, const Box& box, int injection, Region& first, Region& second) {
  double bid = 0;
  for (std::size_t i = 0; i < box.low.size(); ++i) {
    if (formulation.active_injection(static_cast<int>(i)) == injection) bid = box.low[i];
  }
  const double rounding = price_rounding(formulation.day(), box.period, bid);
  const Interval absorbing{-kNoLimit, rounding};
  const Interval producing{bid - rounding, kNoLimit};
  const Interval output = first.outputs[injection];
  const bool spans_zero = output.low < 0 && output.high > 0;
  const double cut = spans_zero ? 0 : (output.low + output.high) / 2;
  const bool second_absorbs = output.low < 0;
  (second_absorbs ? first : second).outputs[injection].low = cut;
  (second_absorbs ? second : first).outputs[injection].high = cut;
  second.assume_price(injection, second_absorbs ? absorbing : producing);
  if (spans_zero) first.assume_price(injection, producing);
}

}  // namespace feedermarket
