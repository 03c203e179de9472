#include "analysis/power/power.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "analysis/power/gains.hpp"
#include "analysis/power/pivotal.hpp"
#include "base/faults.hpp"
#include "base/text.hpp"
#include "model/day.hpp"
#include "model/participants/storage.hpp"

namespace feedermarket {
namespace power {
namespace {

// Less than a watt is the solver's noise, and has no shares.
constexpr double kLeastMw = 1e-6;

std::vector<Owner> owners_of(const Case& market_case) {
  std::map<std::string, Owner> by_name;
  const auto add = [&](const auto& parties, std::vector<int> Owner::* owned) {
    for (int k = 0; k < std::ssize(parties); ++k) (by_name[owner_of(parties[k])].*owned).push_back(k);
  };
  add(market_case.retailers, &Owner::retailers);
  add(market_case.storage, &Owner::stores);
  add(market_case.flexible_loads, &Owner::flexible_loads);
  std::vector<Owner> owners;
  for (auto& [name, owner] : by_name) {
    owner.name = name;
    // One who only buys has no power over supply.
    if (!owner.retailers.empty() || !owner.stores.empty()) owners.push_back(std::move(owner));
  }
  return owners;
}

void check(const PowerOptions& options, const std::vector<Owner>& owners) {
  Faults faults;
  std::vector<std::string> names;
  std::ranges::transform(owners, std::back_inserter(names), &Owner::name);
  for (const std::string& name : options.owners) {
    if (std::ranges::count(names, name) == 0)
      faults.add("owner", name + " owns no retailer or store; the owners are " + short_list(names));
  }
  if (options.most_owners < 0)
    faults.add("most owners", std::to_string(options.most_owners) + " is negative; give a count");
  for (const double weight : options.deviation_weights) {
    if (!(weight >= 0 && weight <= kLargestValue))
      faults.add("deviation weight", rounded(weight) + " is no weight; give a number from 0 up");
  }
  faults.throw_if_any();
}

double hhi(const std::vector<double>& mw) {
  double sum = 0;
  double squares = 0;
  for (const double value : mw) {
    sum += value;
    squares += value * value;
  }
  return sum > kLeastMw ? 10000 * squares / (sum * sum) : std::numeric_limits<double>::quiet_NaN();
}

class PowerStudy {
 public:
  PowerStudy(const Day& day, const PowerOptions& options, std::vector<Owner> owners)
      : day_(day),
        options_(options),
        trials_(options.clearing),
        honest_(trials_.clear_first(day.input)),
        owners_(std::move(owners)) {
    std::ranges::stable_sort(owners_, std::greater{},
                             [&](const Owner& owner) { return std::round(describe(owner).energy_mwh / kLeastMw); });
  }

  MarketPower run() && {
    const Case& input = day_.input;
    power_ = {.name = input.name,
              .currency = input.currency,
              .step_minutes = input.step_minutes,
              .periods = input.periods,
              .origin = input.origin,
              .deviation_weight = input.objective.deviation_weight,
              .total = honest_.objective.total,
              .loads_pay = honest_.settlement.loads_pay,
              .warnings = honest_.warnings};
    for (const Owner& owner : owners_) power_.owners.push_back(describe(owner));
    for (int t = 0; t < day_.periods(); ++t) add_indices(t);
    for (const std::vector<int>& group : identical_intervals(input))
      power_.identical_intervals.push_back(names_of(group));
    find_pivotal(input, owners_, power_.owners, trials_);
    add_gains();
    report_limits();
    return std::move(power_);
  }

 private:
  static double sum_over(const Owner& owner, const auto& value_of) {
    double sum = 0;
    for (const int i : owner.retailers) sum += value_of(i);
    return sum;
  }

  [[nodiscard]] bool may_sell(int i) const { return day_.input.retailers[i].admission != Admission::never; }

  [[nodiscard]] std::vector<std::string> names_of(const std::vector<int>& retailers) const {
    std::vector<std::string> names;
    names.reserve(retailers.size());
    for (const int i : retailers) names.push_back(day_.input.retailers[i].name);
    return names;
  }

  [[nodiscard]] OwnerPower describe(const Owner& owner) const {
    OwnerPower found{
        .name = owner.name,
        .retailers = names_of(owner.retailers),
        .available_mwh = sum_over(owner, [&](int i) { return may_sell(i) ? honest_.retailers[i].available_mwh : 0; }),
        .energy_mwh = sum_over(owner, [&](int i) { return honest_.retailers[i].energy_mwh; }),
        .revenue = sum_over(owner, [&](int i) { return honest_.retailers[i].revenue; }),
        .profit = profit(day_.input, owner, honest_)};
    for (const int k : owner.stores) {
      const StorageResult& store = honest_.storage[k];
      found.flexible_parties.push_back(store.name);
      found.revenue += store.revenue;
      for (const double mw : store.discharge_mw) found.energy_mwh += day_.hours() * mw;
    }
    for (const int k : owner.flexible_loads) {
      found.flexible_parties.push_back(honest_.flexible_loads[k].name);
      found.revenue -= honest_.flexible_loads[k].pays;
    }
    return found;
  }

