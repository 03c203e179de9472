#include "model/case_checks.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "model/line_schedules.hpp"
#include "model/participants/kinds.hpp"
#include "model/participants/load.hpp"
#include "model/participants/retailer.hpp"
#include "model/participants/substation.hpp"
#include "model/tap_changers.hpp"
#include "model/topology.hpp"
#include "model/unbalanced.hpp"

namespace feedermarket {
namespace {

// A clearing takes a few hundred bytes for each, so this many fit in 4 GB. The largest network keeps its 25 hours.
constexpr std::size_t kMostBusPeriods = 5'000'000;
constexpr Allowed kStepMinutes{.low = 1e-3};
constexpr Allowed kLostLoadPrice{.low = 1e-3, .high = 1e7};
// The kernel keeps a number for each pair of reservoirs and each period, so this many take 3.2 GB.
constexpr std::size_t kMostReservoirPairs = 400'000'000;
constexpr Allowed kLowestVoltagePu{.low = 0, .high = 10};
constexpr Allowed kHighestVoltagePu{.low = 0.1, .high = kNoLimit};

class CaseChecks {
 public:
  CaseChecks(const Case& input, const Feeder& feeder)
      : input_(input), feeder_(feeder), case_file_(input.origin.files.empty() ? "" : input.origin.files[0].path) {}

  void check_all() {
    check_size();
    faults_.throw_if_any();
    settings().number("step_minutes", input_.step_minutes, kStepMinutes);
    check_substation(input_.substation, checker("substation"));
    check_settings();
    check_market_rules();
    check_voltage_limits();
    check_loads();
    check_unpaid_parties();
    check_retailers();
    check_flexible_parties();
    check_line_schedules(input_, case_file_, faults_);
    check_phase_schedules(input_, case_file_, faults_);
    check_tap_changers(input_, feeder_, case_file_, faults_);
    report_cut_off_parties();
    faults_.throw_if_any();
    if (input_.forbid_identical_intervals) check_intervals_differ();
    faults_.throw_if_any();
  }

  Faults check_alone(const Retailer& offer) {
    const Checker own(input_.periods, faults_, offer.source, subject_of(offer));
    check_bus(offer.bus, own);
    check_retailer(offer, input_.market, own);
    report_cut_off_parties();
    return faults_;
  }

 private:
  static std::string subject_of(const Retailer& retailer) {
    return retailer.name.empty() ? "" : "retailer " + retailer.name;
  }

  Checker checker(std::string subject, const std::string& place = "") {
    return {input_.periods, faults_, place.empty() ? case_file_ : place, std::move(subject)};
  }
  Checker settings() { return checker(""); }

  void check_size() {
    if (input_.periods.empty()) faults_.add("", "the case has no periods; give at least one");
    const auto has_energy = [](const FlexibleLoad& load) { return load.energy_mwh.has_value(); };
    const std::size_t reservoirs = input_.storage.size() + std::ranges::count_if(input_.flexible_loads, has_energy);
    if (reservoirs * reservoirs * input_.periods.size() > kMostReservoirPairs) {
      faults_.add(case_file_, fmt("{} stores and flexible loads with an energy, squared, times {} periods is more than "
                                  "{}, which is the limit; merge those at one bus, or use longer periods",
                                  reservoirs, input_.periods.size(), kMostReservoirPairs));
    }
    if (feeder_.nodes.size() * input_.periods.size() <= kMostBusPeriods) return;
    faults_.add(case_file_,
                fmt("{} buses times {} periods is more than {}, which is the limit; use longer periods, or clear "
                    "each substation's feeder as a case of its own",
                    feeder_.size(), input_.periods.size(), kMostBusPeriods));
  }

  void check_settings() {
    const Checker check = settings();
    check.series("load.scale", input_.load_scale, kAnyNumber);
    check.series("generation.scale", input_.generation_scale, kAnyNumber);
    check.number("objective.carbon_price", input_.objective.carbon_price, kAnyNumber);
    check.series("objective.carbon_t_per_mwh", input_.objective.carbon_t_per_mwh, kAnyNumber);
    check.number("objective.deviation_weight", input_.objective.deviation_weight, kNotNegative);
    check.number("misdp.duality_gap", input_.misdp.duality_gap, kNotNegative);
    check.number("misdp.big_m", input_.misdp.big_m, kNotNegative);
  }

  void check_market_rules() {
    const Checker check = settings();
    const MarketRules& rules = input_.market;
    if (rules.uplift_max) check.number("market.uplift_max", *rules.uplift_max, {.low = 0, .high = kNoLimit});
    if (rules.lost_load_price) check.number("market.lost_load_price", *rules.lost_load_price, kLostLoadPrice);
    const bool has_floor = check.number("market.bid_floor", rules.bid_floor, kLowerLimit);
    const bool has_cap = check.number("market.bid_cap", rules.bid_cap, kUpperLimit);
    if (has_floor && has_cap) check.ordered("market.bid_floor", {rules.bid_floor}, "market.bid_cap", {rules.bid_cap});
  }

