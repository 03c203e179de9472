#include "model/day.hpp"

#include <algorithm>
#include <cmath>
#include <format>
#include <map>
#include <unordered_set>

#include "model/faults.hpp"
#include "model/topology.hpp"

namespace feedermarket {
namespace {

// Far above any real price, power or sum of money, and far below where a double would lose the cents.
constexpr double kLargest = 1e12;

// A clearing takes a few hundred bytes for each, so this many fit in 4 GB. The largest network keeps its 25 hours.
constexpr std::size_t kMostBusPeriods = 5'000'000;

struct Range {
  double low = -kLargest;
  double high = kLargest;
};
constexpr Range kNotNegative{.low = 0};
constexpr Range kNotPositive{.high = 0};
constexpr Range kUpperLimit{.high = kNoLimit};
constexpr Range kLowerLimit{.low = -kNoLimit};

class CaseChecker {
 public:
  CaseChecker(const Case& input, const Feeder& feeder) : input_(input), feeder_(feeder) {}

  void check() {
    if (input_.periods.empty()) faults_.add("", "the case has no periods; give at least one");
    check_size();
    faults_.throw_if_any();
    number({}, "step_minutes", input_.step_minutes, {.low = 1e-3});
    check_terms();
    check_market_rules();
    check_voltage_limits();
    std::unordered_set<std::string> loaded;
    for (const Load& load : input_.loads) {
      const Subject subject{.name = "load at bus " + load.bus};
      bus(subject, load.bus);
      series(subject, "p_mw", load.p_mw, {});
      series(subject, "q_mvar", load.q_mvar, {});
      if (!loaded.insert(load.bus).second) report(subject, "the load is given twice; keep one");
    }
    for (const Capacitor& capacitor : input_.capacitors) {
      const Subject subject{.name = "capacitor at bus " + capacitor.bus};
      bus(subject, capacitor.bus);
      series(subject, "q_max_mvar", capacitor.q_max_mvar, kNotNegative);
    }
    for (const Retailer& retailer : input_.retailers) check_retailer(retailer);
    report_cut_off_parties();
    faults_.throw_if_any();
    if (input_.forbid_identical_intervals) check_intervals_differ();
    faults_.throw_if_any();
  }

 private:
  struct Subject {
    std::string place;
    std::string name;
  };

  [[nodiscard]] int periods() const { return static_cast<int>(input_.periods.size()); }

  void report(const Subject& subject, const std::string& text, int t = -1) {
    std::string context = subject.name;
    if (t >= 0) context += (context.empty() ? "" : ", ") + input_.periods[t];
    const bool case_file = subject.place.empty() && !input_.origin.files.empty();
    faults_.add(case_file ? input_.origin.files[0].path : subject.place,
                context.empty() ? text : std::format("{} ({})", text, context));
  }

  bool number(const Subject& subject, std::string_view key, double value, Range range, int t = -1) {
    if (value >= range.low && value <= range.high) return true;
    const std::string remedy = !std::isfinite(value) ? "give a finite number"
                               : value < range.low   ? std::format("give at least {:g}", range.low)
                                                     : std::format("give at most {:g}", range.high);
    report(subject, std::format("{} is {:g}; {}", key, value, remedy), t);
    return false;
  }

  bool series(const Subject& subject, std::string_view key, const Series& values, Range range) {
    if (values.size() != 1 && std::ssize(values) != periods()) {
      report(subject,
             std::format("{} has {} values, but the day has {} periods; give one value, or one for each period", key,
                         values.size(), periods()));
      return false;
    }
    for (int t = 0; t < std::ssize(values); ++t) {
      if (!number(subject, key, values[t], range, values.size() > 1 ? t : -1)) return false;
    }
    return true;
  }

  void ordered(const Subject& subject, std::string_view low_key, const Series& low, std::string_view high_key,
               const Series& high) {
    for (int t = 0; t < periods(); ++t) {
      if (at(low, t) <= at(high, t)) continue;
      report(subject,
             std::format("{} {:g} is above {} {:g}; lower the one or raise the other", low_key, at(low, t), high_key,
                         at(high, t)),
             low.size() + high.size() > 2 ? t : -1);
      return;
    }
  }