  void add_indices(int t) {
    std::vector<double> available;
    std::vector<double> sold;
    double local_mw = 0;
    double load_mw = 0;
    for (const Owner& owner : owners_) {
      available.push_back(sum_over(owner, [&](int i) { return may_sell(i) ? day_.available_mw(i, t) : 0; }));
      sold.push_back(sum_over(owner, [&](int i) { return honest_.retailers[i].p_mw[t]; }));
      for (const int k : owner.stores) {
        const Storage& store = day_.input.storage[k];
        available.back() +=
            std::min(at(discharge_mw(store), t), store.discharge_efficiency * store.capacity_mwh / day_.hours());
        sold.back() += honest_.storage[k].discharge_mw[t];
      }
      local_mw += available.back();
    }
    for (int j = 0; j < day_.feeder.size(); ++j) {
      local_mw += day_.generation_mw(j, t);
      load_mw += day_.load_mw(j, t);
    }
    for (const FlexibleLoadResult& load : honest_.flexible_loads) load_mw += load.p_mw[t];
    power_.hhi_available.push_back(hhi(available));
    power_.hhi_sold.push_back(hhi(sold));
    const double import_mw = day_.feeder.substations() * at(day_.input.substation.import_max_mw, t);
    for (std::size_t k = 0; k < owners_.size(); ++k) {
      power_.owners[k].rsi.push_back(load_mw > 0 ? (local_mw - available[k] + import_mw) / load_mw : kNoLimit);
      power_.owners[k].local_rsi.push_back(load_mw > 0 ? (local_mw - available[k]) / load_mw : kNoLimit);
    }
  }

  [[nodiscard]] std::vector<Owner> owners_to_try() const {
    std::vector<Owner> chosen = owners_;
    std::erase_if(chosen, [](const Owner& owner) { return owner.retailers.empty(); });
    if (options_.owners.empty()) {
      chosen.resize(std::min<std::size_t>(chosen.size(), options_.most_owners));
    } else {
      std::erase_if(chosen, [&](const Owner& owner) { return std::ranges::count(options_.owners, owner.name) == 0; });
    }
    return chosen;
  }

  [[nodiscard]] std::vector<double> weights_to_try() const {
    const double own = power_.deviation_weight;
    std::vector<double> weights{own};
    const std::vector<double> usual{0, own > 0 ? 10 * own : 10};
    for (const double weight : options_.deviation_weights.empty() ? usual : options_.deviation_weights) {
      if (std::ranges::count(weights, weight) == 0) weights.push_back(weight);
    }
    return weights;
  }

  void add_gains() {
    const std::vector<Owner> chosen = owners_to_try();
    if (chosen.empty()) return;
    const std::vector<double> weights = weights_to_try();
    Case variant = day_.input;
    double steps_done = 0;
    for (const double weight : weights) {
      variant.objective.deviation_weight = weight;
      const std::optional<Result> honest = weight == weights[0] ? honest_ : trials_.clear(variant).result;
      for (const Owner& owner : chosen) {
        trials_.advance_to(steps_done++ / static_cast<double>(weights.size() * chosen.size()));
        if (honest) add_gains_of(variant, *honest, owner);
      }
    }
  }

  // A search that was stopped keeps a gain that it had found, but does not claim that there is none.
  void add_gains_of(const Case& variant, const Result& honest, const Owner& owner) {
    for (const Strategy strategy : {Strategy::shift_interval, Strategy::overstate_condition}) {
      Gain gain = best_gain(variant, honest, owner, strategy, trials_);
      if (!trials_.stopped() || gain.gain > 0) power_.gains.push_back(std::move(gain));
    }
  }

  void report_limits() {
    power_.trials = trials_.searches();
    power_.complete = !trials_.stopped();
    if (!power_.complete) {
      power_.warnings.emplace_back(
          "the work was cut short, so some gains were not looked for; allow more time, or try fewer owners or weights");
    }
    if (trials_.failures() > 0) {
      power_.warnings.push_back("no clearing was found in " + counted(trials_.failures(), "trial") +
                                ", so a gain may have been missed");
    }
  }

  const Day& day_;
  const PowerOptions& options_;
  Trials trials_;
  Result honest_;
  std::vector<Owner> owners_;
  MarketPower power_;
};

}  // namespace
}  // namespace power

MarketPower measure_market_power(const Case& market_case, const PowerOptions& options) {
  const Day day(market_case);
  std::vector<power::Owner> owners = power::owners_of(market_case);
  power::check(options, owners);
  return power::PowerStudy(day, options, std::move(owners)).run();
}

}  // namespace feedermarket
