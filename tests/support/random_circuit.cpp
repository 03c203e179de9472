#include "support/random_circuit.hpp"

#include "base/text.hpp"
#include "circuit/description.hpp"
#include "feedermarket/clear.hpp"
#include "read/network/network_file.hpp"
#include "support/dice.hpp"
#include "support/random_market.hpp"

namespace feedermarket::testing {
namespace {

constexpr double kFeederKw = 2000;
constexpr double kPhaseKv = 7.2;
constexpr const char* kBases = "Set VoltageBases=[12.47 4.16 0.208]\nCalcVoltageBases\n";

std::string bus_name(int bus, const std::vector<int>& phases) {
  std::string name = fmt("b{}", bus);
  for (const int phase : phases) name += fmt(".{}", phase);
  return name;
}

std::string matrix_text(const std::vector<double>& values, std::size_t size) {
  std::string text;
  for (std::size_t row = 0; row < size; ++row) {
    text += row == 0 ? "[" : " |";
    for (std::size_t column = 0; column <= row; ++column) text += fmt(" {}", values[row * size + column]);
  }
  return text + "]";
}

std::vector<double> coupled_ohms(Dice& dice, std::size_t size, double own_ohm) {
  std::vector<double> values(size * size);
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      values[row * size + column] = own_ohm * (row == column ? dice.uniform(0.95, 1.05) : dice.uniform(0.2, 0.45));
      values[column * size + row] = values[row * size + column];
    }
  }
  return values;
}

/// One more element at a bus, with a load behind it.
std::string attachment(Dice& dice, int k, const std::vector<int>& phases) {
  const double kw = dice.uniform(0.01, 0.04) * kFeederKw;
  const std::string node = bus_name(k, {phases.front()});
  const std::string load =
      fmt("New Load.x{} kw={} pf=0.95 model={} zipv=[0.3 0.3 0.4 0.2 0.3 0.5 0]", k, kw, 1 + dice.below(8));
  switch (dice.below(phases.size() == 3 ? 6 : 4)) {
    case 0:
      return fmt("New Capacitor.x{} bus1={} phases=1 kv={} kvar={}\n", k, node, kPhaseKv, kw);
    case 1:
      return fmt("New Line.x{0} {1} x{0}.1 phases=1 switch=yes r1=1e-4 x1=0 r0=1e-4 x0=0 c1=0 c0=0\n", k, node) + load +
             fmt(" bus1=x{}.1 phases=1 kv={}\n", k, kPhaseKv);
    case 2:
      return fmt("New Transformer.x{0} phases=1 buses=[{1} x{0}.1] kvs=[7.2 7.2] kvas=[500 500] xhl=0.01\n"
                 "New RegControl.x{0} transformer=x{0} winding=2 vreg=120 band=2 ptratio=60\n",
                 k, node) +
             load + fmt(" bus1=x{}.1 phases=1 kv={}\n", k, kPhaseKv);
    case 3:
      return fmt("New Transformer.x{0} phases=1 windings=3 buses=[{1} x{0}.1.0 x{0}.0.2] kvs=[7.2 0.12 0.12] "
                 "kvas=[150 150 150] xhl=2 xht=2 xlt=1.4\n",
                 k, node) +
             load + fmt(" bus1=x{}.1.2 phases=1 kv=0.24\n", k);
    default:
      return fmt("New Transformer.x{0} buses=[b{0} x{0}] conns=[delta {1}] kvs=[12.47 4.16] kvas=[300 300] xhl=3\n", k,
                 dice.chance(0.5) ? "wye" : "delta") +
             load + fmt(" bus1=x{}.1.2 phases=1 conn=delta kv=4.16\n", k);
  }
}

Network varied_network(Dice& dice, std::uint64_t seed, int buses) {
  const UnbalancedTree tree(seed, buses);
  std::string script = tree.script() + "Vsource.source.r1=0.05 x1=0.2 r0=0.1 x0=0.3\n";
  for (int k = 1; k < buses; ++k) {
    if (dice.chance(4.0 / buses)) script += attachment(dice, k, tree.sections[k].phases);
  }
  return read_script(script + kBases);
}

Retailer random_retailer(Dice& dice, const Case& market, int number) {
  const std::vector<Bus>& terminals = market.network.buses;
  const std::string& id = terminals[dice.below(static_cast<int>(terminals.size()))].id;
  Retailer retailer{.name = fmt("R{}", number),
                    .bus = dice.chance(0.4) ? std::string(bus_of_terminal(id)) : id,
                    .capacity_mw = dice.log_uniform(0.05, 1),
                    .availability = dice.series(market.periods.size(), [&] { return dice.uniform(0.2, 1); }),
                    .bid_min = {dice.uniform(5, 50)}};
  retailer.bid_max = {retailer.bid_min[0] + dice.uniform(0, 20)};
  if (dice.chance(0.4)) retailer.q_max_mvar = {0.3 * retailer.capacity_mw};
  if (dice.chance(0.3)) retailer.q_min_mvar = {-0.3 * retailer.capacity_mw};
  return retailer;
}

void make_harsh(Dice& dice, const Case& market, Retailer& retailer) {
  if (dice.chance(0.2)) retailer.bid_min = {-dice.log_uniform(0.01, 100)};
  if (dice.chance(0.1)) retailer.bid_min = {std::min(market.substation.price[0], retailer.bid_max[0])};
  if (dice.chance(0.3)) retailer.min_revenue = dice.uniform(0, 40) * retailer.capacity_mw;
  if (dice.chance(0.03)) retailer.capacity_mw = 9999;
}

}  // namespace

