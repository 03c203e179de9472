#include "market/bounds/exactness.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr int kMostParts = 200;
// The gift, as shares of the period's load. A large one outweighs more regret, but a limit may not let it through.
constexpr std::array kGiftShares{0.3, 0.08, 0.015};
// A gift must save more than this share of the period's cost, and of this much money, or the saving may be rounding.
constexpr double kLeastSavingShare = 1e-7;
constexpr double kLeastCost = 1e-3;

/// The most that one witness costs more than another, over a box's bids.
double most_extra_cost(const Rules& rules, const Box& box, const Dispatch& witness, const Dispatch& other) {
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

Change Exactness::gift_at(int t, Cone cone, double share) const {
  return {.cone = cone.id, .slack = -share * gross_load_mw(search_.rules.day, t) / cone.impedance_pu};
}

// One bound on the regret of a plain witness serves all the cones, whose own witnesses are compared with that one.
std::vector<Split> Exactness::examine(std::vector<Part>& parts) {
  std::vector<const Box*> boxes;
  boxes.reserve(parts.size());
  for (const Part& part : parts) boxes.push_back(&part.box);
  const auto plain = find_witnesses(search_, boxes, std::vector<Change>(parts.size()));
  std::vector<RegretQuery> queries;
  queries.reserve(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) {
    queries.push_back(
        {.box = boxes[k], .witness = plain[k] ? &*plain[k] : nullptr, .regret_weight = 1, .is_for_relaxation = true});
  }
  const std::vector<RegretBound> regrets = bound_regrets(search_, queries);

  for (const double share : kGiftShares) {
    std::vector<std::size_t> owners;
    std::vector<Change> gifts;
    boxes.clear();
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (!plain[k]) continue;
      for (const Cone cone : parts[k].open_cones) {
        const Change gift = gift_at(parts[k].box.period, cone, share);

        const double worth = -gift.slack * cone.impedance_pu * std::ranges::max(plain[k]->dlmp);
        if (worth <= -regrets[k].least) continue;
        owners.push_back(k);
        gifts.push_back(gift);
        boxes.push_back(&parts[k].box);
      }
    }
    const auto gifted = find_witnesses(search_, boxes, gifts);
    for (std::size_t n = 0; n < gifted.size(); ++n) {
      const std::size_t k = owners[n];
      if (!gifted[n]) continue;
      const double margin =
          kLeastSavingShare *
          (std::abs(search_.at_lowest_bids(search_.rules.eligible)[boxes[n]->period]->cost) + kLeastCost);
      if (most_extra_cost(search_.rules, *boxes[n], *gifted[n], *plain[k]) - regrets[k].least < -margin) {
        std::erase_if(parts[k].open_cones, [&](Cone cone) { return cone.id == gifts[n].cone; });
      }
    }
  }
  std::vector<Split> splits;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (regrets[k].least == kNoLimit) parts[k].open_cones.clear();  // nothing in it clears
    splits.push_back(plain[k] && !plain[k]->exact ? Split{} : regrets[k].split);
  }
  return splits;
}

std::vector<char> Exactness::prove(std::span<const Box* const> boxes, std::int64_t last_work) {
  const std::vector<Cone> cones = search_.lower_level.proofs()->cones();
  std::vector<char> proven(boxes.size(), 1);
  std::vector<int> parts_made(boxes.size());
  std::vector<Part> parts;
  for (int k = 0; k < std::ssize(boxes); ++k) {
    if (!cones.empty() && !is_known(*boxes[k])) parts.push_back({k, *boxes[k], cones});
  }
  while (!parts.empty()) {
    const bool goes_on = search_.may_work_until(last_work);
    const std::vector<Split> splits = goes_on ? examine(parts) : std::vector<Split>(parts.size());
    std::vector<Part> halves;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Part& part = parts[k];
      if (part.open_cones.empty()) continue;
      parts_made[part.whole] += 2;
      if (splits[k].retailer < 0 || parts_made[part.whole] > kMostParts) {
        proven[part.whole] = 0;
        continue;
      }
      for (Box& half : halves_of(part.box, splits[k])) halves.push_back({part.whole, std::move(half), part.open_cones});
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
