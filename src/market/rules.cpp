#include "market/rules.hpp"

#include <algorithm>

#include "base/faults.hpp"

namespace feedermarket {

Rules::Rules(const Day& market_day, const ClearOptions& options)
    : day(market_day), offers(market_day.periods()), conditions_count_(options.conditions) {
  const int count = day.retailers();
  for (int t = 0; t < day.periods(); ++t) {
    Offers& period = offers[t];
    for (auto* values : {&period.high, &period.bid_min, &period.available_mw, &period.min_unit_revenue})
      values->resize(count);
    for (int i = 0; i < count; ++i) {
      period.bid_min[i] = day.bid_min(i, t);
      period.high[i] = options.bids == Bids::lowest ? day.bid_min(i, t) : day.bid_max(i, t);
      period.available_mw[i] = day.available_mw(i, t);
      period.min_unit_revenue[i] = day.min_unit_revenue(i, t);
    }
    period.low = options.bids == Bids::highest ? period.high : period.bid_min;
  }
  for (const Retailer& retailer : day.input.retailers) {
    eligible.push_back(static_cast<char>(retailer.admission != Admission::never));
    min_revenues_.push_back(retailer.min_revenue);
  }
  if (options.bids == Bids::given) take_given(options.given);
  optional.resize(count);
  for (int i = 0; i < count; ++i) {
    if (eligible[i] == 0) continue;
    bids_are_free = bids_are_free || std::ranges::any_of(offers, [&](const Offers& o) { return o.low[i] < o.high[i]; });
    if (!condition_counts(i)) continue;
    conditional.push_back(i);
    optional[i] =
        static_cast<char>(options.bids != Bids::given && day.input.retailers[i].admission == Admission::automatic);
  }
}

bool Rules::leaves_a_choice() const { return bids_are_free || std::ranges::count(optional, 1) > 0; }

Admitted Rules::must_be_admitted() const {
  Admitted admitted = eligible;
  for (std::size_t i = 0; i < admitted.size(); ++i)
    admitted[i] = static_cast<char>(eligible[i] != 0 && optional[i] == 0);
  return admitted;
}

void Rules::leave_no_choice() {
  for (Offers& period : offers) period.high = period.low;
  optional.assign(optional.size(), 0);
  bids_are_free = false;
}

void Rules::fix(int i, const GivenBid& given) {
  eligible[i] = static_cast<char>(given.admitted);
  for (int t = 0; t < day.periods(); ++t) {
    offers[t].low[i] = at(given.bid, t);
    offers[t].high[i] = at(given.bid, t);
  }
}

void Rules::take_given(const std::vector<GivenBid>& given) {
  Faults faults;
  std::unordered_map<std::string, const GivenBid*> by_name;
  for (const GivenBid& bids : given) {
    if (!by_name.emplace(bids.name, &bids).second) faults.add("given bids", bids.name + " is listed twice; keep one");
  }
  for (int i = 0; i < day.retailers(); ++i) {
    const Retailer& retailer = day.input.retailers[i];
    const auto report = [&](const std::string& text) { faults.add("given bids", retailer.name + " " + text); };
    const auto entry = by_name.extract(retailer.name);
    if (entry.empty()) {
      report("is missing; give every retailer's bids");
      continue;
    }
    const GivenBid& bids = *entry.mapped();
    if (bids.bid.size() != 1 && std::ssize(bids.bid) != day.periods()) {
      report(fmt("has {} bids for {} periods; give one for each", bids.bid.size(), day.periods()));
      continue;
    }
    if (bids.admitted && retailer.admission == Admission::never)
      report("is admitted, but the case says \"never\"; change one");
    const bool must_be_in = retailer.admission == Admission::always ||
                            (retailer.admission == Admission::automatic && !day.has_condition(i));
    if (!bids.admitted && must_be_in)
      report("is left out, but the case does not allow that; admit it, or mark it \"never\"");
    fix(i, bids);
    for (int t = 0; t < day.periods(); ++t) {
      const double bid = at(bids.bid, t);

      if (bid >= day.bid_min(i, t) && bid <= day.bid_max(i, t)) continue;
      report(fmt("bids {} at {}, outside its interval from {} to {}; correct the bid", bid, day.input.periods[t],
                 day.bid_min(i, t), day.bid_max(i, t)));
      break;
    }
  }
  for (const GivenBid& bids : given) {
    if (by_name.contains(bids.name)) faults.add("given bids", bids.name + " is no retailer of this case; remove it");
  }
  faults.throw_if_any();
}

}  // namespace feedermarket
