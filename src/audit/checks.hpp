#pragma once

#include <optional>
#include <string>
#include <vector>

#include <complex>
#include <functional>
#include "audit/audit.hpp"
#include "audit/findings.hpp"
#include "audit/ratings.hpp"
#include "model/day.hpp"
#include "model/sheddable.hpp"
#include "powerflow/power_flow.hpp"

// Every tolerance is a fixed share of the period's own scale, so that an audit means the same in kW as in GW.
namespace feedermarket::audit {

/// For powers, as a share of all the power that enters and leaves the feeder; for voltages, in per unit.
inline constexpr double kPhysicalTolerance = 1e-6;
/// As a share of the largest price, price part or bid in the period.
inline constexpr double kPriceTolerance = 1e-5;
/// What a party may forgo by not being at its best response, as a share of the largest price times all the power.
inline constexpr double kRegretTolerance = 1e-6;
/// For sums and copies, which differ by rounding alone: a share of the sum of the terms' sizes.
inline constexpr double kRoundingTolerance = 1e-9;
/// For a total against that of another clearing, each as exact as the solver: a share of the sum of its terms' sizes.
inline constexpr double kTotalTolerance = 1e-6;

inline constexpr std::string_view kPowerFlow = "a power flow";

/// A result beside its case. check_layout() must have passed for any later step.
struct Audit {
  const Case& market_case;
  const Day& day;  ///< Of that case, but with the published taps where they were to be scheduled.
  const Result& result;
  const AuditOptions& options;
  const Engine& engine;
  bool of_first_release = false;
  Findings findings;
  std::vector<std::string> checked;  ///< See AuditReport.
  std::vector<std::string> trusted;
  std::vector<const BusResult*> bus_at;                   ///< By terminal.
  std::vector<std::vector<std::vector<Rating>>> ratings;  ///< By state of the network, and node.

  [[nodiscard]] const std::vector<std::vector<Rating>>& ratings_in(int t) const { return ratings[day.state_in(t)]; }
  /// Its bus in any clearing of this day, which all list their buses in one order.
  [[nodiscard]] const BusResult& bus_of_retailer(const Result& cleared, int i) const {
    const Terminal terminal = day.terminal_of(i);
    if (terminal >= day.feeder.size()) return cleared.whole_buses[terminal - day.feeder.size()];
    return cleared.buses[bus_at[terminal] - result.buses.data()];
  }
  [[nodiscard]] std::string at_bus(int j, int t) const { return day.place_of(j) + ", " + result.periods[t]; }
  [[nodiscard]] std::string at_retailer(int i, int t) const { return retailer(i) + ", " + result.periods[t]; }
  [[nodiscard]] std::string at_injector(const Injector& injector, int t) const {
    return injector.retailer == kNoRetailer ? at_bus(injector.terminal, t) : at_retailer(injector.retailer, t);
  }
  [[nodiscard]] bool is_admitted(const Injector& injector) const {
    return injector.retailer == kNoRetailer || result.retailers[injector.retailer].admitted;
  }
  [[nodiscard]] std::string retailer(int i) const { return "retailer " + result.retailers[i].name; }
};

/// One period's power flow at the published dispatch.
struct Period {
  int t = 0;
  double gross_mw = 0;  ///< The sum of the sizes of all injections, active and reactive.
  double tolerance_mw = 0;
  std::vector<double> v_pu;                        ///< By node.
  std::vector<std::complex<double>> supplies_mva;  ///< By root. Only the first root of a tree has one.
  FlowState state;                                 ///< Only on a balanced feeder.
};

/// In the unit of the limit.
double tolerance_of(const Rating& rating, const Period& period);
/// How far a root's supply or a bus's voltage is inside a limit of that kind, and the limit.
struct Margin {
  double slack = 0;
  double limit = 0;
};
Margin bus_margin(const Day& day, const Period& period, int j, LimitKind kind);

void check_same_day(Audit& audit);
/// False if the result does not list the case's periods and parties, so that nothing more can be compared.
bool check_layout(Audit& audit);
void check_inputs(Audit& audit);
void check_bids(Audit& audit);
/// A period's scale and tolerance, with the check of every output against its range.
Period check_outputs(Audit& audit, int t, double gross_mw);
void require_power_flow(Audit& audit, int t, bool exists);
/// The published voltages and imports, and the limits on them.
void check_buses(Audit& audit, const Period& period);
void check_limit(Audit& audit, LimitKind kind, Margin margin, double tolerance,
                 const std::function<std::string()>& place);
/// Whether the n-th line's published flows and loading are these.
void check_line(Audit& audit, const Period& period, std::size_t n, const LineFlow& flow);
void check_loading(Audit& audit, const Period& period, std::size_t n, double share, double tolerance);

/// Each checks a period's physics, limits and prices, and the parties' responses to them.
using Binding = std::vector<const BindingLimit*>;
void check_balanced_period(Audit& audit, int t, const Binding& binding);
void check_unbalanced_period(Audit& audit, int t, const Binding& binding);

void check_balanced_prices(Audit& audit, const Period& period, const Binding& binding);
void check_responses(Audit& audit, const Period& period, double price_scale);
/// `saving` is what cutting all of something would save in an hour, at the prices.
void check_shedding(Audit& audit, const Period& period, double price_scale,
                    const std::function<double(Sheddable)>& saving);
/// Whether each store and flexible load keeps to its energy, and follows the schedule that its owner would choose.
void check_schedules(Audit& audit);
void check_conditions(Audit& audit);
void check_money(Audit& audit);

/// What a clearing's flexibility and its lost load cost in period t.
double flexibility_cost(const Day& day, const Result& cleared, int t);
double lost_load_cost(const Day& day, const Result& cleared, int t);

/// The case with the result's taps in the place of those that were to be scheduled. Taps that their changers cannot
/// make go to `findings`.
Case with_published_taps(const Case& market_case, const Result& result, Findings& findings);

/// Whether an admitted retailer misses its condition by more than the tolerance, before any uplift.
bool falls_short(const Audit& audit, int i);
/// Whether the result says that no plan was found that pays everyone, so that uplift settled the day.
bool used_uplift(const Audit& audit);

// These three clear the day again, and need a result that has passed all the checks above.
void check_choices(Audit& audit);
void check_tap_steps(Audit& audit);
/// False if the bound is left on trust.
bool check_by_rerun(Audit& audit);

}  // namespace feedermarket::audit