  void bus(const Subject& subject, const std::string& id) {
    if (feeder_.node_of.contains(id)) return;
    const auto found = std::ranges::find(input_.network.buses, id, &Bus::id);
    if (found == input_.network.buses.end()) {
      report(subject, std::format("bus {} is not in the network; use one of the ids that `flow` lists", id));
    } else {
      cut_off_.emplace(static_cast<int>(found - input_.network.buses.begin()), subject);
    }
  }

  // One fault for each island, however many parties are on it.
  void report_cut_off_parties() {
    if (cut_off_.empty()) return;
    for (const Island& island : find_islands(input_.network)) {
      const auto first = std::ranges::find_if(island.buses, [&](int bus) { return cut_off_.contains(bus); });
      if (first == island.buses.end()) continue;
      std::vector<std::string> names;
      for (const int bus : island.buses) {
        const auto [begin, end] = cut_off_.equal_range(bus);
        for (auto party = begin; party != end; ++party) names.push_back(party->second.name);
      }
      report({.place = cut_off_.lower_bound(*first)->second.place, .name = short_list(names)},
             std::format("{} is cut off from every substation; {}", describe(input_.network.buses[*first]),
                         way_to_reconnect(input_.network, island)));
    }
  }

  void check_size() {
    if (feeder_.nodes.size() * input_.periods.size() <= kMostBusPeriods) return;
    report({},
           std::format("{} buses times {} periods is more than {}, which is the limit; use longer periods, or clear "
                       "each substation's feeder as a case of its own",
                       feeder_.size(), periods(), kMostBusPeriods));
  }

  void check_terms() {
    const Substation& terms = input_.substation;
    const Subject subject{.name = "substation"};
    series(subject, "price", terms.price, {});
    const bool imports = series(subject, "import_max_mw", terms.import_max_mw, kUpperLimit);
    if (series(subject, "export_max_mw", terms.export_max_mw, kUpperLimit) && imports) {
      Series least = terms.export_max_mw;
      for (double& value : least) value = -value;
      ordered(subject, "minus export_max_mw", least, "import_max_mw", terms.import_max_mw);
    }
    const bool absorbs = series(subject, "q_min_mvar", terms.q_min_mvar, kLowerLimit);
    if (series(subject, "q_max_mvar", terms.q_max_mvar, kUpperLimit) && absorbs) {
      ordered(subject, "q_min_mvar", terms.q_min_mvar, "q_max_mvar", terms.q_max_mvar);
    }
    series({}, "load.scale", input_.load_scale, {});
    series({}, "generation.scale", input_.generation_scale, {});
    number({}, "objective.carbon_price", input_.objective.carbon_price, {});
    series({}, "objective.carbon_t_per_mwh", input_.objective.carbon_t_per_mwh, {});
    number({}, "objective.deviation_weight", input_.objective.deviation_weight, kNotNegative);
    number({}, "misdp.duality_gap", input_.misdp.duality_gap, kNotNegative);
    number({}, "misdp.big_m", input_.misdp.big_m, kNotNegative);
  }

  void check_market_rules() {
    const MarketRules& rules = input_.market;
    if (rules.uplift_max) number({}, "market.uplift_max", *rules.uplift_max, {.low = 0, .high = kNoLimit});
    const bool floor = number({}, "market.bid_floor", rules.bid_floor, kLowerLimit);
    const bool cap = number({}, "market.bid_cap", rules.bid_cap, kUpperLimit);
    if (floor && cap) ordered({}, "market.bid_floor", {rules.bid_floor}, "market.bid_cap", {rules.bid_cap});
  }

  void check_bid_limits(const Subject& subject, const Retailer& retailer) {
    const MarketRules& rules = input_.market;
    if (!(rules.bid_floor <= rules.bid_cap)) return;  // Reported once, as a fault of the rules.
    ordered(subject, "market.bid_floor", {rules.bid_floor}, "bid_min", retailer.bid_min);
    ordered(subject, "bid_max", retailer.bid_max, "market.bid_cap", {rules.bid_cap});
  }

