#include "misdp/misdp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/faults.hpp"
#include "base/text.hpp"
#include "feedermarket/errors.hpp"
#include "market/market.hpp"
#include "misdp/start.hpp"
#include "model/gap.hpp"

namespace feedermarket {
namespace misdp {
namespace {

constexpr double kUsualLimitSeconds = 600;
// Beyond this many branch-periods SCIP would spend gigabytes before its first LP was solved.
constexpr int kMostBranchPeriods = 20000;

std::vector<GivenBid> bids_of(const Result& result) {
  std::vector<GivenBid> bids;
  bids.reserve(result.retailers.size());
  for (const RetailerResult& retailer : result.retailers)
    bids.push_back({retailer.name, retailer.admitted, retailer.bid});
  return bids;
}

void check_can_solve(const Day& day) {
  check_is_in_the_paper(day.input);
  if (!conic::can_solve()) {
    throw InputError(
        "this build has no SCIP, which the method misdp needs; the wheel leaves it out. Install from the source, as "
        "docs/python.md shows, use the method search, or `export` the model for another solver");
  }
  const int branches = day.feeder.size() - day.feeder.roots;
  if (static_cast<double>(branches) * day.periods() <= kMostBranchPeriods) return;
  throw InputError("the method misdp takes at most " + fixed(kMostBranchPeriods, 0) +
                   " branches times periods, but this day has " + counted(branches, "branch", "branches") + " and " +
                   counted(day.periods(), "period") +
                   "; use the method search, or `export` the model for another solver");
}

/// Reports the share of the time that is used.
bool keep_going(Deadline& deadline, std::optional<double> best = {}, std::optional<double> bound = {}) {
  const double work_done = deadline.passed() ? 1 : deadline.seconds_used() / deadline.limit_seconds();
  return deadline.allows_more({.best_total = best, .bound = bound, .work_done = work_done});
}

void require_time_to_build(Deadline& deadline) {
  if (keep_going(deadline)) return;
  throw SolveError("stopped after " + fixed(deadline.seconds_used(), 0) +
                   " s, before the MISDP was built; allow more time, or use the method search");
}

// The search supplies the proven bound, and the start if one is wanted.
Result search(const Case& market_case, ClearOptions options, Deadline& deadline) {
  options.time_limit_seconds = deadline.limit_seconds() / 2;
  options.on_progress = [&](const Progress& progress) {
    return keep_going(deadline, progress.best_total, progress.bound);
  };
  return clear_market(market_case, options);
}

class MisdpClearing {
 public:
  MisdpClearing(const Day& day, const ClearOptions& options, Deadline& deadline, Result searched)
      : day_(day),
        options_(options),
        deadline_(deadline),
        searched_(std::move(searched)),
        misdp_(Rules(day, options), ModelForm::misdp, std::nullopt, [&] { require_time_to_build(deadline); }),
        total_(misdp_.model.objective) {}

  Result clear() && {
    solve();
    Result result = clear_market(
        day_.input, {.bids = Bids::given, .given = bids(), .conditions = false, .threads = options_.threads});
    result.method = Method::misdp;
    result.inputs = searched_.inputs;
    result.misdp = measure(result);
    judge(result);
    warn_of_big_m(result);
    result.warnings.insert(result.warnings.end(), warnings_.begin(), warnings_.end());
    result.run.clearings += searched_.run.clearings;
    result.run.solve_seconds = deadline_.seconds_used();
    return result;
  }

