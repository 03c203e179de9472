#include "market/search/master.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace feedermarket {
namespace {

// A binding condition is met by this share more than it asks, so that the solver's tolerance cannot leave it short.
constexpr double kMargin = 2e-7;
constexpr double kLeastShare = 1e-9;
// The program is scaled so that the day's costs add up to kCostSize, and a condition's terms to kConditionSize.
constexpr double kCostSize = 1e3;
constexpr double kConditionSize = 10;
// These keep the scales finite on a day with no money in it.
constexpr double kLeastCostScale = 1e-9;
constexpr double kLeastRevenue = 1e-6;
// A condition that is short of its margin alone, give or take 1%, is met.
constexpr double kLeastSlack = kConditionSize * kMargin * 1.01;

using Entries = LinearProgram::Entries;

}  // namespace

// Costs and revenues are entered as changes from the base, which keeps them small and many of them 0.
Master::Master(SearchState& search, Plan base, std::vector<double> penalties)
    : search_(search),
      rules_(search.rules),
      base_(std::move(base)),
      penalties_(std::move(penalties)),
      program_([&search] { return search.interrupted(); }),
      pools_(base_.columns.size()),
      variables_(pools_.size()),
      mixes_(pools_.size()),
      weights_(base_.admitted.size()),
      shortfalls_(base_.admitted.size()) {
  double turnover = kLeastCostScale;
  for (const ColumnPtr& column : base_.columns) {
    turnover += std::abs(column->cost);
    program_.add_row(1, 1, {});
  }
  cost_scale_ = kCostSize / turnover;
  for (const ColumnPtr& column : base_.columns) {
    add(column);
    mixes_[column->period] = {{column, 1}};
  }
  total_ = base_.total();
  for (const int i : falling_short(rules_, base_)) add_condition(i);
}

double Master::gain(const Column& column, int i) const {
  return net_revenue(rules_, column, i) - net_revenue(rules_, *base_.columns[column.period], i);
}

void Master::add(const ColumnPtr& column) {
  const int t = column->period;
  if (std::ranges::count(pools_[t], column) > 0) return;
  Entries entries;
  entries.add(t, 1);
  for (int row = 0; row < std::ssize(conditions_); ++row) {
    entries.add(std::ssize(pools_) + row, row_scales_[row] * gain(*column, conditions_[row]));
  }
  pools_[t].push_back(column);
  const double extra_cost = column->cost - base_.columns[t]->cost;
  variables_[t].push_back(program_.add_variable(cost_scale_ * extra_cost, allows(*column), entries));
}

void Master::add_condition(int i) {
  const double missing = shortfall(rules_, base_.columns, i);
  double turnover = std::abs(rules_.min_revenue(i)) + kLeastRevenue;
  for (const ColumnPtr& column : base_.columns) turnover += std::abs(net_revenue(rules_, *column, i));
  const double scale = kConditionSize / turnover;
  Entries entries;
  for (std::size_t t = 0; t < pools_.size(); ++t) {
    for (std::size_t k = 0; k < pools_[t].size(); ++k) entries.add(variables_[t][k], scale * gain(*pools_[t][k], i));
  }
  slack_variables_.push_back(program_.add_variable(cost_scale_ * penalties_[i] / scale, true, {}));
  entries.add(slack_variables_.back(), 1);
  program_.add_row(scale * (missing + kMargin * turnover), kNoLimit, entries);
  conditions_.push_back(i);
  row_scales_.push_back(scale);
}

void Master::set_penalty(int i, double penalty) {
  const auto row = std::ranges::find(conditions_, i) - conditions_.begin();
  program_.set_cost(slack_variables_.at(row), cost_scale_ * penalty / row_scales_[row]);
}

bool Master::allows(const Column& column) const {
  return std::ranges::all_of(restrictions_, [&](const Restriction& rule) {
    return rule.period != column.period || (rule.pattern == column.pattern) == rule.required;
  });
}

void Master::restrict_to(std::vector<Restriction> restrictions) {
  std::set<int> periods;
  for (const auto* rules : {&restrictions_, &restrictions}) {
    for (const Restriction& rule : *rules) periods.insert(rule.period);
  }
  restrictions_ = std::move(restrictions);
  for (const int t : periods) {
    for (std::size_t k = 0; k < pools_[t].size(); ++k) program_.set_allowed(variables_[t][k], allows(*pools_[t][k]));
  }
}

// A condition gets its row only once a solution breaks it: lifting prices harms few.
bool Master::solve() {
  while (true) {
    const LinearProgram::Outcome outcome = program_.solve();
    if (outcome == LinearProgram::Outcome::failed) ++search_.failed_programs;
    if (outcome != LinearProgram::Outcome::optimal) return false;
    read_solution();
    const std::size_t known = conditions_.size();
    for (const int i : rules_.conditional) {
      if (base_.admitted[i] == 0 || std::ranges::count(conditions_, i) > 0) continue;
      double missing = rules_.min_revenue(i);
      for (const auto& period : mixes_) {
        for (const Share& part : period) missing -= part.share * net_revenue(rules_, *part.column, i);
      }
      if (missing > kRevenueTolerance) add_condition(i);
    }
    if (conditions_.size() == known) return true;
  }
}

void Master::read_solution() {
  total_ = base_.total() + program_.objective() / cost_scale_;
  for (std::size_t t = 0; t < pools_.size(); ++t) {
    mixes_[t].clear();
    for (std::size_t k = 0; k < pools_[t].size(); ++k) {
      const double share = program_.values()[variables_[t][k]];
      // Within its tolerance, the solver may give a share to a column that is not allowed.
      if (share > kLeastShare && allows(*pools_[t][k])) mixes_[t].push_back({pools_[t][k], share});
    }
    std::ranges::stable_sort(mixes_[t], std::greater(), &Share::share);
  }
  for (std::size_t row = 0; row < conditions_.size(); ++row) {
    weights_[conditions_[row]] =
        std::max(0.0, program_.row_prices()[pools_.size() + row]) * row_scales_[row] / cost_scale_;
    const double slack = program_.values()[slack_variables_[row]];
    shortfalls_[conditions_[row]] = slack > kLeastSlack ? slack / row_scales_[row] : 0;
  }
}

Plan Master::rounded() const {
  Plan plan{.admitted = base_.admitted};
  for (const auto& period : mixes_) plan.columns.push_back(period.front().column);
  return plan;
}

double Master::score(const Column& column) const {
  double value = column.cost;
  for (const int i : conditions_) value -= weights_[i] * net_revenue(rules_, column, i);
  return value;
}

}  // namespace feedermarket