  void check_voltage_limits() {
    const Checker check = settings();
    const Series& low = input_.v_min_pu;
    const Series& high = input_.v_max_pu;
    if (!low.empty() && !check.series("network.v_min_pu", low, kLowestVoltagePu)) return;
    if (!high.empty() && !check.series("network.v_max_pu", high, kHighestVoltagePu)) return;
    if (!low.empty() && !high.empty()) {
      check.ordered("network.v_min_pu", low, "network.v_max_pu", high);
      return;
    }
    for (int j = feeder_.roots; j < feeder_.size(); ++j) {
      const Bus& bus = input_.network.buses[feeder_.nodes[j].bus];
      const double least = low.empty() ? bus.v_min_pu : std::ranges::max(low);
      const double most = high.empty() ? bus.v_max_pu : std::ranges::min(high);
      if (least >= kLowestVoltagePu.low && least <= most && most >= kHighestVoltagePu.low) continue;
      checker(describe(bus), bus.source)
          .report("v_min_pu",
                  fmt("v_min_pu {:g} and v_max_pu {:g} leave no voltage; correct them, or set both under [network]",
                      least, most));
    }
  }

  void check_loads() {
    std::unordered_set<int> loaded;
    for (const Load& load : input_.loads) {
      const Checker own = checker("load at bus " + load.bus);
      check_bus(load.bus, own);
      check_load(load, own);
      bool is_first = true;
      for (const int j : feeder_.has_bus(load.bus) ? feeder_.nodes_at(load.bus) : std::vector<int>())
        is_first &= loaded.insert(j).second;
      if (!is_first) own.report("bus", "the load is given twice; keep one");
    }
  }

  void check_unpaid_parties() {
    for_each_unpaid_kind([&]<typename Kind>(Kind) {
      for (const auto& party : input_.*Kind::kParties) {
        const Checker own = checker(std::string(Kind::kName) + " at bus " + party.bus);
        check_bus(party.bus, own);
        Kind::check(party, input_, own);
      }
    });
  }

  void check_retailers() {
    for (const Retailer& retailer : input_.retailers) {
      const Checker own = checker(subject_of(retailer), retailer.source);
      const bool is_first = names_.insert(retailer.name).second;
      if (!is_first) own.report("name", "the name is used twice; give each retailer its own");
      check_bus(retailer.bus, own);
      check_retailer(retailer, input_.market, own);
    }
  }

  void check_flexible_parties() {
    for_each_flexible_kind([&]<typename Kind>(Kind) {
      for (const auto& party : input_.*Kind::kParties) {
        const Checker own = checker(fmt("{} {}", Kind::kName, party.name), party.source);
        const bool is_first = names_.insert(party.name).second;
        if (party.name.empty()) own.report("name", "it has no name; give it one");
        if (!is_first)
          own.report("name", "the name is used twice; give each retailer, store and flexible load its own");
        check_bus(party.bus, own);
        Kind::check(party, input_, own);
      }
    });
  }

  void check_bus(const std::string& id, const Checker& party) {
    if (feeder_.has_bus(id)) return;
    const auto found = std::ranges::find(input_.network.buses, id, &Bus::id);
    if (found == input_.network.buses.end()) {
      party.report("bus", fmt("bus {} is not in the network; use one of the ids that `flow` lists", id));
    } else {
      cut_off_.emplace(static_cast<int>(found - input_.network.buses.begin()), party);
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
        for (auto party = begin; party != end; ++party) names.push_back(party->second.subject());
      }
      const Checker all(input_.periods, faults_, cut_off_.lower_bound(*first)->second.place(), short_list(names));
      all.report("bus", fmt("{} is cut off from every substation; {}", describe(input_.network.buses[*first]),
                            way_to_reconnect(input_.network, island)));
    }
  }

  void check_intervals_differ() {
    for (const auto& group : identical_intervals(input_)) {
      const Retailer& first = input_.retailers[group[0]];
      for (std::size_t k = 1; k < group.size(); ++k) {
        const Retailer& twin = input_.retailers[group[k]];
        checker(subject_of(twin), twin.source)
            .report("bid_min",
                    fmt("its interval is that of {} in every period, which forbid_identical_intervals rules out; "
                        "change one of them",
                        first.name));
      }
    }
  }

  const Case& input_;
  const Feeder& feeder_;
  std::string case_file_;  // The place of a fault that has no nearer one.
  Faults faults_;
  std::unordered_set<std::string> names_;  // Of the parties checked so far.
  std::multimap<int, Checker> cut_off_;    // By the index of their bus.
};

}  // namespace

void check_case(const Case& market_case, const Feeder& feeder) { CaseChecks(market_case, feeder).check_all(); }

Faults faults_of_offer(const Case& market_case, const Feeder& feeder, const Retailer& offer) {
  return CaseChecks(market_case, feeder).check_alone(offer);
}

}  // namespace feedermarket
