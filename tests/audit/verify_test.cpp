#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "feedermarket/clear.hpp"
#include "feedermarket/verify.hpp"
#include "support/village.hpp"

namespace feedermarket {
namespace {

using test::village;
using ::testing::ContainsRegex;

enum { kWind, kBreeze, kGas, kGreedy };
enum { kPeak, kNight, kGlut };

Result cleared(const Case& market_case) { return clear(market_case, {.bids = Bids::lowest, .threads = 1}); }

std::string audit(const Case& market_case, const Result& result) {
  std::string lines;
  for (const Fault& fault : verify(market_case, result)) {
    lines += std::string(check_name(fault.check)) + ": " + fault.message + '\n';
  }
  return lines;
}

BindingLimit& binding(Result& result, LimitKind kind) {
  const auto found = std::ranges::find(result.binding_limits, kind, &BindingLimit::kind);
  if (found == result.binding_limits.end()) throw std::logic_error("that limit does not bind");
  return *found;
}

class Verify : public ::testing::Test {
 protected:
  /// `says` is a pattern for one line of the audit.
  void expect_fault(const std::string& says, const std::function<void(Result&)>& tamper) const {
    Result result = honest_;
    tamper(result);
    EXPECT_THAT(audit(village(), result), ContainsRegex(within_a_line(says)));
  }
  void expect_fault_against(const std::string& says, const std::function<void(Case&)>& change) const {
    Case other = village();
    change(other);
    EXPECT_THAT(audit(other, honest_), ContainsRegex(within_a_line(says)));
  }
  static std::string within_a_line(std::string pattern) {
    for (std::size_t gap = 0; (gap = pattern.find("...")) != std::string::npos;) pattern.replace(gap, 3, "[^\n]*");
    return pattern;
  }

