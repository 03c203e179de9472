#include "market/workbench.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "market/bounds/price_ranges.hpp"

namespace feedermarket {
namespace {

constexpr auto kReportInterval = std::chrono::milliseconds(50);

}  // namespace

Workbench::Workbench(const Rules& market_rules, Clearer& day_clearer, const ClearOptions& options,
                     Clock::time_point start)
    : rules(market_rules), clearer(day_clearer), options_(options), start_(start) {}

Columns Workbench::clear(const Admitted& admitted, std::vector<Proposal> proposals) {
  Columns columns(proposals.size());
  clearer.run(static_cast<int>(proposals.size()), Goal::clearing, prepare_each(proposals, admitted),
              [&](int k, const Formulation& formulation, Task& task) {
                if (!task.solution.solved) return;
                columns[k] =
                    make_column(rules, std::move(proposals[k]), read_dispatch(formulation, task), task.solution.exact);
              });
  return columns;
}

// Then the lower level's own objective is the total, and its bound is the floor.
bool Workbench::floors_follow_dispatch() const {
  for (int t = 0; t < rules.day.periods(); ++t) {
    if (rules.import_cost(t) != rules.day.dispatch_price(t)) return false;
    if (rules.day.input.objective.deviation_weight != 0 && rules.offers[t].low != rules.offers[t].bid_min) return false;
  }
  return true;
}

void Workbench::remember_lowest(const Admitted& admitted, Columns columns, std::vector<double> dispatch_bounds) {
  Lowest& entry = lowest_[admitted];
  if (std::ranges::count(columns, nullptr) > 0) columns.clear();
  entry.columns = std::move(columns);
  if (!floors_follow_dispatch()) return;
  for (double& bound : dispatch_bounds) bound *= rules.day.hours();
  entry.floors = std::move(dispatch_bounds);
}

const Columns& Workbench::at_lowest_bids(const Admitted& admitted) {
  Lowest& entry = lowest_[admitted];
  if (entry.columns) return *entry.columns;
  Columns columns(rules.day.periods());
  std::vector<double> bounds(columns.size());
  clearer.run(
      rules.day.periods(), Goal::clearing,
      [&](int t, const Formulation& formulation, solver::Problem& problem) {
        formulation.fill(t, rules.offers[t].low, admitted, problem);
        return t;
      },
      [&](int t, const Formulation& formulation, Task& task) {
        bounds[t] = task.bound;
        if (!task.solution.solved) return;
        columns[t] =
            make_column(rules, {t, rules.offers[t].low}, read_dispatch(formulation, task), task.solution.exact);
      });
  remember_lowest(admitted, std::move(columns), std::move(bounds));
  return *entry.columns;
}

// Whatever the bids, the dispatch is feasible and each MWh costs at least its lowest bid's worth. So the cheapest
// dispatch at those costs is a bound.
const std::vector<double>& Workbench::floors(const Admitted& admitted) {
  std::vector<double>& by_period = lowest_[admitted].floors;
  if (!by_period.empty()) return by_period;
  by_period.resize(rules.day.periods());
  clearer.run(
      rules.day.periods(), Goal::bound,
      [&](int t, const Formulation& formulation, solver::Problem& problem) {
        std::vector<double> costs = rules.offers[t].low;
        for (int i = 0; i < std::ssize(costs); ++i) costs[i] = rules.unit_cost(t, i, costs[i]);
        formulation.fill(t, costs, admitted, problem);
        problem.price = rules.import_cost(t);
        return t;
      },
      [&](int t, const Formulation&, Task& task) { by_period[t] = rules.day.hours() * task.bound; });
  return by_period;
}

double Workbench::floor(const Admitted& admitted) {
  const std::vector<double>& by_period = floors(admitted);
  if (std::ranges::count(by_period, kNoLimit) > 0) return kNoLimit;
  return std::accumulate(by_period.begin(), by_period.end(), 0.0);
}

void Workbench::raise_floor(const Admitted& admitted, int t, double floor) {
  const double known = floors(admitted)[t];
  lowest_[admitted].floors[t] = std::max(known, floor);
}

const std::vector<Region>& Workbench::regions(int t, int root) {
  std::vector<std::vector<Region>>& by_period = regions_[root];
  if (!by_period.empty()) return by_period[t];
  by_period.resize(rules.day.periods());
  const Formulation& formulation = clearer.formulation();
  const Admitted surely = rules.must_be_admitted();
  clearer.workers().run(rules.day.periods(), [&](int period, int) {
    const Box box{period, rules.offers[period].low, rules.offers[period].high, surely, rules.eligible};
    for (Region& region : first_regions(formulation, box, root)) {
      if (narrow(formulation, box, region)) by_period[period].push_back(std::move(region));
    }
  });
  return by_period[t];
}

// Of totals that differ only by rounding, the one that admits more wins, and else the first found.
bool Workbench::offer(Plan plan) {
  const double total = plan.total();
  if (best_) {
    const double rounding = 1e-9 * std::max(1.0, std::abs(total));
    const bool admits_more = std::ranges::count(plan.admitted, 1) > std::ranges::count(best_->admitted, 1);
    if (total >= best_total_ + (admits_more ? rounding : -rounding)) return false;
  }
  best_total_ = total;
  best_ = std::move(plan);
  return true;
}

double Workbench::cutoff() const {
  // A little inside the gap, so that rounding in the published total cannot put it outside.
  return best_ ? best_total_ - 0.99 * options_.gap * std::max(1.0, std::abs(best_total_)) : kNoLimit;
}

bool Workbench::interrupted() {
  if (interrupted_) return true;
  const Clock::time_point now = Clock::now();
  interrupted_ = std::chrono::duration<double>(now - start_).count() >= options_.time_limit_seconds;
  if (!interrupted_ && options_.on_progress && now - last_report_ >= kReportInterval) {
    last_report_ = now;
    Progress progress{.work_done = std::min(1.0, static_cast<double>(work()) / static_cast<double>(planned_work_)),
                      .clearings = clearer.clearings()};
    if (best_) progress.best_total = best_total_;
    if (std::isfinite(bound_)) progress.bound = std::min(bound_, best_total_);
    interrupted_ = !options_.on_progress(progress);
  }
  return interrupted_;
}

}  // namespace feedermarket
