#include "market/bounds/regret.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

// An open admission is owed at least this share of the retailer's highest bid on its whole capacity.
constexpr double kLeastAdmissionShare = 1e-3;
// A range of bids is split no nearer to an end than this share of its width.
constexpr double kLeastSplitShare = 0.15;
// Where no range is to blame for a loose bound, the widest is split. This weighs the widths, lightly.
constexpr double kFallbackWidthWeight = 1e-4;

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
      return query_.regret_weight * (rent * output + kLeastAdmissionShare * std::abs(box.high[i_]) *
                                                         rules_.day.input.retailers[i_].capacity_mw);
    }
    return value((box.low[i_] + box.high[i_]) / 2, output) - (least(0) + slope() * output);
  }

 private:
  const Rules& rules_;
  const RegretQuery& query_;
  int i_;
};

// At the price, if that is well inside the range: it parts the bids that sell from those that do not.
double where_to_split(const RegretQuery& query, int i) {
  const double low = query.box->low[i];
  const double high = query.box->high[i];
  const double margin = kLeastSplitShare * (high - low);
  return query.witness != nullptr ? std::clamp(query.witness->dlmp[i], low + margin, high - margin) : (low + high) / 2;
}

Split loosest_split(const Rules& rules, const RegretQuery& query, const PeriodBound& answer) {
  const Box& box = *query.box;
  Split split;
  double loosest = -kNoLimit;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    const Term term(rules, query, i);
    const bool open = box.surely[i] == 0 || (box.low[i] < box.high[i] && term.available() > 0);
    if (box.possibly[i] == 0 || !open) continue;
    const double output = answer.p_mw.empty() ? term.available() / 2 : answer.p_mw[i];
    const double looseness = term.looseness(output) +
                             kFallbackWidthWeight * query.regret_weight * (box.high[i] - box.low[i]) * term.available();
    if (!(looseness > loosest)) continue;
    loosest = looseness;
    split = {i, where_to_split(query, i)};
  }
  return split;
}

}  // namespace

double gross_load_mw(const Day& day, int t) {
  double sum = 0;
  for (int j = 0; j < day.feeder.size(); ++j) sum += std::abs(day.load_mw(j, t));
  return sum;
}

std::array<Box, 2> halves_of(const Box& box, Split split) {
  std::array halves{box, box};
  if (box.surely[split.retailer] == 0) {
    halves[0].surely[split.retailer] = 1;
    halves[1].possibly[split.retailer] = 0;
  } else {
    halves[0].high[split.retailer] = split.bid;
    halves[1].low[split.retailer] = split.bid;
  }
  return halves;
}

std::vector<std::optional<Dispatch>> find_witnesses(SearchState& search, std::span<const Box* const> boxes,
                                                    std::span<const Change> changes) {
  std::vector<std::vector<double>> bids(boxes.size());
  std::vector<WitnessQuery> queries;
  queries.reserve(boxes.size());
  for (std::size_t k = 0; k < boxes.size(); ++k) {
    bids[k] = boxes[k]->middle();
    const Change& change = changes[k];
    queries.push_back(
        {{boxes[k]->period, bids[k], &boxes[k]->surely}, change.retailer, change.p_mw, change.cone, change.slack});
  }
  return search.lower_level.proofs()->find_witnesses(queries);
}

// With each retailer's term replaced by its chord, a query is a dispatch at other costs, plus a constant.
std::vector<RegretBound> bound_regrets(SearchState& search, std::span<const RegretQuery> queries) {
  const Rules& rules = search.rules;
  std::vector<std::vector<double>> slopes(queries.size(), std::vector<double>(rules.day.retailers()));
  std::vector<PeriodQuery> dispatches;
  dispatches.reserve(queries.size());
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const RegretQuery& query = queries[k];
    const int t = query.box->period;
    for (int i = 0; i < rules.day.retailers(); ++i) slopes[k][i] = Term(rules, query, i).slope();
    const double import_price =
        query.total_weight * rules.import_cost(t) + query.regret_weight * rules.day.dispatch_price(t);
    dispatches.push_back({t, slopes[k], &query.box->possibly, import_price});
  }
  const std::vector<PeriodBound> answers = search.lower_level.bound(dispatches);

  std::vector<RegretBound> bounds(queries.size());
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const RegretQuery& query = queries[k];
    const bool rests_on_cuts = !answers[k].is_attained && answers[k].bound < kNoLimit;
    double least = query.is_for_relaxation && rests_on_cuts ? -kNoLimit : answers[k].bound;
    if (query.witness != nullptr)
      least -= query.regret_weight * rules.day.dispatch_price(query.box->period) * query.witness->import_mw;
    for (int i = 0; i < rules.day.retailers(); ++i) least += Term(rules, query, i).least(0);
    bounds[k] = {least, loosest_split(rules, query, answers[k])};
  }
  return bounds;
}

}  // namespace feedermarket