 private:
  // The total does not feel a marginal retailer's bid over part of its interval, nor which dual is taken. A faint
  // extra cost picks the lowest bids and then the least duality gap; without it the cuts on the dual cones never
  // settle. A bid raises D by at most the availability, so twice that outweighs it. Returns the most that it can add.
  double add_tie_break() {
    conic::Affine preference = misdp_.lower_cost - misdp_.dual_value;
    double most = day_.input.misdp.duality_gap;
    for (const Period& period : misdp_.periods) {
      for (int i = 0; i < day_.retailers(); ++i) {
        const int t = period.flows.t;
        const double weight = 2 * day_.hours() * day_.available_mw(i, t);
        preference += weight * (period.offers[i].bid - misdp_.rules.offers[t].low[i]);
        most += weight * (misdp_.rules.offers[t].high[i] - misdp_.rules.offers[t].low[i]);
      }
    }
    const double spare = options_.gap / 2 * gap_scale(searched_.objective.total);
    const double weight = std::clamp(spare / std::max(most, 1.0), 1e-5, 1e-3);
    misdp_.model.objective += weight * preference;
    return weight * most;
  }

  void set_start(conic::SolveOptions& options) {
    auto start = start_at(misdp_, bids_of(searched_), deadline_, [&] { return keep_going(deadline_); });
    if (!start) return;
    gap_at_start_ = (misdp_.lower_cost - misdp_.dual_value).at(*start);
    options.start = std::move(*start);
  }

  void solve() {
    conic::SolveOptions options = misdp_.add_aids();
    const double tie_break = add_tie_break();
    if (day_.input.misdp.start_from_search) set_start(options);
    options.gap = options_.gap / 2;
    options.time_limit_seconds = deadline_.seconds_left();
    options.on_progress = [&](std::optional<double> best, double bound) {
      return keep_going(deadline_, best, std::isfinite(bound) ? std::optional(bound - tie_break) : std::nullopt);
    };
    solution_ = conic::solve(misdp_.model, options);
    solution_.bound -= tie_break;
    if (solution_.point.empty()) throw SolveError(why_no_solution());
    if (solution_.outcome == conic::Outcome::solved) return;
    warnings_.push_back(how_it_stopped() + ", before it had solved the MISDP; " +
                        (solution_.point == options.start
                             ? "it had found nothing better than the search's answer"
                             : "these are the best bids and admissions that it had found"));
  }

  [[nodiscard]] std::string how_it_stopped() const {
    return "SCIP stopped " + (solution_.outcome == conic::Outcome::stopped
                                  ? "after " + fixed(deadline_.seconds_used(), 0) + " s"
                                  : "for want of precision");
  }

  [[nodiscard]] std::string why_no_solution() const {
    const MisdpSettings& settings = day_.input.misdp;
    const std::string needed = gap_at_start_.value_or(0) > settings.duality_gap
                                   ? " (at the search's bids the gap is " + rounded(*gap_at_start_, 3) + ")"
                                   : "";
    if (solution_.outcome != conic::Outcome::infeasible) {
      return how_it_stopped() + ", with no solution of the MISDP" + needed + "; " +
             (solution_.outcome == conic::Outcome::stopped ? "allow more time, " : "") +
             "raise misdp.duality_gap, or use the method search";
    }
    return "the MISDP has no solution with misdp.duality_gap " + rounded(settings.duality_gap) + " and misdp.big_m " +
           rounded(settings.big_m) + needed + ", although the market clears; raise them" +
           (settings.literal_dual ? ", turn misdp.literal_dual off," : "") + " or use the method search";
  }

  [[nodiscard]] double value(const conic::Affine& quantity) const { return quantity.at(solution_.point); }

  [[nodiscard]] std::vector<GivenBid> bids() const {
    constexpr double kNoise = 1e-7;
    std::vector<GivenBid> given;
    for (int i = 0; i < day_.retailers(); ++i) {
      GivenBid bid{.name = day_.input.retailers[i].name, .admitted = value(misdp_.admitted[i]) > 0.5};
      for (const Period& period : misdp_.periods) {
        const double low = misdp_.rules.offers[period.flows.t].low[i];
        const double found = std::min(value(period.offers[i].bid), misdp_.rules.offers[period.flows.t].high[i]);
        bid.bid.push_back(found < low + kNoise ? low : found);
      }
      given.push_back(std::move(bid));
    }
    return given;
  }

