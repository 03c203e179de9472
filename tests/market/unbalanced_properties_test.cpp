// What must hold on every unbalanced feeder, on seeded random trees.
#include <gmock/gmock.h>

#include <complex>
#include <numbers>

#include "base/text.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/verify.hpp"
#include "model/served.hpp"
#include "support/dice.hpp"
#include "support/probes.hpp"
#include "support/random_circuit.hpp"
#include "support/random_market.hpp"

namespace feedermarket::testing {
namespace {

using Phasor = std::complex<double>;
/// By bus, and by phase with the ground first.
using Phasors = std::vector<std::array<Phasor, 4>>;

const double kPhaseVolts = 12470 / std::numbers::sqrt3;

Phasors amperes_into_buses(const UnbalancedTree& tree, const Phasors& volts) {
  Phasors amperes(volts.size());
  for (const auto& [bus, phase, other_phase, kw, kvar] : tree.demands) {
    const Phasor drawn = std::conj(1e3 * Phasor(kw, kvar) / (volts[bus][phase] - volts[bus][other_phase]));
    amperes[bus][phase] += drawn;
    amperes[bus][other_phase] -= drawn;
  }
  for (std::size_t k = volts.size() - 1; k > 0; --k) {
    for (const int phase : tree.sections[k].phases) amperes[tree.sections[k].parent][phase] += amperes[k][phase];
  }
  return amperes;
}

/// By the textbook's backward and forward sweeps, which share nothing with the product.
Phasors swept_volts(const UnbalancedTree& tree) {
  const Phasor turn = std::polar(1.0, 2 * std::numbers::pi / 3);
  Phasors volts(tree.sections.size(), {0, kPhaseVolts, kPhaseVolts / turn, kPhaseVolts * turn});
  for (int sweep = 0; sweep < 50; ++sweep) {
    const Phasors amperes = amperes_into_buses(tree, volts);
    for (std::size_t k = 1; k < volts.size(); ++k) {
      const auto& [parent, phases, r_ohm, x_ohm] = tree.sections[k];
      volts[k] = volts[parent];
      for (std::size_t n = 0; n < r_ohm.size(); ++n)
        volts[k][phases[n / phases.size()]] -= Phasor(r_ohm[n], x_ohm[n]) * amperes[k][phases[n % phases.size()]];
    }
  }
  return volts;
}

TEST(UnbalancedProperties, ThePowerFlowAndTheKernelAgreeWithPlainSweeps) {
  for (int seed = 0; seed < 20; ++seed) {
    const UnbalancedTree tree(seed, 5 + 2 * seed);
    const Phasors volts = swept_volts(tree);
    const Case market{
        .network = read_script(tree.script()), .periods = {"noon"}, .substation = {.price = {50}}, .v_min_pu = {0.7}};
    const FlowResult flowed = flow(market.network);
    const Result cleared = clear(market, kFixed);
    for (std::size_t j = 0; j < flowed.buses.size(); ++j) {
      const std::string& id = flowed.buses[j].id;
      const double v_pu = std::abs(volts[std::stoi(id.substr(1))][id.back() - '0']) / kPhaseVolts;
      EXPECT_NEAR(flowed.buses[j].v_pu, v_pu, 1e-8) << seed << ' ' << id;
      EXPECT_NEAR(cleared.buses[j].v_pu[0], v_pu, 1e-8) << seed << ' ' << id;
    }
  }
}

std::string script_of(const Network& balanced) {
  const double kv = balanced.buses.front().kv;
  std::string script = fmt("New Circuit.c basekv={} pu={} bus1={} r1=0 x1=1e-9 r0=0 x0=1e-9\n", kv,
                           balanced.buses.front().root_v_pu.value_or(1), balanced.buses.front().id);
  for (const Line& line : balanced.lines) {
    script += fmt("New Line.{0}_{1} {0} {1} r1={2} x1={3} r0={2} x0={3} c1=0 c0=0\n", line.from, line.to,
                  line.r_pu * kv * kv, line.x_pu * kv * kv);
  }
  for (const Bus& bus : balanced.buses)
    script +=
        fmt("New Load.{0} bus1={0} kv={1} kw={2} kvar={3}\n", bus.id, kv, 1e3 * bus.load_p_mw, 1e3 * bus.load_q_mvar);
  return script + fmt("Set VoltageBases=[{}]\n", kv);
}

// A limit that binds on three phases at once has no one price for each, so then only the phases' mean is held.
TEST(UnbalancedProperties, ABalancedFeederHasTheBalancedKernelsPricesOnEveryPhase) {
  int with_limits = 0;
  for (int seed = 0; seed < 20; ++seed) {
    Case balanced = plain_market(seed, 20, 4, 3);
    for (Line& line : balanced.network.lines) {
      line.i_max_ka = std::min(line.p_max_mw, line.s_max_mva) / (balanced.network.buses[0].kv * std::numbers::sqrt3);
      line.p_max_mw = line.s_max_mva = kNoLimit;
    }
    Case by_phase = balanced;
    by_phase.network = read_script(script_of(balanced.network));
    for (Line& phase : by_phase.network.lines) {
      const auto is_its_line = [&](const Line& line) { return phase.name == fmt("line.{}_{}", line.from, line.to); };
      phase.i_max_ka = std::ranges::find_if(balanced.network.lines, is_its_line)->i_max_ka;
    }
    const Result expected = clear(balanced, kFixed);
    const Result found = clear(by_phase, kFixed);
    const bool has_full_line =
        std::ranges::count(expected.binding_limits, LimitKind::i_max_ka, &BindingLimit::kind) > 0;
    with_limits += static_cast<int>(has_full_line);
    EXPECT_NEAR(found.objective.total, expected.objective.total, 1e-6) << seed;
    const auto terminals = buses_by_id(found);
    for (const BusResult& bus : expected.buses) {
      for (std::size_t t = 0; t < bus.dlmp.size(); ++t) {
        double mean = 0;
        for (const char* phase : {".1", ".2", ".3"}) {
          const double dlmp = terminals.at(bus.id + phase)->dlmp[t];
          mean += dlmp / 3;
          if (has_full_line) continue;
          EXPECT_NEAR(dlmp, bus.dlmp[t], 1e-5) << seed << ' ' << bus.id;
        }
        EXPECT_NEAR(mean, bus.dlmp[t], 1e-5) << seed << ' ' << bus.id;
      }
    }
  }
  EXPECT_THAT(with_limits, ::testing::AllOf(::testing::Gt(2), ::testing::Lt(18)));
}

TEST(UnbalancedProperties, ADlmpIsTheCostOfALittleMoreLoad) {
  constexpr double kMoreMw = 1e-6;
  int with_limits = 0;
  for (int seed = 0; seed < 40; ++seed) {
    Case market = unbalanced_market(seed, 12, 2);
    if (seed % 4 == 0) market.storage = {{.name = "Battery", .bus = "b2", .capacity_mwh = 0.5, .charge_mw = {0.3}}};
    const Result result = clear(market, kFixed);
    with_limits += static_cast<int>(!result.binding_limits.empty());
    Dice dice(seed);
    const BusResult& bus = result.buses[dice.below(static_cast<int>(result.buses.size()))];
    const std::size_t t = dice.below(2);
    const double more_cost = cost_of_day(market, bus.id, t, kMoreMw) - cost_of_day(market, bus.id, t, 0);
    EXPECT_NEAR(bus.dlmp[t], more_cost / kMoreMw, 1e-2) << seed;
    EXPECT_THAT(verify(market, result), ::testing::IsEmpty()) << seed;
  }
  EXPECT_GE(with_limits, 5);
}

// In these, limits bind at a bus without ground, or at both ends of a transformer.
TEST(UnbalancedProperties, AwkwardMarketsPassTheirAudit) {
  for (const int seed : {49, 249, 303, 309, 812}) {
    const Case market = harsh_unbalanced_market(seed);
    for (const Fault& fault : verify(market, clear(market, kFixed))) ADD_FAILURE() << seed << ": " << fault.message;
  }
}

TEST(UnbalancedProperties, ResultsPassTheirAuditOnAnyNumberOfThreads) {
  for (int seed = 0; seed < 6; ++seed) {
    Case market = unbalanced_market(seed, 20, 20);
    market.substation.price[1] = -40;
    const Result result = clear(market, {.threads = 1});
    for (const Fault& fault : verify(market, result)) ADD_FAILURE() << seed << ": " << fault.message;
    EXPECT_EQ(clear(market, {.threads = 2}).buses.back().dlmp, result.buses.back().dlmp);
  }
}

}  // namespace
}  // namespace feedermarket::testing
