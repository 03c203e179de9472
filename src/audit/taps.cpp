// Whether scheduled taps are positions of their changers, and whether a single step would do better.
#include <algorithm>
#include <cmath>

#include "audit/trial.hpp"
#include "feedermarket/errors.hpp"
#include "model/gap.hpp"
#include "model/one_period.hpp"
#include "model/tap_changers.hpp"

namespace feedermarket::audit {
namespace {

// The most node-periods to clear in trying steps.
constexpr double kMostWorkOnTaps = 1e6;

/// Empty if the result lacks them.
Series published_taps(const Result& result, const Line& line) {
  const auto found = std::ranges::find_if(
      result.lines, [&](const LineResult& own) { return own.from == line.from && own.to == line.to; });
  return found == result.lines.end() ? Series() : found->tap;
}

class StepAudit {
 public:
  explicit StepAudit(Audit& audit)
      : audit_(audit), day_(audit.day), changers_(scheduled_changers(audit.market_case, day_.feeder)) {
    for (const TapChanger& changer : changers_) taps_.push_back(day_.taps(changer.line));
  }

  void check() {
    const bool are_too_dear = day_.ties_periods() && !are_few_day_steps(day_.feeder, day_.periods(), changers_.size());
    double trials_left = are_too_dear ? 0 : std::max(kMostWorkOnTaps / day_.feeder.size(), 2.0);
    std::size_t untried = 0;
    for (int t = 0; t < day_.periods(); ++t) {
      if (trials_left > 0 && (t == 0 || !day_.ties_periods())) total_ = total_at(taps_, t);
      for (std::size_t k = 0; k < changers_.size(); ++k) {
        const int position = changers_[k].nearest_position(taps_[k][t]);
        for (const int next : {position - 1, position + 1}) {
          if (next < 0 || next >= std::ssize(changers_[k].taps)) continue;
          if (trials_left > 0) try_step(k, t, changers_[k].taps[next]);
          if (trials_left <= 0) ++untried;
          --trials_left;
        }
      }
    }
    audit_.checked.emplace_back(
        "The taps are positions of their changers, and no step that was tried serves the day more cheaply.");
    if (untried > 0) audit_.trusted.push_back("That none of " + counted(untried, "other tap step") + " would.");
  }

 private:
  /// At the lowest bids with everyone in: of period t, or of the day if reservoirs tie it to the others.
  [[nodiscard]] double total_at(const std::vector<Series>& taps, int t) const {
    check_goes_on(audit_);
    Case variant = with_taps(audit_.market_case, changers_, taps);
    if (!day_.ties_periods()) variant = one_period(std::move(variant), t);
    try {
      return audit_.engine(variant, {.bids = Bids::lowest, .conditions = false, .threads = audit_.options.threads})
          .objective.total;
    } catch (const InfeasibleError&) {
      return kNoLimit;
    } catch (const SolveError&) {
      return kNoLimit;
    }
  }

  void try_step(std::size_t k, int t, double tap) {
    std::vector<Series> taps = taps_;
    taps[k][t] = tap;
    const double total = total_at(taps, t);
    if (total == kNoLimit) return;
    const double allowance = kTotalTolerance * gap_scale(total);
    audit_.findings.at_most({Check::limits, "a better tap"}, total_ - total, allowance, [&] {
      return fmt("{}, {}: a tap of {} in the place of {} would save {} at the lowest bids",
                 describe(day_.input.network.lines[changers_[k].line]), day_.input.periods[t], number(tap),
                 number(taps_[k][t]), number(total_ - total));
    });
  }

  Audit& audit_;
  const Day& day_;
  const std::vector<TapChanger> changers_;
  std::vector<Series> taps_;
  double total_ = 0;  // At the published taps.
};

}  // namespace

Case with_published_taps(const Case& market_case, const Result& result, Findings& findings) {
  const Day day(market_case);
  const std::vector<TapChanger> changers = scheduled_changers(market_case, day.feeder);
  std::vector<Series> taps;
  for (const TapChanger& changer : changers) {
    const Line& line = market_case.network.lines[changer.line];
    Series& own = taps.emplace_back(published_taps(result, line));
    own.resize(day.periods());
    for (int t = 0; t < day.periods(); ++t) {
      const double nearest = changer.taps[changer.nearest_position(own[t])];
      findings.equal({Check::limits, "the tap"}, own[t], nearest, kRoundingTolerance,
                     "the nearest position of its changer",
                     [&] { return describe(line) + ", " + market_case.periods[t]; });
      own[t] = nearest;
    }
  }
  return with_taps(market_case, changers, taps);
}

void check_tap_steps(Audit& audit) { StepAudit(audit).check(); }

}  // namespace feedermarket::audit