  [[nodiscard]] MisdpResult measure(const Result& exact) const {
    MisdpResult measured{.objective = value(total_), .started_from_search = gap_at_start_.has_value()};
    measured.bound = std::min(solution_.bound, measured.objective);
    const double count = static_cast<double>(exact.buses.size()) * day_.periods();
    for (const BusResult& bus : exact.buses) {
      for (const Period& period : misdp_.periods) {
        const double dlmp = bus.dlmp[period.flows.t];
        const double error =
            std::abs(value(period.dlmps[day_.feeder.node_of.at(bus.id)]) - dlmp) / std::max(1.0, std::abs(dlmp));
        measured.mean_dlmp_error += error / count;
        measured.max_dlmp_error = std::max(measured.max_dlmp_error, error);
      }
    }
    for (const Period& period : misdp_.periods) {
      measured.max_cone_slack =
          std::max(measured.max_cone_slack, largest_cone_slack(day_, period.flows, solution_.point));
    }
    return measured;
  }

  // A clearing that breaks a condition may cost less than any that the bound speaks of.
  void judge(Result& result) {
    const Status if_paid = record_bound(result.objective, searched_.objective.bound, options_.gap);
    if (result.status != Status::conditions_unmet) {
      result.status = if_paid;
    } else if (options_.conditions) {
      warnings_.push_back(
          "the MISDP's own prices meet every revenue condition, but the true prices at its bids do not; the "
          "method search meets them all at a total of " +
          fixed(searched_.objective.total, 2));
    }
  }

  // The margin of a retailer that is out is arbitrary, so this looks at what the prices ask of it instead.
  [[nodiscard]] bool big_m_binds(const Result& exact, int i, const Period& period) const {
    const Offer& offer = period.offers[i];
    const int j = day_.terminal_of(i);
    if (!exact.retailers[i].admitted && value(offer.earned_rent) > 1e-6) return true;
    if (!offer.earned_margin.exists()) return false;
    const double true_dlmp = std::ranges::find(exact.buses, day_.bus(j).id, &BusResult::id)->dlmp[period.flows.t];
    return std::max(value(period.dlmps[j]), true_dlmp) - value(offer.bid) >= day_.input.misdp.big_m * (1 - 1e-6);
  }

  void warn_of_big_m(const Result& exact) {
    std::vector<std::string> names;
    for (int i = 0; i < day_.retailers(); ++i) {
      if (std::ranges::any_of(misdp_.periods, [&](const Period& period) { return big_m_binds(exact, i, period); })) {
        names.push_back(day_.input.retailers[i].name);
      }
    }
    if (names.empty()) return;
    warnings_.push_back("misdp.big_m " + rounded(day_.input.misdp.big_m) + " binds for " + short_list(names) +
                        ", which distorts the MISDP's prices; raise it above the largest price less bid");
  }

  const Day& day_;
  const ClearOptions& options_;
  Deadline& deadline_;
  Result searched_;
  SingleLevel misdp_;
  conic::Affine total_;  ///< The paper's objective, without the tie-break.
  std::optional<double> gap_at_start_;
  conic::Solution solution_;
  std::vector<std::string> warnings_;
};

}  // namespace
}  // namespace misdp

Result clear_by_misdp(const Case& market_case, const ClearOptions& options) {
  const Day day(market_case);
  misdp::check_can_solve(day);
  Deadline deadline(std::isfinite(options.time_limit_seconds) ? options.time_limit_seconds : misdp::kUsualLimitSeconds,
                    options.on_progress);
  Result searched = misdp::search(market_case, options, deadline);
  if (options.conditions && (searched.status == Status::made_whole || searched.status == Status::conditions_unmet)) {
    searched.warnings.emplace_back(
        "the day needs uplift, which the MISDP does not model; the method search settled it");
    return searched;
  }
  return misdp::MisdpClearing(day, options, deadline, std::move(searched)).clear();
}

}  // namespace feedermarket