  void check_voltage_limits() {
    const Series& low = input_.v_min_pu;
    const Series& high = input_.v_max_pu;
    if (!low.empty() && !series({}, "network.v_min_pu", low, {.low = 0, .high = 10})) return;
    if (!high.empty() && !series({}, "network.v_max_pu", high, {.low = 0.1, .high = kNoLimit})) return;
    if (!low.empty() && !high.empty()) return ordered({}, "network.v_min_pu", low, "network.v_max_pu", high);
    for (int j = feeder_.roots; j < feeder_.size(); ++j) {
      const Bus& data = input_.network.buses[feeder_.nodes[j].bus];
      const double least = low.empty() ? data.v_min_pu : std::ranges::max(low);
      const double most = high.empty() ? data.v_max_pu : std::ranges::min(high);
      if (least >= 0 && least <= most && most >= 0.1) continue;
      report({.place = data.source, .name = describe(data)},
             std::format("v_min_pu {:g} and v_max_pu {:g} leave no voltage; correct them, or set both under [network]",
                         least, most));
    }
  }

  void check_retailer(const Retailer& retailer) {
    const Subject subject{.place = retailer.source, .name = "retailer " + retailer.name};
    if (retailer.name.empty()) report({.place = retailer.source}, "a retailer has no name; give it one");
    if (!names_.insert(retailer.name).second) report(subject, "the name is used twice; give each retailer its own");
    bus(subject, retailer.bus);
    number(subject, "capacity_mw", retailer.capacity_mw, kNotNegative);
    number(subject, "min_revenue", retailer.min_revenue, {});
    // Scaled national profiles overshoot 1 a little; a percentage overshoots it a lot.
    series(subject, "availability", retailer.availability, {.low = 0, .high = 1.05});
    series(subject, "min_unit_revenue", retailer.min_unit_revenue, {});
    series(subject, "q_min_mvar", retailer.q_min_mvar, kNotPositive);
    series(subject, "q_max_mvar", retailer.q_max_mvar, kNotNegative);
    const bool lowest = series(subject, "bid_min", retailer.bid_min, {});
    if (series(subject, "bid_max", retailer.bid_max, {}) && lowest) {
      ordered(subject, "bid_min", retailer.bid_min, "bid_max", retailer.bid_max);
      check_bid_limits(subject, retailer);
    }
  }

  void check_intervals_differ() {
    for (const auto& group : identical_intervals(input_)) {
      const Retailer& first = input_.retailers[group[0]];
      for (std::size_t k = 1; k < group.size(); ++k) {
        const Retailer& twin = input_.retailers[group[k]];
        report({.place = twin.source, .name = "retailer " + twin.name},
               std::format("its interval is that of {} in every period, which forbid_identical_intervals rules out; "
                           "change one of them",
                           first.name));
      }
    }
  }

  const Case& input_;
  const Feeder& feeder_;
  Faults faults_;
  std::unordered_set<std::string> names_;
  std::multimap<int, Subject> cut_off_;  // By the index of their bus.
};

}  // namespace

Day::Day(const Case& market_case)
    : input(market_case), feeder(build_feeder(market_case.network)), own_load_(feeder.nodes.size()) {
  CaseChecker(input, feeder).check();
  for (const Retailer& retailer : input.retailers) retailer_nodes_.push_back(feeder.node_of.at(retailer.bus));
  for (const Capacitor& capacitor : input.capacitors) capacitor_nodes_.push_back(feeder.node_of.at(capacitor.bus));
  for (const Load& load : input.loads) own_load_[feeder.node_of.at(load.bus)] = &load;
}

bool Day::has_condition(int i) const {
  const Retailer& retailer = input.retailers[i];
  return retailer.min_revenue != 0 ||
         std::ranges::any_of(retailer.min_unit_revenue, [](double value) { return value != 0; });
}

std::vector<std::vector<int>> identical_intervals(const Case& market_case) {
  std::map<Series, std::vector<int>> by_interval;
  for (int i = 0; i < std::ssize(market_case.retailers); ++i) {
    const Retailer& retailer = market_case.retailers[i];
    Series interval;
    for (int t = 0; t < std::ssize(market_case.periods); ++t) {
      interval.insert(interval.end(), {at(retailer.bid_min, t), at(retailer.bid_max, t)});
    }
    by_interval[interval].push_back(i);
  }
  std::vector<std::vector<int>> groups;
  for (auto& [interval, members] : by_interval) {
    if (members.size() > 1) groups.push_back(std::move(members));
  }
  return groups;
}

}  // namespace feedermarket
