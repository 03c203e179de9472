// Whether a few obvious other choices disprove what the result says of the operator's own. Any clearing that the
// options allow and that meets every condition must cost at least the bound, and rules out uplift.
#include <algorithm>
#include <tuple>

#include "audit/trial.hpp"
#include "base/text.hpp"
#include "model/gap.hpp"

namespace feedermarket::audit {
namespace {

// The most node-periods to clear in trying retailers one by one. It keeps the largest audits to a few seconds.
constexpr double kMostWorkOnRetailers = 2e6;
constexpr int kFewestTrials = 8;
// Asking for a smaller gap does not make the search place its bids any finer.
constexpr double kLeastGapOfLifts = 1e-4;

bool is_exact(const Result& result) { return std::ranges::count(result.relaxation_exact, false) == 0; }

bool same_choice(const Choice& a, const Choice& b) {
  return std::ranges::equal(a, b, [](const GivenBid& x, const GivenBid& y) {
    return x.admitted == y.admitted && (!x.admitted || x.bid == y.bid);
  });
}

class ChoiceAudit {
 public:
  explicit ChoiceAudit(Audit& audit)
      : audit_(audit),
        day_(audit.day),
        result_(audit.result),
        published_(published_choice(audit)),
        own_{Result(), Figures(audit, audit.result)},
        tolerance_(kTotalTolerance * std::max(1.0, own_.figures.gross)),
        trials_left_(
            std::max(kFewestTrials, static_cast<int>(kMostWorkOnRetailers / day_.feeder.size() / day_.periods()))) {}

  void check() {
    const Choice everyone = at_bids(with_everyone_in(), &Day::bid_min);
    const std::optional<Trial> everyone_in = attempt(everyone);
    check_loads_pay_without_conditions(everyone_in);
    if (result_.inputs.bids == Bids::given) {
      audit_.trusted.emplace_back("The bids and admissions, which were given and not chosen.");
      return;
    }
    const Choice unlifted = at_lowest_allowed(with_everyone_in());
    hold_against(same_choice(unlifted, everyone) ? everyone_in : attempt(unlifted), "with everyone in" + lowest_bids());

    const Choice lowest = at_lowest_allowed(published_);
    const std::optional<Trial> at_lowest = same_choice(lowest, everyone) ? everyone_in : attempt(lowest);
    hold_against(at_lowest, "with the same retailers in" + lowest_bids());
    if (at_lowest && !same_choice(lowest, published_)) check_lifts(*at_lowest);
    check_readmissions(lowest, at_lowest);
    if (used_uplift(audit_)) check_last_resort();
  }

 private:
  [[nodiscard]] std::string lowest_bids() const {
    return result_.inputs.bids == Bids::highest ? " at the highest bids" : " at the lowest bids";
  }
  [[nodiscard]] bool is_optional(int i) const {
    return day_.input.retailers[i].admission == Admission::automatic && day_.has_condition(i);
  }
  [[nodiscard]] const Result& result_of(const Trial& trial) const {
    return trial.result.periods.empty() ? result_ : trial.result;
  }

  [[nodiscard]] Choice with_everyone_in() const {
    Choice choice = published_;
    for (int i = 0; i < day_.retailers(); ++i)
      choice[i].admitted = day_.input.retailers[i].admission != Admission::never;
    return choice;
  }
  [[nodiscard]] Choice at_bids(Choice choice, double (Day::*bid)(int, int) const) const {
    for (int i = 0; i < day_.retailers(); ++i) {
      for (int t = 0; t < day_.periods(); ++t) choice[i].bid[t] = (day_.*bid)(i, t);
    }
    return choice;
  }
  [[nodiscard]] Choice at_lowest_allowed(Choice choice) const {
    return at_bids(std::move(choice), result_.inputs.bids == Bids::highest ? &Day::bid_max : &Day::bid_min);
  }

  // The published choice needs no clearing: the rest of the audit has shown that the result is its clearing.
  [[nodiscard]] std::optional<Trial> attempt(const Choice& choice) const {
    return same_choice(choice, published_) ? own_ : try_choice(audit_, choice);
  }

  void hold_against(const Figures& other, const std::string& how) {
    if (!other.pays_everyone(day_)) return;
    audit_.findings.at_most({Check::money, "a lower total"}, result_.objective.bound - other.total(), tolerance_, [&] {
      return "objective.bound " + number(result_.objective.bound) + " is false: " + how +
             ", every condition is met at a total of " + number(other.total());
    });
    audit_.findings.require({Check::conditions, "needless uplift"}, !used_uplift(audit_),
                            [&] { return "uplift was no last resort: " + how + ", every condition is met"; });
  }
  void hold_against(const std::optional<Trial>& trial, const std::string& how) {
    if (trial) hold_against(trial->figures, how);
  }

