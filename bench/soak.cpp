// Clears seeded random markets and checks how each ends.
//   soak markets COUNT [FIRST_SEED]   harsh markets: a result passes verify, and a refusal is true
//   soak bounds COUNT [FIRST_SEED]    small markets: no admission and no bids on a grid beat the bound
#include <algorithm>
#include <cmath>
#include <format>
#include <iostream>
#include <map>
#include <random>

#include "clearing/formulation.hpp"
#include "clearing/workers.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "powerflow/power_flow.hpp"
#include "support/enumeration.hpp"
#include "support/random_market.hpp"

namespace {

using namespace feedermarket;

struct Ending {
  std::string kind;
  std::string fault;  ///< Empty if all is well.
};

/// Tries random dispatches of a period through the plain power flow, for one within every limit.
bool sampling_finds_a_dispatch(const Day& day, int t) {
  const Formulation formulation(day, Limits::all);
  const solver::Tree& tree = formulation.layout().tree;
  solver::Problem problem;
  formulation.fill(t, std::vector<double>(day.retailers()), Admitted(day.retailers(), 1), problem);
  std::mt19937 engine(t);
  for (int sample = 0; sample < 200; ++sample) {
    std::vector<double> p = problem.demand_p;
    std::vector<double> q = problem.demand_q;
    for (std::size_t k = 0; k < tree.injections.size(); ++k) {
      const double share = std::clamp(static_cast<double>(engine() % 2001) / 1000 - 0.5, 0.0, 1.0);
      (tree.injections[k].reactive ? q : p)[tree.injections[k].node] -=
          std::lerp(problem.low[k], problem.high[k], share);
    }
    const auto flow = solve_power_flow(day.feeder, p, q);
    if (!flow) continue;
    const solver::Solution state{.p = flow->p, .q = flow->q, .l = flow->l, .v = flow->v};
    const auto within = [&](const solver::Limit& limit, double max) {
      return limited_value(tree, limit, state) <= max;
    };
    if (std::ranges::equal(tree.limits, problem.max, within)) return true;
  }
  return false;
}

Ending check_refusal(const Case& market, const std::string& message) {
  if (message.find("cannot be paid") != std::string::npos) return {"exit 3, a needed retailer cannot be paid"};
  const Day day(market);
  for (int t = 0; t < day.periods(); ++t) {
    const bool named = message.find("\n  " + market.periods[t] + ": ") != std::string::npos;
    if (named && sampling_finds_a_dispatch(day, t)) return {"false exit 3", message};
  }
  return {message.find("collapse") != std::string::npos ? "exit 3, no power flow" : "exit 3, limits"};
}

Ending clear_harsh_market(int seed) {
  const Case market = testing::harsh_market(seed);
  try {
    const Result result = clear_market(market, {.effort = 0.1, .threads = 1});
    if (const auto faults = verify(market, result); !faults.empty()) return {"fails verify", faults[0].message};
    return {std::ranges::count(result.relaxation_exact, false) > 0 ? "verified, with AC recovery" : "verified"};
  } catch (const InfeasibleError& error) {
    return check_refusal(market, error.what());
  } catch (const SolveError& error) {
    const std::string message = error.what();
    // The search says truly that it can neither pay a retailer nor prove that nobody could.
    if (message.find("no bids that were tried") != std::string::npos) return {"exit 4, a needed retailer was not paid"};
    // Such an offer could burn any surplus in flows near the stability limit, so a limit's breach cannot be proven.
    const bool oversized = !market.retailers.empty() && market.retailers[0].capacity_mw > 1000;
    if (oversized && message.find("At the nearest found") != std::string::npos)
      return {"exit 4, limits unmet beside a 9999 MW offer"};
    return {"exit 4, numerics", message};
  }
}

/// Half are plain markets; half are harsh ones, cut down to what can be enumerated, with conditions that bite.
Case small_market(int seed) {
  if (seed % 2 == 0) return testing::plain_market(seed / 2, 4 + seed % 7, 3, 2);
  Case market = testing::harsh_market(seed, 12);
  market.periods = {"1", "2"};
  market.retailers.resize(std::min<std::size_t>(market.retailers.size(), 3));
  const auto two_periods = [](Series& series) { series = {series.front(), series.back()}; };
  two_periods(market.substation.price);
  two_periods(market.load_scale);
  for (Retailer& retailer : market.retailers) {
    two_periods(retailer.availability);
    retailer.min_revenue = retailer.capacity_mw * (5 + seed % 40);
  }
  return market;
}

Ending compare_with_enumeration(int seed) {
  const Case market = small_market(seed);
  const double enumerated = testing::best_total_on_grid(market, 11);
  try {
    const Objective found = clear_market(market, {.threads = 1}).objective;
    const double scale = std::max(1.0, std::abs(found.total));
    const std::string figures = std::format("bound {}, total {}, enumerated {}", found.bound, found.total, enumerated);
    if (found.bound > enumerated + 1e-7 * scale) return {"false bound", figures};
    if (found.total > enumerated + 1e-4 * scale) return {"true bound, but the grid has a lower total"};
    return {found.gap <= 1e-4 ? "true bound, gap closed" : "true bound, gap open"};
  } catch (const InfeasibleError& error) {
    return enumerated < kNoLimit ? Ending{"false exit 3", error.what()} : Ending{"exit 3"};
  } catch (const SolveError& error) {
    return enumerated < kNoLimit ? Ending{"exit 4, but the grid has a plan", error.what()}
                                 : Ending{"exit 4, and no plan on the grid"};
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv, argv + argc);
  if (argc < 3 || (words[1] != "markets" && words[1] != "bounds"))
    throw std::invalid_argument("usage: soak markets|bounds COUNT [FIRST_SEED]");
  const int first = argc > 3 ? std::stoi(words[3]) : 0;
  std::vector<Ending> endings(std::stoi(words[2]));
  Workers(0).run(static_cast<int>(endings.size()), [&](int k, int) {
    endings[k] = words[1] == "markets" ? clear_harsh_market(first + k) : compare_with_enumeration(first + k);
  });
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
