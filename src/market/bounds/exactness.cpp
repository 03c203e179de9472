#include "market/bounds/exactness.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr int kMostParts = 200;
// The gift, as shares of the period's load. A large one outweighs more regret, but a limit may not let it through.
constexpr std::array kGiftShares{0.3, 0.08, 0.015};

/// The most that one witness costs more than another, over a box's bids.
double most_extra_cost(const Rules& rules, const Box& box, const Witness& witness, const Witness& other) {
  double extra = rules.day.dispatch_price(box.period) * (witness.import_mw - other.import_mw);
  for (std::size_t i = 0; i < box.low.size(); ++i) {
    const double more = witness.p_mw[i] - other.p_mw[i];
    extra += std::max(box.low[i] * more, box.high[i] * more);
  }
  return extra;
}

}  // namespace

bool Exactness::is_known(const Box& box) const {
  return std::ranges::any_of(known_[box.period], [&](const Box& known) {
    return std::ranges::equal(known.surely, box.surely, std::less_equal()) &&
           std::ranges::equal(known.possibly, box.possibly, std::greater_equal());
  });
}

Change Exactness::gift_at(int t, int node, double share) const {
  const Day& day = bench_.rules.day;
  const double load_mw = gross_load_mw(day, t);
  return {.node = node, .slack = -share * load_mw / std::hypot(day.feeder.nodes[node].r, day.feeder.nodes[node].x)};
}

// One bound on the regret of a plain witness serves all the nodes, whose own witnesses are compared with that one.
std::vector<Cut> Exactness::examine(std::vector<Part>& parts) {
  std::vector<const Box*> boxes;
  boxes.reserve(parts.size());
  for (const Part& part : parts) boxes.push_back(&part.box);
  const auto plain = find_witnesses(bench_, boxes, std::vector<Change>(parts.size()));
  std::vector<RegretQuery> queries;
  queries.reserve(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) {
    queries.push_back(
        {.box = boxes[k], .witness = plain[k] ? &*plain[k] : nullptr, .regret_weight = 1, .is_for_relaxation = true});
  }
  const std::vector<RegretBound> regrets = bound_regrets(bench_, queries);

  for (const double share : kGiftShares) {
    std::vector<std::size_t> owners;
    std::vector<Change> gifts;
    boxes.clear();
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (!plain[k]) continue;
      for (const int node : parts[k].open_nodes) {
        const Change gift = gift_at(parts[k].box.period, node, share);
        const Node& branch = bench_.rules.day.feeder.nodes[node];
        const double worth = -gift.slack * std::hypot(branch.r, branch.x) * std::ranges::max(plain[k]->dlmp);
        if (worth <= -regrets[k].least) continue;
        owners.push_back(k), gifts.push_back(gift), boxes.push_back(&parts[k].box);
      }
    }
    const auto gifted = find_witnesses(bench_, boxes, gifts);
    for (std::size_t n = 0; n < gifted.size(); ++n) {
      const std::size_t k = owners[n];
      if (!gifted[n]) continue;
      const double margin =
          1e-7 * (std::abs(bench_.at_lowest_bids(bench_.rules.eligible)[boxes[n]->period]->cost) + 1e-3);
      if (most_extra_cost(bench_.rules, *boxes[n], *gifted[n], *plain[k]) - regrets[k].least < -margin) {
        std::erase(parts[k].open_nodes, gifts[n].node);
      }
    }
  }
  std::vector<Cut> cuts;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (regrets[k].least == kNoLimit) parts[k].open_nodes.clear();  // nothing in it clears
    cuts.push_back(plain[k] && !plain[k]->exact ? Cut{} : regrets[k].cut);
  }
  return cuts;
}

std::vector<char> Exactness::prove(std::span<const Box* const> boxes, std::int64_t last_work) {
  const Feeder& feeder = bench_.rules.day.feeder;
  std::vector<int> cones;
  for (int j = 0; j < feeder.size(); ++j) {
    if (feeder.nodes[j].r != 0 || feeder.nodes[j].x != 0) cones.push_back(j);
  }
  std::vector<char> proven(boxes.size(), 1);
  std::vector<int> parts_made(boxes.size());
  std::vector<Part> parts;
  for (int k = 0; k < std::ssize(boxes); ++k) {
    if (!cones.empty() && !is_known(*boxes[k])) parts.push_back({k, *boxes[k], cones});
  }
  while (!parts.empty()) {
    const bool goes_on = bench_.work() < last_work && !bench_.interrupted();
    const std::vector<Cut> cuts = goes_on ? examine(parts) : std::vector<Cut>(parts.size());
    std::vector<Part> halves;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Part& part = parts[k];
      if (part.open_nodes.empty()) continue;
      parts_made[part.whole] += 2;
      if (cuts[k].retailer < 0 || parts_made[part.whole] > kMostParts) {
        proven[part.whole] = 0;
        continue;
      }
      for (Box& half : split(part.box, cuts[k])) halves.push_back({part.whole, std::move(half), part.open_nodes});
    }
    std::erase_if(halves, [&](const Part& part) { return proven[part.whole] == 0; });
    parts = std::move(halves);
  }
  for (std::size_t k = 0; k < boxes.size(); ++k) {
    if (proven[k] != 0 && !is_known(*boxes[k])) known_[boxes[k]->period].push_back(*boxes[k]);
  }
  return proven;
}

}  // namespace feedermarket