  void check_loads_pay_without_conditions(const std::optional<Trial>& everyone_in) {
    constexpr std::string_view kTopic = "settlement.loads_pay_without_conditions";
    const double published = result_.settlement.loads_pay_without_conditions;
    if (!everyone_in) {
      audit_.trusted.push_back(std::string(kTopic) + ", as the day did not clear here with everyone in.");
      return;
    }
    const Result& cleared = result_of(*everyone_in);
    double gross = 1;
    for (const BusResult& bus : cleared.buses) {
      for (int t = 0; t < day_.periods(); ++t) gross += std::abs(day_.hours() * bus.dlmp[t] * bus.load_mw[t]);
    }
    const double tolerance = kTotalTolerance * gross;
    const bool differs = std::abs(published - cleared.settlement.loads_pay) > tolerance;
    // Another engine may find another local optimum, or other prices where they are not unique.
    const bool may_differ = !is_same_engine(audit_, cleared) && (!is_exact(cleared) || !cleared.binding_limits.empty());
    if (differs && may_differ) {
      audit_.trusted.push_back(std::string(kTopic) + ": this release and machine give " +
                               number(cleared.settlement.loads_pay) + ", at prices that need not be unique.");
      return;
    }
    audit_.findings.equal({Check::money, kTopic}, published, cleared.settlement.loads_pay, tolerance,
                          "clearing with everyone in at the lowest bids", [] { return std::string(); });
    audit_.checked.push_back(std::string(kTopic) + " is what the loads pay with everyone in at the lowest bids.");
  }

  /// The published day with one period taken from another clearing of the same retailers.
  void take_period(Figures& mixed, const Figures& other, int t) const {
    mixed.cost[t] = other.cost[t];
    for (int i = 0; i < day_.retailers(); ++i) mixed.margin[i][t] = other.margin[i][t];
  }

  // Those whom the published day pays to the cent, within its tolerance, still count as paid if they lose nothing.
  [[nodiscard]] bool harms_nobody(const Figures& other) const {
    for (int i = 0; i < day_.retailers(); ++i) {
      if (!other.bound_by_condition[i]) continue;
      if (other.spare(day_, i) < std::min(0.0, own_.figures.spare(day_, i))) return false;
    }
    return true;
  }

  void check_lift(const Figures& lowered, double allowance, const std::string& how) {
    hold_against(lowered, how);
    // The MISDP chooses its bids by prices of its own, and says so.
    if (result_.method == Method::misdp || !harms_nobody(lowered)) return;
    const double saving = own_.figures.total() - lowered.total();
    audit_.findings.at_most({Check::bids, "lifted for nobody"}, saving, allowance, [&] {
      return "bids are lifted for nobody: " + how + ", every condition is still met and the total falls by " +
             number(saving);
    });
  }

  void check_lifts(const Trial& at_lowest) {
    // A search may stop with this much still to gain, so it need not have looked at each period and bid.
    const double gap = std::max(result_.inputs.gap, kLeastGapOfLifts);
    const double allowance = std::max(tolerance_, gap * gap_scale(result_.objective.total));
    check_lift(at_lowest.figures, tolerance_, "with the same retailers in at the lowest bids");
    Figures mixed = own_.figures;
    for (int t = 0; t < day_.periods() && !day_.ties_periods(); ++t) {
      if (own_.figures.cost[t] - at_lowest.figures.cost[t] <= tolerance_) continue;
      take_period(mixed, at_lowest.figures, t);
      check_lift(mixed, allowance, "with the lowest bids in period " + result_.periods[t]);
      take_period(mixed, own_.figures, t);
    }
    if (const auto trial = attempt(with_full_sellers_unlifted())) {
      check_lift(trial->figures, allowance, "with the lowest bids for those who sell all they have");
    }
    if (result_.method == Method::misdp) return;
    audit_.checked.push_back(
        fmt("No bid is lifted for nobody: not in the whole day, {}or by those who sell all they have.",
            day_.ties_periods() ? "" : "in any one period, "));
  }

  [[nodiscard]] Choice with_full_sellers_unlifted() const {
    Choice choice = published_;
    for (int i = 0; i < day_.retailers(); ++i) {
      for (int t = 0; t < day_.periods(); ++t) {
        const double available_mw = day_.available_mw(i, t);
        const bool is_full = result_.retailers[i].p_mw[t] >= (1 - kPhysicalTolerance) * available_mw;
        if (is_full && available_mw > 0) choice[i].bid[t] = day_.bid_min(i, t);
      }
    }
    return choice;
  }

