#include "clearing/balanced/diagnosis.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/faults.hpp"
#include "clearing/balanced/infeasibility.hpp"
#include "clearing/broken_limit.hpp"
#include "feedermarket/names.hpp"
#include "powerflow/power_flow.hpp"

namespace feedermarket {
namespace {

using solver::Problem;
using solver::Solution;

class Examiner {
 public:
  Examiner(const Formulation& formulation, int t, const Admitted& admitted)
      : formulation_(formulation), day_(formulation.day()), t_(t) {
    formulation.fill(t, std::vector<double>(admitted.size()), admitted, problem_);
    problem_.price = 0;
    std::ranges::fill(problem_.cost, 0);
  }

  [[nodiscard]] std::string broken_limits(const Solution& solution) const {
    std::vector<std::string> states;
    for (const int k : worst_of_each_kind(solution)) states.push_back(state_of(k, solution).as_found());
    return short_list(states);
  }

  Diagnosis examine() {
    const std::optional<Solution> nearest = least_excess(formulation_, problem_);
    const std::vector<int> broken = nearest ? worst_of_each_kind(*nearest) : std::vector<int>{};
    if (nearest && broken.empty()) return {.text = kFoundOnlyLimitsMet};
    const bool proven = proves_infeasible(formulation_, t_, problem_);
    if (nearest) {
      const std::string text = describe_conflict(*nearest, broken);
      if (proven) return {Diagnosis::Cause::limits, text + how_to_lift(broken)};
      return {.text =
                  "no dispatch within the limits was found, though none is ruled out. At the nearest found, " + text};
    }
    if (!proven) return {.text = "the solver found no power flow, though none is ruled out"};
    return {Diagnosis::Cause::collapse, describe_collapse()};
  }

 private:
  [[nodiscard]] double excess(int k, const Solution& solution) const {
    const solver::Limit& row = formulation_.layout().rows[k];
    return (limited_value(formulation_.layout().tree, row, solution) - problem_.max[k]) / row.size;
  }

  [[nodiscard]] std::vector<int> worst_of_each_kind(const Solution& solution) const {
    std::vector<int> worst;
    for (int k = 0; k < std::ssize(problem_.max); ++k) {
      if (excess(k, solution) <= kExcessTolerance) continue;
      const auto rival =
          std::ranges::find(worst, formulation_.tags()[k].kind, [&](int n) { return formulation_.tags()[n].kind; });
      if (rival == worst.end()) {
        worst.push_back(k);
      } else if (excess(k, solution) > excess(*rival, solution)) {
        *rival = k;
      }
    }
    return worst;
  }

  [[nodiscard]] BrokenLimit state_of(int k, const Solution& solution) const {
    const LimitTag& tag = formulation_.tags()[k];
    const solver::Layout& layout = formulation_.layout();
    return {tag.kind,
            tag.branch != nullptr ? describe(day_.input.network.lines[tag.branch->line]) : describe(day_.bus(tag.node)),
            in_case_units(tag, limited_value(layout.tree, layout.rows[k], solution)), limit_of(day_, tag, t_)};
  }

  // Losses can help a limit, and reactive power raises them at either end of its range. So each end is tried too.
  [[nodiscard]] std::optional<Solution> least_excess_at_either_end(const Problem& problem) const {
    std::optional<Solution> best = least_excess(formulation_, problem);
    for (const std::vector<double>* end : {&problem.low, &problem.high}) {
      Problem held = problem;
      for (std::size_t k = 0; k < end->size(); ++k) {
        if (formulation_.layout().injections[k].reactive) held.low[k] = held.high[k] = (*end)[k];
      }
      std::optional<Solution> found = least_excess(formulation_, held);
      if (best && found && found->objective < best->objective) best = std::move(found);
    }
    return best;
  }

  // A limit that cannot be met even with all others lifted is named alone; otherwise the limits conflict.
  [[nodiscard]] std::string describe_conflict(const Solution& nearest, const std::vector<int>& broken) const {
    std::vector<std::string> alone;
    std::vector<std::string> together;
    for (const int k : broken) {
      Problem single = problem_;
      std::ranges::fill(single.max, kNoLimit);
      single.max[k] = problem_.max[k];
      const std::optional<Solution> best = least_excess_at_either_end(single);
      if (best && excess(k, *best) > kExcessTolerance) alone.push_back(state_of(k, *best).at_best());
      together.push_back(state_of(k, nearest).as_found());
    }
    if (!alone.empty()) return short_list(alone);
    return "these limits cannot all be met; the nearest dispatch has: " + short_list(together);
  }

  // A network file's rating always counts here, though the tool that wrote it may pass it over.
  [[nodiscard]] std::string how_to_lift(const std::vector<int>& broken) const {
    for (const int k : broken) {
      const LimitTag& tag = formulation_.tags()[k];
      if (tag.branch == nullptr) continue;
      return fmt(". To lift a line's rating, give it {} = inf under [[network.line]]", name_of(tag.kind));
    }
    return "";
  }

  [[nodiscard]] std::string describe_collapse() const {
    constexpr double kPrecision = 0.002;  // as a share of the load
    double carried = 0;
    double too_much = 1;
    std::vector<double> p(problem_.demand_p.size());
    std::vector<double> q(p.size());
    while (too_much - carried > kPrecision) {
      const double share = (carried + too_much) / 2;
      std::ranges::transform(problem_.demand_p, p.begin(), [&](double demand) { return share * demand; });
      std::ranges::transform(problem_.demand_q, q.begin(), [&](double demand) { return share * demand; });
      (solve_power_flow(formulation_.feeder(), p, q) ? carried : too_much) = share;
    }
    return fmt(
        "the load is beyond any power flow (voltage collapse): unaided, the feeder carries {:.0f}% of it. Check the "
        "units of loads and impedances",
        100 * carried);
  }

  const Formulation& formulation_;
  const Day& day_;
  int t_;
  Problem problem_;
};

}  // namespace

Diagnosis examine_period(const Formulation& formulation, int t, const Admitted& admitted) {
  return Examiner(formulation, t, admitted).examine();
}

std::string broken_limits(const Formulation& formulation, int t, const Admitted& admitted,
                          const solver::Solution& solution) {
  return Examiner(formulation, t, admitted).broken_limits(solution);
}

}  // namespace feedermarket
