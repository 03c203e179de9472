#include "clearing/unbalanced/nearest.hpp"
#include <map>
#include "base/faults.hpp"
#include "clearing/broken_limit.hpp"

namespace feedermarket {
namespace {

// A soft limit that can only just be met is broken by about the square root of the last mu.
constexpr double kJustMetExcess = 1e-6;

}  // namespace

phases::Problem without_costs(phases::Problem problem) {
  problem.price = 0;
  std::ranges::fill(problem.cost, 0);
  return problem;
}

std::vector<phases::Solution> nearest_dispatches(const phases::Plan& plan, std::vector<phases::Problem> problems,
                                                 solver::Arena& arena) {
  for (phases::Problem& problem : problems) problem = without_costs(std::move(problem));
  std::vector<phases::Solution> found = phases::solve(plan, kSoftLimits, {}, problems, arena);
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (!found[k].solved)
      found[k] =
          std::move(phases::solve(plan, {.soft_limits = true, .cautious = true}, {}, {&problems[k], 1}, arena).front());
  }
  return found;
}

double excess_of(const phases::Solution& nearest) {
  if (!nearest.solved) return kNoLimit;
  double sum = 0;
  for (const double excess : nearest.excesses) sum += excess > kJustMetExcess ? excess * excess : 0;
  return sum;
}

std::string broken_limits(const PhaseFormulation& formulation, int t, const phases::Solution& nearest) {
  std::map<LimitKind, std::size_t> worst;
  for (std::size_t k = 0; k < nearest.excesses.size(); ++k) {
    if (nearest.excesses[k] <= kJustMetExcess) continue;
    std::size_t& rival = worst.emplace(formulation.tags[k].kind, k).first->second;
    if (nearest.excesses[k] > nearest.excesses[rival]) rival = k;
  }
  const Day& day = formulation.day;
  std::vector<std::string> states;
  for (const auto [kind, k] : worst) {
    const PhaseFormulation::LimitTag tag = formulation.tags[k];
    const phases::Limit& limit = formulation.grid().limits[k];
    const Complex value = volts_across(nearest.values, limit);
    const double supply = limit.of == phases::Limit::Of::active_supply ? value.real() : value.imag();
    const double quantity = limit.sign * (limit.is_of_supply() ? supply : std::norm(value));
    const std::string place = kind == LimitKind::i_max_ka
                                  ? describe(day.input.network.lines[tag.node - day.feeder.roots])
                                  : describe(day.bus(tag.node));
    states.push_back(
        BrokenLimit{kind, place, formulation.value_for(tag, quantity), formulation.limit_of(tag, t)}.as_found());
  }
  return short_list(states);
}

Diagnosis examine_period(const PhaseFormulation& formulation, int t, const Admitted& admitted) {
  solver::Arena arena;
  const std::vector<double> no_bids(admitted.size());
  const phases::Solution nearest =
      nearest_dispatches(formulation.plan(), {formulation.problem_for({t, no_bids, &admitted})}, arena).front();
  if (!nearest.solved) {
    return {Diagnosis::Cause::collapse,
            "no power flow was found: the load may be past voltage collapse. Check the units of loads and impedances"};
  }
  if (excess_of(nearest) == 0) return {.text = kFoundOnlyLimitsMet};
  return {Diagnosis::Cause::limits, "at the nearest dispatch, " + broken_limits(formulation, t, nearest)};
}

}  // namespace feedermarket
