#include "audit/trial.hpp"

#include <algorithm>
#include <numeric>

#include "feedermarket/errors.hpp"

namespace feedermarket::audit {
namespace {

constexpr const char* kStopped = "the audit was stopped before its end";
constexpr std::string_view kUndecided = "That the choices for which no clearing was found here disprove nothing.";

}  // namespace

Figures::Figures(const Audit& audit, const Result& result) : cost(audit.day.periods()) {
  const Day& day = audit.day;
  const auto add_cost = [&](int t, double amount) {
    cost[t] += amount;
    gross += std::abs(amount);
  };
  for (int t = 0; t < day.periods(); ++t) {
    add_cost(t, day.hours() * (day.wholesale_price(t) + day.carbon_per_mwh(t)) * result.substation.p_mw[t]);
    add_cost(t, flexibility_cost(day, result, t));
    add_cost(t, lost_load_cost(day, result, t));
  }
  for (int i = 0; i < day.retailers(); ++i) {
    const RetailerResult& retailer = result.retailers[i];
    const Series& dlmp = audit.bus_of_retailer(result, i).dlmp;
    bound_by_condition.push_back(retailer.admitted && day.has_condition(i) && audit.result.inputs.conditions);
    Series& earned = margin.emplace_back(day.periods());
    for (int t = 0; t < day.periods(); ++t) {
      const double mwh = day.hours() * retailer.p_mw[t];
      const double lift = retailer.bid[t] - day.bid_min(i, t);
      add_cost(t, mwh * (retailer.bid[t] + day.input.objective.deviation_weight * lift));
      earned[t] = mwh * (dlmp[t] - day.min_unit_revenue(i, t));
    }
  }
}

double Figures::total() const { return std::accumulate(cost.begin(), cost.end(), 0.0); }

double Figures::spare(const Day& day, int i) const {
  return std::accumulate(margin[i].begin(), margin[i].end(), -day.input.retailers[i].min_revenue);
}

bool Figures::pays_everyone(const Day& day) const {
  for (int i = 0; i < day.retailers(); ++i) {
    if (bound_by_condition[i] && spare(day, i) < 0) return false;
  }
  return true;
}

// A published bid may stand outside its interval by rounding, which the engine would refuse.
Choice published_choice(const Audit& audit) {
  Choice choice;
  for (int i = 0; i < audit.day.retailers(); ++i) {
    const RetailerResult& retailer = audit.result.retailers[i];
    Series bid = retailer.bid;
    for (int t = 0; t < audit.day.periods(); ++t) {
      bid[t] = std::clamp(bid[t], audit.day.bid_min(i, t), audit.day.bid_max(i, t));
    }
    choice.push_back({retailer.name, retailer.admitted, std::move(bid)});
  }
  return choice;
}

void check_goes_on(const Audit& audit) {
  if (audit.options.on_progress && !audit.options.on_progress({})) throw SolveError(kStopped);
}

std::optional<Trial> try_choice(Audit& audit, const Choice& choice) {
  check_goes_on(audit);
  try {
    Result result = audit.engine(
        audit.day.input, {.bids = Bids::given, .given = choice, .conditions = false, .threads = audit.options.threads});
    Figures figures(audit, result);
    return Trial{std::move(result), std::move(figures)};
  } catch (const InfeasibleError&) {
    return std::nullopt;
  } catch (const SolveError&) {
    if (std::ranges::count(audit.trusted, kUndecided) == 0) audit.trusted.emplace_back(kUndecided);
    return std::nullopt;
  }
}

Result search_again(const Audit& audit) {
  const Inputs& inputs = audit.result.inputs;
  bool stopped = false;
  const auto go_on = [&](const Progress& progress) {
    stopped = stopped || (audit.options.on_progress && !audit.options.on_progress(progress));
    return !stopped;
  };
  Result again =
      audit.engine(audit.market_case, {.bids = inputs.bids,
                                       .given = inputs.bids == Bids::given ? published_choice(audit) : Choice(),
                                       .conditions = inputs.conditions,
                                       .gap = inputs.gap,
                                       .effort = inputs.effort,
                                       .threads = audit.options.threads,
                                       .on_progress = go_on});
  if (stopped) throw SolveError(kStopped);
  return again;
}

bool is_same_engine(const Audit& audit, const Result& cleared_now) {
  const Run& run = audit.result.run;
  return !audit.of_first_release && run.version == cleared_now.run.version && run.simd == cleared_now.run.simd;
}

}  // namespace feedermarket::audit
