#include "analysis/power/trials.hpp"

#include "feedermarket/errors.hpp"
#include "market/market.hpp"

namespace feedermarket::power {
namespace {

// Hundreds of days are cleared, and most of a full search goes into its proof rather than its answer.
constexpr double kTrialEffort = 0.1;

}  // namespace

void Trials::advance_to(double work_done) {
  work_done_ = work_done;
  keep_going();
}

ClearOptions Trials::limited(double seconds) {
  ClearOptions options{.gap = options_.gap, .time_limit_seconds = seconds, .threads = options_.threads};
  options.effort = kTrialEffort * options_.effort;
  options.on_progress = [this](const Progress&) { return keep_going(); };
  return options;
}

Result Trials::clear_first(const Case& market_case) {
  return clear_market(market_case, limited(options_.time_limit_seconds / 2));
}

Trial Trials::clear(const Case& variant) {
  Trial trial = attempt(variant, limited(kNoLimit));
  if (stopped()) return {};
  ++searches_;
  return trial;
}

Trial Trials::dispatch(const Case& variant) {
  ClearOptions options = limited(kNoLimit);
  options.bids = Bids::lowest;
  options.conditions = false;
  return attempt(variant, options);
}

Trial Trials::attempt(const Case& variant, const ClearOptions& options) {
  if (!keep_going()) return {};
  try {
    return {.result = clear_market(variant, options)};
  } catch (const InfeasibleError&) {
    return {.infeasible = true};
  } catch (const SolveError&) {
    failures_ += stopped() ? 0 : 1;
    return {};
  }
}

}  // namespace feedermarket::power
