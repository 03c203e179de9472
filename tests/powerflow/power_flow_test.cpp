#include <gmock/gmock.h>

#include <cmath>
#include <complex>
#include <map>

#include "powerflow/enclosure.hpp"
#include "powerflow/sensitivity.hpp"
#include "support/random_market.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using Complex = std::complex<double>;

// Each line's flows are turned into phasors by its own pi model, which must give the published voltages and balance
// every bus. That checks taps, charging, reversed and parallel lines against the textbook, not against the sweep.
TEST(PowerFlow, SatisfiesKirchhoffsLawsOnRandomNetworks) {
  for (int seed = 0; seed < 60; ++seed) {
    const Network network = harsh_market(seed, 60).network;
    const FlowResult flow = flow_of_network(network);
    std::map<std::string, double> v_pu;
    std::map<std::string, Complex> drawn;
    for (const auto& bus : flow.buses) v_pu[bus.id] = bus.v_pu;
    for (std::size_t k = 0; k < network.lines.size(); ++k) {
      const Line& line = network.lines[k];
      const Complex half(line.g_pu / 2, line.b_pu / 2);
      const Complex entering(flow.lines[k].p_mw[0], flow.lines[k].q_mvar[0]);
      const double behind_tap = v_pu[line.from] / line.tap;
      const Complex current = std::conj(entering / behind_tap) - half * behind_tap;
      const Complex far = behind_tap - Complex(line.r_pu, line.x_pu) * current;
      const Complex leaving = far * std::conj(current - half * far);
      EXPECT_NEAR(std::abs(far), v_pu[line.to], 1e-10) << seed;
      EXPECT_NEAR((entering - leaving).real(), flow.lines[k].loss_mw[0], 1e-9) << seed;
      drawn[line.from] += entering;
      drawn[line.to] -= leaving;
    }
    for (const Bus& bus : network.buses) {
      const Complex own(bus.load_p_mw - bus.generation_p_mw, bus.load_q_mvar - bus.generation_q_mvar);
      const Complex shunt = Complex(bus.shunt_g_mw, -bus.shunt_b_mvar) * std::pow(v_pu[bus.id], 2);
      EXPECT_TRUE(bus.root_v_pu || std::abs(drawn[bus.id] + own + shunt) < 1e-9) << seed << ", bus " << bus.id;
    }
  }
}

TEST(PowerFlow, FindsTheNoseOfTheCurve) {
  // With r = x = 0.25 and P = 2 Q, a solution exists up to P = 1 / (0.75 + sqrt(0.625)) = 0.64911.
  const Feeder feeder = build_feeder(two_buses(0.25, 0.25).network);
  EXPECT_TRUE(solve_power_flow(feeder, std::vector{0.0, 0.649}, std::vector{0.0, 0.3245}));
  EXPECT_FALSE(solve_power_flow(feeder, std::vector{0.0, 0.6492}, std::vector{0.0, 0.3246}));
}

struct Loaded {
  explicit Loaded(int seed) : network(harsh_market(seed, 40).network), feeder(build_feeder(network)) {
    for (const Node& node : feeder.nodes) {
      p.push_back(network.buses[node.bus].load_p_mw);
      q.push_back(network.buses[node.bus].load_q_mvar);
    }
  }
  [[nodiscard]] FlowState flow() const { return solve_power_flow(feeder, p, q).value(); }

  Network network;
  Feeder feeder;
  std::vector<double> p;
  std::vector<double> q;
};

TEST(Sensitivity, EqualsFiniteDifferences) {
  for (int seed = 0; seed < 20; ++seed) {
    Loaded loaded(seed);
    const int last = loaded.feeder.size() - 1;
    StateWeights weights(loaded.feeder.size());
    weights.p[0] = 3, weights.q[0] = -1, weights.v[last] = 2, weights.l[last] = 0.5, weights.q[last] = 1;
    const DemandSensitivity exact = demand_sensitivity(loaded.feeder, loaded.flow(), weights);
    const double step = 1e-5 * std::abs(loaded.flow().p[0]) + 1e-7;
    const auto value_at = [&](double& demand, double change) {
      demand += change;
      const FlowState s = loaded.flow();
      demand -= change;
      return 3 * s.p[0] - s.q[0] + 2 * s.v[last] + 0.5 * s.l[last] + s.q[last];
    };
    for (const int j : {last / 2, last}) {
      EXPECT_NEAR(exact.per_mw[j], (value_at(loaded.p[j], step) - value_at(loaded.p[j], -step)) / (2 * step), 1e-5)
          << seed;
      EXPECT_NEAR(exact.per_mvar[j], (value_at(loaded.q[j], step) - value_at(loaded.q[j], -step)) / (2 * step), 1e-5)
          << seed;
    }
  }
}

TEST(Enclosure, HoldsEveryPowerFlowAndClosesInOnASingleOne) {
  for (int seed = 0; seed < 40; ++seed) {
    Loaded loaded(seed);
    const FlowState state = loaded.flow();
    for (const double spread : {0.0, 0.4}) {
      std::vector<NodeRanges> ranges;
      for (int j = 0; j < loaded.feeder.size(); ++j) {
        const Interval around{j % 2 == 0 ? 1 : 1 - spread, j % 2 == 0 ? 1 + spread : 1};
        ranges.push_back({loaded.p[j] * around, loaded.q[j] * around,
                          j < loaded.feeder.roots ? Interval{state.v[j], state.v[j]} : Interval{0.5, 1.5}});
      }
      ASSERT_TRUE(narrow_ranges(loaded.feeder, ranges, 30)) << seed;
      for (int j = 0; j < loaded.feeder.size(); ++j) {
        for (const auto& [range, value] :
             {std::pair(ranges[j].v, state.v[j]), {ranges[j].p, state.p[j]}, {ranges[j].q, state.q[j]}}) {
          EXPECT_TRUE(range.low <= value + 1e-12 && value <= range.high + 1e-12) << seed;
          EXPECT_TRUE(spread > 0 || range.high - range.low < 1e-6) << seed;
        }
      }
    }
  }
}

}  // namespace
}  // namespace feedermarket::testing
