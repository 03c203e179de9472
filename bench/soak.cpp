// Clears seeded random markets and checks how each ends.
//   soak markets COUNT [FIRST_SEED]   harsh markets: a result passes verify, and a refusal is true
//   soak flexible COUNT [FIRST_SEED]  the same with stores, lost load and taps; and no choice beats the bound
//   soak phases COUNT [FIRST_SEED]    the same on unbalanced feeders
//   soak bounds COUNT [FIRST_SEED]    tiny markets: no bids on a grid beat the bound, or the total by 1%
//   soak proofs COUNT [FIRST_SEED]    hard markets: no true clearing breaks a price range, a cap, a floor or a bound
#include <algorithm>
#include <cmath>
#include <format>
#include <iostream>
#include <map>
#include <random>

#include "base/workers.hpp"
#include "clearing/balanced/formulation.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "powerflow/power_flow.hpp"
#include "support/dice.hpp"
#include "support/enumeration.hpp"
#include "support/probes.hpp"
#include "support/proof_checks.hpp"
#include "support/random_circuit.hpp"
#include "support/random_market.hpp"

namespace {

using namespace feedermarket;

struct Ending {
  std::string kind;
  std::string fault;  ///< Empty if all is well.
};

/// Tries random dispatches of a period through the plain power flow, for one within every limit.
bool sampling_finds_a_dispatch(const Day& day, int t) {
  const Formulation formulation(day, Limits::all, day.state_in(t));
  const solver::Tree& tree = formulation.layout().tree;
  solver::Problem problem;
  formulation.fill(t, std::vector<double>(day.retailers()), Admitted(day.retailers(), 1), problem);
  std::mt19937 engine(t);
  for (int sample = 0; sample < 200; ++sample) {
    std::vector<double> outputs;
    for (std::size_t k = 0; k < tree.injections.size(); ++k) {
      const double share = std::clamp(static_cast<double>(engine() % 2001) / 1000 - 0.5, 0.0, 1.0);
      outputs.push_back(std::lerp(problem.low[k], problem.high[k], share));
    }
    const NetDemand demand = net_demand(formulation.layout(), problem, outputs);
    const auto flow = solve_power_flow(formulation.feeder(), demand.mw, demand.mvar);
    if (!flow) continue;
    const solver::Solution state{.p = flow->p, .q = flow->q, .l = flow->l, .v = flow->v};
    const auto within = [&](const solver::Limit& limit, double max) {
      return limited_value(tree, limit, state) <= max;
    };
    if (std::ranges::equal(tree.limits, problem.max, within)) return true;
  }
  return false;
}

/// Retailers may stay idle, so a day that clears without them has a clearing.
bool clears_without_retailers(Case market) try {
  market.retailers.clear();
  clear_market(market, {.threads = 1});
  return true;
} catch (const Error&) {
  return false;
}

Ending check_refusal(const Case& market, const std::string& message) {
  if (message.find("cannot be paid") != std::string::npos) return {"exit 3 for want of pay", message};
  if (message.find("as far as their energy allows") != std::string::npos)
    return {"exit 3, limits unmet for want of energy"};
  if (market.taps == Taps::scheduled) return {"exit 3, at the best taps found"};
  const Day day(market);
  if (day.is_unbalanced() && clears_without_retailers(market)) return {"false exit 3", message};
  for (int t = 0; t < day.periods() && !day.is_unbalanced(); ++t) {
    const bool named = message.find("\n  " + market.periods[t] + ": ") != std::string::npos;
    if (named && sampling_finds_a_dispatch(day, t)) return {"false exit 3", message};
  }
  return {message.find("collapse") != std::string::npos ? "exit 3, no power flow" : "exit 3, limits"};
}

/// Clears at random bids and admissions. None that meets every condition may cost less than the bound.
std::string find_false_bound(const Case& market, const Result& result) {
  constexpr int kChoices = 6;
  const double least =
      result.objective.bound - 1e-7 * (1 + std::abs(result.objective.total) + std::abs(result.settlement.loads_pay));
  testing::Dice dice(market.periods.size());
  for (int choice = 0; choice < kChoices && result.status != Status::made_whole; ++choice) {
    ClearOptions options{.bids = Bids::given, .conditions = false, .threads = 1};
    for (const Retailer& retailer : market.retailers) {
      const bool may_leave = retailer.admission == Admission::automatic && has_condition(retailer);
      const auto bid = [&] {
        return std::lerp(retailer.bid_min[0], retailer.bid_max[0], std::clamp(dice.uniform(-1, 1.5), 0.0, 1.0));
      };
      options.given.push_back({retailer.name, !may_leave || dice.chance(0.7), dice.series(market.periods.size(), bid)});
    }
    try {
      const Result other = clear_market(market, options);
      if (other.status != Status::conditions_unmet && other.objective.total < least)
        return std::format("bound {}, other total {}", result.objective.bound, other.objective.total);
    } catch (const Error&) {
      continue;
    }
  }
  return "";
}

bool is_oversized(const Retailer& retailer) { return retailer.capacity_mw > 1000; }

bool tells_of_instability(const std::string& message) { return message.find("voltage stability") != std::string::npos; }

// Stores are sized for the whole feeder, and may stand behind a transformer of a tenth their power.
bool is_stable_without_large_parties(Case market) {
  std::erase_if(market.retailers, is_oversized);
  market.storage.clear();
  try {
    clear_market(market, testing::kFixed);
    return true;
  } catch (const Error& error) {
    return !tells_of_instability(error.what());
  }
}

Ending clear_and_verify(Case market) {
  market.market.uplift_max = kNoLimit;
  const bool tries_bound = market.network.circuit || Day(market).has_flexible_demand();
  try {
    const Result result = clear_market(market, {.effort = 0.1, .threads = 1});
    if (const auto faults = verify(market, result); !faults.empty()) return {"fails verify", faults[0].message};
    if (const std::string found = tries_bound ? find_false_bound(market, result) : ""; !found.empty())
      return {"false bound", found};
    if (result.objective.lost_load > 0) return {"verified, with lost load"};
    if (result.status == Status::made_whole) return {"verified, with uplift"};
    return {std::ranges::count(result.relaxation_exact, false) > 0 ? "verified, with AC recovery" : "verified"};
  } catch (const InfeasibleError& error) {
    return check_refusal(market, error.what());
  } catch (const SolveError& error) {
    const std::string message = error.what();
    if (message.find("no bids that were tried") != std::string::npos) return {"exit 4 for want of pay", message};
    // Such an offer could burn any surplus in flows near the stability limit, so a limit's breach cannot be proven.
    const bool oversized = !market.retailers.empty() && is_oversized(market.retailers[0]);
    if (oversized && message.find("At the nearest found") != std::string::npos)
      return {"exit 4, limits unmet beside a 9999 MW offer"};
    if (market.network.circuit && tells_of_instability(message) && is_stable_without_large_parties(market))
      return {"exit 4, unstable beside a party too large for its bus"};
    if (message.find("charges and discharges at once") != std::string::npos)
      return {"exit 4, served only by burning energy in a store"};
    if (message.find("as far as their energy allows") != std::string::npos)
      return {"exit 4, limits unmet for want of energy, unproven"};
    return {"exit 4, numerics", message};
  }
}

Ending clear_harsh_market(int seed) { return clear_and_verify(testing::harsh_market(seed)); }

Ending clear_flexible_market(int seed) { return clear_and_verify(testing::harsh_flexible_market(seed)); }

Ending clear_unbalanced_market(int seed) { return clear_and_verify(testing::harsh_unbalanced_market(seed)); }

Ending compare_with_enumeration(int seed) {
  const Case market = testing::hard_market(seed);
  const double enumerated = testing::best_total_on_grid(market, 11);
  try {
    const Objective found = clear_market(market, {.threads = 1}).objective;
    const double scale = std::max(1.0, std::abs(found.total));
    const std::string figures = std::format("bound {}, total {}, enumerated {}", found.bound, found.total, enumerated);
    if (found.bound > enumerated + 1e-7 * scale) return {"false bound", figures};
    if (found.total > enumerated + 0.01 * scale) return {"total over 1% above the grid's", figures};
    if (found.total > enumerated + 1e-4 * scale) return {"true bound, total within 1% above the grid's"};
    return {found.gap <= 1e-4 ? "true bound, gap closed" : "true bound, gap open"};
  } catch (const InfeasibleError& error) {
    return enumerated < kNoLimit ? Ending{"false exit 3", error.what()} : Ending{"exit 3"};
  } catch (const SolveError& error) {
    if (std::string_view(error.what()).starts_with("internal error")) return {"false bound", error.what()};
    return enumerated < kNoLimit ? Ending{"exit 4, but the grid has a plan", error.what()}
                                 : Ending{"exit 4, and no plan on the grid"};
  }
}

Ending check_proofs(int seed) try {
  constexpr int kSamples = 64;
  const Case market = seed % 3 == 0   ? testing::hard_market(seed)
                      : seed % 3 == 1 ? testing::hard_market(seed, 40, 8)
                                      : testing::harsh_market(seed, 60);
  const testing::Margins found = testing::check_proofs(market, seed, kSamples);
  if (found.least() >= -testing::kMarginRounding && found.periods_falsely_proven == 0) {
    return {found.least() == kNoLimit ? "no clearing to check against" : "all proofs hold"};
  }
  return {"a false proof", std::format("price ranges {:.3g}, revenue caps {:.3g}, paid day {:.3g}, floors {:.3g}, "
                                       "regret {:.3g}, periods falsely proven exact {}",
                                       found.price_ranges, found.revenue_caps, found.paid_day, found.floors,
                                       found.regret, found.periods_falsely_proven)};
} catch (const InfeasibleError&) {
  return {"no clearing to check against"};
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv, argv + argc);
  const std::map<std::string, Ending (*)(int)> soaks{{"markets", clear_harsh_market},
                                                     {"flexible", clear_flexible_market},
                                                     {"phases", clear_unbalanced_market},
                                                     {"bounds", compare_with_enumeration},
                                                     {"proofs", check_proofs}};
  if (argc < 3 || !soaks.contains(words[1]))
    throw std::invalid_argument("usage: soak markets|flexible|phases|bounds|proofs COUNT [FIRST_SEED]");
  const int first = argc > 3 ? std::stoi(words[3]) : 0;
  std::vector<Ending> endings(std::stoi(words[2]));
  Workers(0).run(static_cast<int>(endings.size()), [&](int k, int) { endings[k] = soaks.at(words[1])(first + k); });
  std::map<std::string, int> counts;
  bool sound = true;
  for (int seed = first; const Ending& ending : endings) {
    ++counts[ending.kind];
    if (!ending.fault.empty()) std::cout << std::format("seed {}: {}: {}\n", seed, ending.kind, ending.fault);
    sound = sound && ending.fault.empty();
    ++seed;
  }
  for (const auto& [kind, count] : counts) std::cout << std::format("{:6} {}\n", count, kind);
  return sound ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