  Result honest_ = cleared(village());
};

TEST_F(Verify, PassesAnHonestResult) { EXPECT_EQ(audit(village(), honest_), ""); }

TEST_F(Verify, PassesEveryKindOfLineLimitOnParallelLinesBehindATap) {
  for (const auto limit : {&Line::p_max_mw, &Line::q_max_mvar, &Line::s_max_mva, &Line::i_max_ka}) {
    Case day = village();
    day.retailers[kWind].q_max_mvar = {0.5};
    Line& line = day.network.lines[2];
    line.s_max_mva = kNoLimit;
    line.tap = 1.02;
    day.network.lines.push_back({.from = "4", .to = "2", .r_pu = 0.03, .x_pu = 0.02, .b_pu = 0.01, .tap = 1.02});
    day.network.lines[2].*limit = limit == &Line::i_max_ka ? 0.03 : (limit == &Line::q_max_mvar ? 0.2 : 0.5);
    const Result result = cleared(day);
    EXPECT_GT(std::ranges::count(result.binding_limits, 2, &BindingLimit::line), 0);
    EXPECT_EQ(audit(day, result), "");
  }
}

// Bus 4 is fed from bus 2, so `from` = "4" puts the tap at the far end.
Case with_a_charged_line(bool tap_at_far_end, double Line::* limit, double max) {
  Case day = village();
  day.retailers[kWind].q_max_mvar = {0.5};
  Line& line = day.network.lines[2];
  line = {.from = "4", .to = "2", .r_pu = 0.01, .x_pu = 0.02, .g_pu = 0.02, .b_pu = 0.3, .tap = 1.02};
  if (!tap_at_far_end) std::swap(line.from, line.to);
  line.*limit = max;
  day.network.lines.push_back({.from = "3", .to = "4", .b_pu = 0.02, .i_max_ka = 0.01, .open_at_to = true});
  return day;
}

TEST_F(Verify, CountsChargingAgainstEveryKindOfLimitAtBothEnds) {
  const std::vector<std::pair<double Line::*, double>> limits{{&Line::p_max_mw, 0.5},       {&Line::q_max_mvar, 0.4},
                                                              {&Line::s_max_mva, 0.5},      {&Line::i_max_ka, 0.03},
                                                              {&Line::i_max_from_ka, 0.03}, {&Line::i_max_to_ka, 0.03}};
  for (const bool tap_at_far_end : {false, true}) {
    for (const auto& [limit, max] : limits) {
      const Case day = with_a_charged_line(tap_at_far_end, limit, max);
      Result result = cleared(day);
      const auto full = std::ranges::find(result.binding_limits, 2, &BindingLimit::line);
      ASSERT_NE(full, result.binding_limits.end()) << max;
      EXPECT_NEAR(result.lines[2].loading_percent[full->period], 100, 1e-4);
      EXPECT_EQ(audit(day, result), "") << tap_at_far_end << ' ' << max;
      EXPECT_THAT(audit(with_a_charged_line(tap_at_far_end, limit, 0.9999 * max), result),
                  ContainsRegex("limits: line"));
      full->shadow_price *= 1.1;
      EXPECT_THAT(audit(day, result), ContainsRegex("prices: bus")) << tap_at_far_end << ' ' << max;
    }
  }
}

TEST_F(Verify, FindsAWrongLoading) {
  expect_fault("physics: line 4-2, night: loading_percent",
               [](Result& r) { r.lines[2].loading_percent[kNight] += 0.01; });
  expect_fault("physics: line 4-2: ...if, and only if", [](Result& r) { r.lines[2].loading_percent.clear(); });
  expect_fault("physics: line 1-2: ...if, and only if", [](Result& r) { r.lines[0].loading_percent = {1, 1, 1}; });
  const Case day = with_a_charged_line(true, &Line::s_max_mva, 1);
  Result result = cleared(day);
  result.lines[3].loading_percent[kPeak] = 0;
  EXPECT_THAT(audit(day, result), ContainsRegex("physics: line 3-4, peak: loading_percent"));
}

TEST_F(Verify, ComparesTheValuesOfACaseAndNotItsFiles) {
  Case same = village();
  same.name = "renamed";
  same.origin.files = {{"case.toml", "ab"}};
  same.retailers[kGas].source = "offers.csv:9";
  same.retailers[kGas].bid_min = {80, 80, 80};
  EXPECT_EQ(audit(same, honest_), "");
}

TEST_F(Verify, IsAsStrictInKilowattsAsInGigawatts) {
  for (const double size : {1e-3, 1e3}) {
    Case day = village();
    day.load_scale = {size, 0.3 * size, 0.4 * size};
    day.generation_scale = {size};
    day.capacitors[0].q_max_mvar[0] *= size;
    for (Line& line : day.network.lines) {
      line.r_pu /= size;
      line.x_pu /= size;
      line.s_max_mva *= size;
    }
    day.retailers.pop_back();
    day.retailers[kWind].min_revenue = 0;
    for (Retailer& retailer : day.retailers) retailer.capacity_mw *= size;
    Result result = cleared(day);
    EXPECT_EQ(audit(day, result), "") << size;
    result.lines[0].p_mw[kPeak] += 2e-5 * size;
    EXPECT_THAT(audit(day, result), ContainsRegex("physics: line 1-2, peak: p_mw")) << size;
  }
}

TEST_F(Verify, FindsAResultOfOtherInputs) {
  expect_fault_against("inputs: retailers.Wind..min_revenue is 2 in the case, ...cleared with 1",
                       [](Case& c) { c.retailers[kWind].min_revenue = 2; });
  expect_fault_against("inputs: market.uplift_max is set", [](Case& c) { c.market.uplift_max = 0; });
  expect_fault("inputs: ...owners", [](Result& r) { r.retailers[kGas].owner = "Wind"; });
  expect_fault_against("inputs: peak: the wholesale price is 40, ...41", [](Case& c) { c.substation.price[0] = 41; });
  expect_fault_against("inputs: bus 4...load_mw", [](Case& c) { c.network.buses[3].load_p_mw = 0.21; });
  expect_fault("inputs: ...retailers...nothing where the case has Greedy", [](Result& r) { r.retailers.pop_back(); });
  expect_fault("inputs: ...dlmp has 2 values for 3 periods", [](Result& r) { r.buses[1].dlmp.pop_back(); });
  expect_fault("inputs: ...not there", [](Result& r) { r.binding_limits[0].period = 3; });
}

TEST_F(Verify, FindsBrokenPhysics) {
  expect_fault("physics: bus 3, night: v_pu", [](Result& r) { r.buses[2].v_pu[kNight] += 1e-5; });
  expect_fault("physics: bus 3, night: v_pu is nan", [](Result& r) { r.buses[2].v_pu[kNight] = NAN; });
  expect_fault("physics: peak: the substation's p_mw", [](Result& r) { r.retailers[kGas].p_mw[kPeak] += 1e-4; });
  expect_fault("physics: line 2-3, glut: loss_mw", [](Result& r) { r.lines[1].loss_mw[kGlut] *= 2; });
  expect_fault("physics: peak: no power flow", [](Result& r) { r.retailers[kGas].p_mw[kPeak] = -1e3; });
}

TEST_F(Verify, FindsBrokenLimits) {
  expect_fault_against("limits: bus 3, peak: v_min_pu 0.971", [](Case& c) { c.network.buses[2].v_min_pu = 0.971; });
  expect_fault_against("limits: line 4-2, peak: p_max_mw", [](Case& c) { c.network.lines[2].p_max_mw = 0.999; });
  expect_fault_against("limits: line 2-3, peak: i_max_ka", [](Case& c) { c.network.lines[1].i_max_ka = 0.03; });
  expect_fault_against("limits: bus 1...import_max_mw", [](Case& c) { c.substation.import_max_mw = {0.1}; });
  expect_fault("limits: retailer Greedy, peak .left out.: p_mw",
               [](Result& r) { r.retailers[kGreedy].p_mw[kPeak] = 0.01; });
  expect_fault("limits: bus 3, peak: the capacitor", [](Result& r) { r.capacitors[0].q_mvar[kPeak] = 0.21; });
}

TEST_F(Verify, FindsBidsThatWereNotAllowed) {
  expect_fault("bids: retailer Gas, night: ...outside its interval",
               [](Result& r) { r.retailers[kGas].bid[kNight] = 94; });
  expect_fault("bids: retailer Gas, night: ...--bids lowest", [](Result& r) { r.retailers[kGas].bid[kNight] = 81; });
}

TEST_F(Verify, FindsPricesThatDoNotFollowFromTheNetwork) {
  expect_fault("prices: bus 2, peak: dlmp is", [](Result& r) { r.buses[1].dlmp[kPeak] += 0.01; });
  expect_fault("prices: bus 2, glut: dlmp_q is", [](Result& r) { r.buses[1].dlmp_q[kGlut] += 0.01; });
  expect_fault("prices: bus 1, peak: the root's dlmp", [](Result& r) {
    for (BusResult& bus : r.buses) bus.dlmp[kPeak] *= 1.01;
  });
  expect_fault("prices: bus 3, peak: dlmp_loss", [](Result& r) {
    r.buses[2].dlmp_loss[kPeak] += 0.01;
    r.buses[2].dlmp_voltage[kPeak] -= 0.01;
  });
  expect_fault("prices: ...dlmp_congestion", [](Result& r) { binding(r, LimitKind::s_max_mva).shadow_price *= 1.01; });
  expect_fault("prices: bus 3 v_min_pu...negative",
               [](Result& r) { binding(r, LimitKind::v_min_pu).shadow_price *= -1; });
  expect_fault("prices: ...no such limit",
               [](Result& r) { binding(r, LimitKind::s_max_mva).kind = LimitKind::i_max_ka; });
  expect_fault("prices: ...glut: relaxation_exact", [](Result& r) { r.relaxation_exact[kGlut] = true; });
}

// Each of these is a true clearing, so its physics and money hold. It is of a market that the case does not describe.
TEST_F(Verify, FindsADispatchThatIsNotTheCheapest) {
  expect_fault_against("prices: line 4-2 s_max_mva, peak: ...does not bind",
                       [](Case& c) { c.network.lines[2].s_max_mva = 1.1; });
  expect_fault_against("prices: bus 3, peak: the capacitor's q_mvar ...calls for 0.3",
                       [](Case& c) { c.capacitors[0].q_max_mvar = {0.3}; });
  expect_fault("prices: retailer Gas, peak: p_mw ...calls for 0", [](Result& r) { r.retailers[kGas].bid[kPeak] = 81; });
  expect_fault("prices: retailer Wind...p_mw ...calls for 1.5", [](Result& r) { r.retailers[kWind].bid[kPeak] = 11; });
  expect_fault("prices: retailer ...share of a tie", [](Result& r) {
    r.retailers[kWind].p_mw[kNight] += 0.01;
    r.retailers[kBreeze].p_mw[kNight] -= 0.01;
  });
}

TEST_F(Verify, FindsConditionsAndAdmissionsAgainstTheRules) {
  expect_fault_against("conditions: retailer Wind is admitted and earns ...needs 500",
                       [](Case& c) { c.retailers[kWind].min_revenue = 500; });
  expect_fault_against("conditions: retailer Gas ...never",
                       [](Case& c) { c.retailers[kGas].admission = Admission::never; });
  expect_fault_against("conditions: retailer Greedy ...always",
                       [](Case& c) { c.retailers[kGreedy].admission = Admission::always; });
  expect_fault_against("conditions: retailer Greedy ...no condition",
                       [](Case& c) { c.retailers[kGreedy].min_revenue = 0; });
  expect_fault("conditions: retailer Greedy: its reason",
               [](Result& r) { r.retailers[kGreedy].reason = Reason::paradoxically_rejected; });
  expect_fault("conditions: ...every condition is met", [](Result& r) { r.status = Status::conditions_unmet; });
}

TEST_F(Verify, ExcusesAShortfallOnlyIfTheResultSaysSo) {
  Result result = clear(village(), {.bids = Bids::lowest, .conditions = false, .threads = 1});
  EXPECT_EQ(audit(village(), result), "");
  result.inputs.conditions = true;
  EXPECT_THAT(audit(village(), result), ContainsRegex("conditions: retailer Greedy is admitted and earns"));
}

TEST_F(Verify, FindsMoneyThatDoesNotAddUp) {
  expect_fault("money: retailer Gas: revenue", [](Result& r) { r.retailers[kGas].revenue += 0.001; });
  expect_fault("money: retailer Greedy: forgone_revenue",
               [](Result& r) { r.retailers[kGreedy].forgone_revenue += 0.001; });
  expect_fault("money: settlement.loads_pay", [](Result& r) {
    r.settlement.loads_pay += 0.001;
    r.settlement.surplus += 0.001;
  });
  expect_fault("money: settlement.fixed_generation", [](Result& r) { r.settlement.fixed_generation_receives = 0; });
  expect_fault("money: objective.total", [](Result& r) { r.objective.total -= 0.001; });
  expect_fault("money: objective.bound", [](Result& r) { r.objective.bound = r.objective.total + 0.001; });
  expect_fault("money: the status is optimal", [](Result& r) {
    r.objective.bound = r.objective.total - std::max(1.0, std::abs(r.objective.total));
    r.objective.gap = 1;
    r.status = Status::optimal;
  });
}

}  // namespace
}  // namespace feedermarket