Network read_script(const std::string& script) {
  readers::Files files(readers::FileContents{{"master.dss", script}});
  return readers::read_network_file(files, "master.dss");
}

UnbalancedTree::UnbalancedTree(std::uint64_t seed, int buses) : sections{{.phases = {1, 2, 3}}} {
  Dice dice(seed);
  for (int k = 1; k < buses; ++k) {
    Section section{.parent = dice.chance(0.5) ? k - 1 : dice.below(k)};
    section.phases = sections[section.parent].phases;
    while (k > 2 && section.phases.size() > 1 && dice.chance(0.12))
      section.phases.erase(section.phases.begin() + dice.below(static_cast<int>(section.phases.size())));
    const double r_ohm = dice.log_uniform(0.01, 10) / buses;
    section.r_ohm = coupled_ohms(dice, section.phases.size(), r_ohm);
    section.x_ohm = coupled_ohms(dice, section.phases.size(), r_ohm * dice.uniform(0.3, 2));
    for (const int phase : section.phases) {
      const double kw = dice.uniform(0, 1) * kFeederKw / buses;
      const bool is_delta = phase != section.phases.front() && dice.chance(0.2);
      demands.push_back({k, phase, is_delta ? section.phases.front() : 0, kw, kw * dice.uniform(-0.1, 0.5)});
    }
    sections.push_back(std::move(section));
  }
}

std::string UnbalancedTree::script() const {
  std::string text = "New Circuit.c basekv=12.47 bus1=b0 r1=0 x1=1e-9 r0=0 x0=1e-9\n";
  for (int k = 1; k < std::ssize(sections); ++k) {
    const auto& [parent, phases, r_ohm, x_ohm] = sections[k];
    const std::size_t size = phases.size();
    text += fmt("New Line.b{} phases={} bus1={} bus2={} rmatrix={} xmatrix={} cmatrix={}\n", k, size,
                bus_name(parent, phases), bus_name(k, phases), matrix_text(r_ohm, size), matrix_text(x_ohm, size),
                matrix_text(std::vector<double>(size * size), size));
  }
  for (const Demand& demand : demands) {
    text += fmt("New Load.b{0}_{1} bus1=b{0}.{1}.{2} phases=1 kv={3} kw={4} kvar={5} vminpu=0.6 vmaxpu=2\n", demand.bus,
                demand.phase, demand.other_phase, demand.other_phase == 0 ? kPhaseKv : 12.47, demand.kw, demand.kvar);
  }
  return text + kBases;
}

Case unbalanced_market(std::uint64_t seed, int buses, int periods) {
  Dice dice(~seed);
  Case market{.network = varied_network(dice, seed, buses)};
  for (int t = 0; t < periods; ++t) market.periods.push_back(std::to_string(t + 1));
  market.substation.price = dice.series(periods, [&] { return dice.uniform(20, 80); });
  market.load_scale = dice.series(periods, [&] { return dice.uniform(0.4, 1); });
  for (int number = 1 + dice.below(4); number > 0; --number)
    market.retailers.push_back(random_retailer(dice, market, number));
  market.v_min_pu = {0.7};
  market.v_max_pu = {1.2};
  if (dice.chance(0.5)) market.substation.export_max_mw = {0};
  if (dice.chance(0.5)) {
    Case without_retailers = market;
    without_retailers.retailers.clear();
    market.v_max_pu = {0};
    for (const BusResult& bus : clear(without_retailers, {.threads = 1}).buses)
      market.v_max_pu[0] = std::max(market.v_max_pu[0], std::ranges::max(bus.v_pu) + 1e-4);
  }
  return market;
}

Case harsh_unbalanced_market(std::uint64_t seed) {
  Dice dice(seed + 1);
  Case market = unbalanced_market(seed, 3 + dice.below(40), 1 + dice.below(3));
  for (double& price : market.substation.price) {
    if (dice.chance(0.25)) price = -dice.log_uniform(0.01, 500);
    if (dice.chance(0.05)) price = 0;
  }
  for (Retailer& retailer : market.retailers) make_harsh(dice, market, retailer);
  const FlowResult loaded = flow(market.network);
  const double lowest_pu = std::ranges::min(loaded.buses, {}, &FlowResult::BusVoltage::v_pu).v_pu;
  if (dice.chance(0.3))
    market.v_min_pu = {std::min(lowest_pu + dice.uniform(-0.01, 0.005), market.v_max_pu[0] - 0.005)};
  if (dice.chance(0.15)) market.substation.import_max_mw = {loaded.import_mw * dice.uniform(0.6, 1.1)};
  for (int count = dice.below(3); count > 0; --count) {
    const int k = dice.below(static_cast<int>(loaded.lines.size()));
    const double mva = std::hypot(loaded.lines[k].p_mw[0], loaded.lines[k].q_mvar[0]);
    market.network.lines[k].i_max_ka = std::max(mva, 0.01) / kPhaseKv * dice.uniform(0.8, 1.5);
  }
  if (dice.chance(0.4)) market = with_parties_that_shift(std::move(market), seed);
  const bool has_regulator =
      std::ranges::any_of(market.network.lines, [](const Line& line) { return line.tap_step > 0; });
  if (has_regulator && dice.chance(0.2)) market.taps = Taps::scheduled;
  return market;
}

}  // namespace feedermarket::testing
