#include "market/master.hpp"

#include <Highs.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace feedermarket {
namespace {

// A binding condition is met by this share more than it asks, so that the solver's tolerance cannot leave it short.
constexpr double kMargin = 2e-7;
constexpr double kLeastShare = 1e-9;
constexpr double kLeastEntry = 2e-9;  // the solver drops smaller ones, with a warning

struct Entries {
  std::vector<HighsInt> index;
  std::vector<double> value;

  void add(std::ptrdiff_t at, double entry) {
    if (std::abs(entry) < kLeastEntry) return;
    index.push_back(static_cast<HighsInt>(at));
    value.push_back(entry);
  }
  [[nodiscard]] HighsInt size() const { return static_cast<HighsInt>(index.size()); }
};

}  // namespace

// Costs and revenues are entered as changes from the base, which keeps them small and many of them 0.
Master::Master(const Rules& rules, Plan base, std::vector<double> penalties)
    : rules_(rules),
      base_(std::move(base)),
      penalties_(std::move(penalties)),
      highs_(std::make_unique<Highs>()),
      pools_(base_.columns.size()),
      variables_(pools_.size()),
      mixes_(pools_.size()),
      weights_(base_.admitted.size()),
      shortfalls_(base_.admitted.size()) {
  highs_->setOptionValue("output_flag", false);
  highs_->setOptionValue("threads", 1);
  highs_->setOptionValue("presolve", "off");
  highs_->setOptionValue("solver", "simplex");
  highs_->setOptionValue("simplex_iteration_limit", 100000);
  double turnover = 1e-9;
  for (const ColumnPtr& column : base_.columns) {
    turnover += std::abs(column->cost);
    highs_->addRow(1, 1, 0, nullptr, nullptr);
  }
  cost_scale_ = 1e3 / turnover;
  for (const ColumnPtr& column : base_.columns) {
    add(column);
    mixes_[column->period] = {{column, 1}};
  }
  for (const int i : falling_short(rules_, base_)) add_condition(i);
}

Master::~Master() = default;

double Master::gain(const Column& column, int i) const {
  return surplus(rules_, column, i) - surplus(rules_, *base_.columns[column.period], i);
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
  variables_[t].push_back(highs_->getNumCol());
  highs_->addCol(cost_scale_ * (column->cost - base_.columns[t]->cost), 0, allows(*column) ? kHighsInf : 0,
                 entries.size(), entries.index.data(), entries.value.data());
}

void Master::add_condition(int i) {
  const double missing = shortfall(rules_, base_.columns, i);
  double turnover = std::abs(rules_.min_revenue(i)) + 1e-6;
  for (const ColumnPtr& column : base_.columns) turnover += std::abs(surplus(rules_, *column, i));
  const double scale = 10 / turnover;
  Entries entries;
  for (std::size_t t = 0; t < pools_.size(); ++t) {
    for (std::size_t k = 0; k < pools_[t].size(); ++k) entries.add(variables_[t][k], scale * gain(*pools_[t][k], i));
  }
  slack_variables_.push_back(highs_->getNumCol());
  highs_->addCol(cost_scale_ * penalties_[i] / scale, 0, kHighsInf, 0, nullptr, nullptr);
  entries.add(slack_variables_.back(), 1);
  highs_->addRow(scale * (missing + kMargin * turnover), kHighsInf, entries.size(), entries.index.data(),
                 entries.value.data());
  conditions_.push_back(i);
  row_scales_.push_back(scale);
}

void Master::set_penalty(int i, double penalty) {
  const auto row = std::ranges::find(conditions_, i) - conditions_.begin();
  highs_->changeColCost(slack_variables_.at(row), cost_scale_ * penalty / row_scales_[row]);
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
  std::vector<HighsInt> changed;
  std::vector<double> upper;
  for (const int t : periods) {
    for (std::size_t k = 0; k < pools_[t].size(); ++k) {
      const double wanted = allows(*pools_[t][k]) ? kHighsInf : 0;
      if (highs_->getLp().col_upper_[variables_[t][k]] != wanted)
        changed.push_back(variables_[t][k]), upper.push_back(wanted);
    }
  }
  const std::vector<double> lower(changed.size());
  if (!changed.empty())
    highs_->changeColsBounds(static_cast<HighsInt>(changed.size()), changed.data(), lower.data(), upper.data());
}

// A condition gets its row only once a solution breaks it: lifting prices harms few.
bool Master::solve() {
  while (true) {
    highs_->run();
    if (highs_->getModelStatus() == HighsModelStatus::kInfeasible) return false;
    if (highs_->getModelStatus() != HighsModelStatus::kOptimal) {
      highs_->clearSolver();
      highs_->run();
      if (highs_->getModelStatus() != HighsModelStatus::kOptimal) return false;
    }
    read_solution();
    const std::size_t known = conditions_.size();
    for (const int i : rules_.conditional) {
      if (base_.admitted[i] == 0 || std::ranges::count(conditions_, i) > 0) continue;
      double missing = rules_.min_revenue(i);
      for (const auto& period : mixes_) {
        for (const Share& part : period) missing -= part.share * surplus(rules_, *part.column, i);
      }
      if (missing > kRevenueTolerance) add_condition(i);
    }
    if (conditions_.size() == known) return true;
  }
}

void Master::read_solution() {
  const HighsSolution& solution = highs_->getSolution();
  total_ = base_.total() + highs_->getObjectiveValue() / cost_scale_;
  for (std::size_t t = 0; t < pools_.size(); ++t) {
    mixes_[t].clear();
    for (std::size_t k = 0; k < pools_[t].size(); ++k) {
      const double share = solution.col_value[variables_[t][k]];
      if (share > kLeastShare) mixes_[t].push_back({pools_[t][k], share});
    }
    std::ranges::stable_sort(mixes_[t], std::greater(), &Share::share);
  }
  for (std::size_t row = 0; row < conditions_.size(); ++row) {
    weights_[conditions_[row]] = std::max(0.0, solution.row_dual[pools_.size() + row]) * row_scales_[row] / cost_scale_;
    const double slack = solution.col_value[slack_variables_[row]];
    shortfalls_[conditions_[row]] = slack > 10 * kMargin * 1.01 ? slack / row_scales_[row] : 0;
  }
}

Plan Master::rounded() const {
  Plan plan{.admitted = base_.admitted};
  for (const auto& period : mixes_) plan.columns.push_back(period.front().column);
  return plan;
}

double Master::score(const Column& column) const {
  double value = column.cost;
  for (const int i : conditions_) value -= weights_[i] * surplus(rules_, column, i);
  return value;
}

}  // namespace feedermarket
