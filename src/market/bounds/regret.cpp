#include "market/bounds/regret.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

/// One retailer's term of a query. It is linear in the bid and in the output, so its least value over the bids is
/// concave in the output, and lies above the chord between no output and full output.
class Term {
 public:
  Term(const Rules& rules, const RegretQuery& query, int i) : rules_(rules), query_(query), i_(i) {}

  [[nodiscard]] double available() const { return rules_.offers[query_.box->period].available_mw[i_]; }
  [[nodiscard]] double witnessed() const { return query_.witness != nullptr ? query_.witness->p_mw[i_] : 0; }

  [[nodiscard]] double value(double bid, double output) const {
    const int t = query_.box->period;
    const double own = i_ == query_.target ? (bid - rules_.offers[t].min_unit_revenue[i_]) * output : 0;
    return query_.total_weight * rules_.unit_cost(t, i_, bid) * output +
           query_.regret_weight * bid * (output - witnessed()) - own;
  }
  [[nodiscard]] double least(double output) const {
    return std::min(value(query_.box->low[i_], output), value(query_.box->high[i_], output));
  }
  [[nodiscard]] double slope() const { return available() > 0 ? (least(available()) - least(0)) / available() : 0; }

  /// How much of the bound, at this output, is owed to the box's width.
  [[nodiscard]] double looseness(double output) const {
    const Box& box = *query_.box;
    if (box.surely[i_] == 0) {
      const double rent = query_.witness != nullptr ? std::max(query_.witness->dlmp[i_] - box.low[i_], 0.0) : 0;
      return query_.regret_weight *
             (rent * output + 1e-3 * std::abs(box.high[i_]) * rules_.day.input.retailers[i_].capacity_mw);
    }
    return value((box.low[i_] + box.high[i_]) / 2, output) - (least(0) + slope() * output);
  }

 private:
  const Rules& rules_;
  const RegretQuery& query_;
  int i_;
};

// At the price, if that is well inside the range: it parts the bids that sell from those that do not.
double where_to_cut(const RegretQuery& query, int i) {
  const double low = query.box->low[i];
  const double high = query.box->high[i];
  const double margin = 0.15 * (high - low);
  return query.witness != nullptr ? std::clamp(query.witness->dlmp[i], low + margin, high - margin) : (low + high) / 2;
}

Cut loosest_cut(const Rules& rules, const RegretQuery& query, const Formulation& formulation,
                const solver::Solution& solution) {
  const Box& box = *query.box;
  Cut cut;
  double loosest = -kNoLimit;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    const Term term(rules, query, i);
    const bool open = box.surely[i] == 0 || (box.low[i] < box.high[i] && term.available() > 0);
    if (box.possibly[i] == 0 || !open) continue;
    const double output = solution.solved ? solution.injection[formulation.active_injection(i)] : term.available() / 2;
    // The last term cuts the widest range where no range is to blame.
    const double looseness =
        term.looseness(output) + 1e-4 * query.regret_weight * (box.high[i] - box.low[i]) * term.available();
    if (looseness > loosest) loosest = looseness, cut = {i, where_to_cut(query, i)};
  }
  return cut;
}

}  // namespace

double gross_load_mw(const Day& day, int t) {
  double sum = 0;
  for (int j = 0; j < day.feeder.size(); ++j) sum += std::abs(day.load_mw(j, t));
  return sum;
}

std::array<Box, 2> split(const Box& box, Cut cut) {
  std::array halves{box, box};
  if (box.surely[cut.retailer] == 0) {
    halves[0].surely[cut.retailer] = 1;
    halves[1].possibly[cut.retailer] = 0;
  } else {
    halves[0].high[cut.retailer] = halves[1].low[cut.retailer] = cut.bid;
  }
  return halves;
}

std::vector<std::optional<Witness>> find_witnesses(Workbench& bench, std::span<const Box* const> boxes,
                                                   std::span<const Change> changes) {
  std::vector<std::optional<Witness>> witnesses(boxes.size());
  bench.clearer.run(
      static_cast<int>(boxes.size()), Goal::point,
      [&](int k, const Formulation& formulation, solver::Problem& problem) {
        formulation.fill(boxes[k]->period, boxes[k]->middle(), boxes[k]->surely, problem);
        if (const Change& change = changes[k]; change.retailer >= 0) {
          const int injection = formulation.active_injection(change.retailer);
          problem.low[injection] = problem.high[injection] = change.p_mw;
        }
        problem.slack_node = changes[k].node;
        problem.forced_slack = changes[k].slack;
        return boxes[k]->period;
      },
      [&](int k, const Formulation& formulation, Task& task) {
        if (!task.solution.solved) return;
        Witness& witness = witnesses[k].emplace(Witness{.exact = task.solution.exact});
        for (int root = 0; root < formulation.layout().roots; ++root) witness.import_mw += task.solution.p[root];
        for (int i = 0; i < bench.rules.day.retailers(); ++i) {
          witness.p_mw.push_back(task.solution.injection[formulation.active_injection(i)]);
          witness.dlmp.push_back(task.solution.price_p[bench.rules.day.retailer_node(i)]);
        }
      });
  return witnesses;
}

std::vector<RegretBound> bound_regrets(Workbench& bench, std::span<const RegretQuery> queries) {
  const Rules& rules = bench.rules;
  std::vector<RegretBound> bounds(queries.size());
  bench.clearer.run(
      static_cast<int>(queries.size()), Goal::bound,
      [&](int k, const Formulation& formulation, solver::Problem& problem) {
        const RegretQuery& query = queries[k];
        const int t = query.box->period;
        std::vector<double> slopes(rules.day.retailers());
        for (int i = 0; i < rules.day.retailers(); ++i) slopes[i] = Term(rules, query, i).slope();
        formulation.fill(t, slopes, query.box->possibly, problem);
        problem.price = query.total_weight * rules.import_cost(t) + query.regret_weight * rules.day.dispatch_price(t);
        return t;
      },
      [&](int k, const Formulation& formulation, Task& task) {
        const RegretQuery& query = queries[k];
        const bool rests_on_cuts = !(task.solution.solved && task.solution.global) && task.bound < kNoLimit;
        double least = query.is_for_relaxation && rests_on_cuts ? -kNoLimit : task.bound;
        if (query.witness != nullptr)
          least -= query.regret_weight * rules.day.dispatch_price(task.period) * query.witness->import_mw;
        for (int i = 0; i < rules.day.retailers(); ++i) least += Term(rules, query, i).least(0);
        bounds[k] = {least, loosest_cut(rules, query, formulation, task.solution)};
      });
  return bounds;
}

}  // namespace feedermarket