  // What its supply is worth at a clearing's prices. Dispatch is convex, so admitting it saves no more than that.
  [[nodiscard]] double worth_of(int i, const Result& cleared, const Series& bid) const {
    const Retailer& offer = day_.input.retailers[i];
    const BusResult& bus = audit_.bus_of_retailer(cleared, i);
    double per_hour = 0;
    for (int t = 0; t < day_.periods(); ++t) {
      per_hour += day_.available_mw(i, t) * std::max(bus.dlmp[t] - bid[t], 0.0);
      if (bus.dlmp_q[t] != 0)
        per_hour += bus.dlmp_q[t] * at(bus.dlmp_q[t] > 0 ? offer.q_max_mvar : offer.q_min_mvar, t);
    }
    return day_.hours() * per_hour;
  }

  [[nodiscard]] bool total_is_cost_of_dispatch() const {
    for (int t = 0; t < day_.periods(); ++t) {
      if (day_.dispatch_price(t) != day_.wholesale_price(t) + day_.carbon_per_mwh(t)) return false;
    }
    return true;
  }

  /// Those left out whose return could bring the total under the bound, the likeliest first.
  [[nodiscard]] std::vector<int> worth_readmitting(const Choice& lowest, const std::optional<Trial>& at_lowest) const {
    const Result& prices = at_lowest ? result_of(*at_lowest) : result_;
    const bool has_floor = at_lowest && is_exact(prices) && total_is_cost_of_dispatch() && !used_uplift(audit_);
    std::vector<std::tuple<bool, double, int>> ranked;
    for (int i = 0; i < day_.retailers(); ++i) {
      if (published_[i].admitted || !is_optional(i)) continue;
      const double worth = worth_of(i, prices, lowest[i].bid);
      if (has_floor && at_lowest->figures.total() - worth >= result_.objective.bound - tolerance_) continue;
      ranked.emplace_back(result_.retailers[i].reason != Reason::paradoxically_rejected, -worth, i);
    }
    std::ranges::sort(ranked);
    std::vector<int> order;
    order.reserve(ranked.size());
    for (const auto& entry : ranked) order.push_back(std::get<int>(entry));
    return order;
  }

  void check_readmissions(const Choice& lowest, const std::optional<Trial>& at_lowest) {
    std::size_t untried = 0;
    for (const int i : worth_readmitting(lowest, at_lowest)) {
      if (trials_left_ <= 0 || !audit_.findings.empty()) {
        ++untried;
        continue;
      }
      const auto readmit = [&](Choice choice, const std::string& how) {
        choice[i] = {lowest[i].name, true, lowest[i].bid};
        --trials_left_;
        hold_against(attempt(choice), "with " + audit_.retailer(i) + " admitted too" + how);
      };
      readmit(lowest, lowest_bids());
      if (!same_choice(lowest, published_)) readmit(published_, " at the published bids");
    }
    audit_.checked.push_back("The bound stands against everyone in" + lowest_bids() + ", and against " +
                             (untried == 0 ? "admitting any one retailer more." : "the likeliest re-admissions."));
    if (untried == 0 || !audit_.findings.empty()) return;
    audit_.trusted.push_back("That none of " + counted(untried, "less likely re-admission") + " disproves the bound.");
  }

  // The rules ask only that the search found no plan, so one that it missed is told, but is no fault.
  void look_for_a_plan_without_uplift() {
    const bool may_lift = result_.inputs.bids == Bids::interval;
    const auto lifted = may_lift ? attempt(at_bids(published_, &Day::bid_max)) : std::nullopt;
    audit_.trusted.emplace_back(
        lifted && lifted->figures.pays_everyone(day_)
            ? "That the search found no plan that pays everyone. One exists: the same retailers at the highest bids."
            : "That no other bids and admissions would have paid everyone without uplift.");
  }

  void check_last_resort() {
    std::size_t untried = 0;
    for (int i = 0; i < day_.retailers(); ++i) {
      if (!published_[i].admitted || !is_optional(i) || !falls_short(audit_, i)) continue;
      if (trials_left_-- <= 0) {
        ++untried;
        continue;
      }
      Choice without = published_;
      without[i].admitted = false;
      audit_.findings.require({Check::conditions, "could be spared"}, !attempt(without), [&] {
        return audit_.retailer(i) + " falls short and is kept in, but the day clears without it";
      });
    }
    audit_.checked.emplace_back(
        "The lowest bids do not pay everyone, and the feeder cannot spare those who get uplift.");
    if (untried > 0)
      audit_.trusted.push_back("That the feeder cannot spare " + counted(untried, "other retailer") + ".");
    look_for_a_plan_without_uplift();
  }

  Audit& audit_;
  const Day& day_;
  const Result& result_;
  const Choice published_;
  const Trial own_;  // Its result is left empty, and stands for the published one.
  const double tolerance_;
  int trials_left_;
};

}  // namespace

void check_choices(Audit& audit) { ChoiceAudit(audit).check(); }

}  // namespace feedermarket::audit
