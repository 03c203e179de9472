// Prints a day's lower level, at the lowest bids and with all its limits, as JSON, for the peers to solve.
// usage: dump_day CASE [DATE]
#include <cmath>
#include <exception>
#include <format>
#include <iostream>

#include "feedermarket/read.hpp"
#include "lowest_bids.hpp"

namespace {

using namespace feedermarket;

template <typename Range, typename Text>
std::string list(const Range& items, const Text& text_of) {
  std::string text = "[";
  for (const auto& item : items) text += (text.size() > 1 ? "," : "") + text_of(item);
  return text + "]";
}

std::string numbers(const std::vector<double>& values) {
  return list(values, [](double value) { return std::isinf(value) ? "Infinity" : std::format("{}", value); });
}

std::string reservoirs(const Formulation& formulation) {
  const auto mode = [](const Mode& m) { return numbers({m.supply_mw, m.inflow_mw, m.cost}); };
  const auto period = [&](const Reservoir::Period& p) {
    return std::format("[{},{},{}]", list(p.modes, mode), p.least_mwh, p.most_mwh);
  };
  int row = 0;
  return list(formulation.day().reservoirs(), [&](const Reservoir& r) {
    return std::format(R"({{"injection":{},"kept":{},"initial_mwh":{},"periods":{}}})",
                       formulation.injection_of_reservoir(row++), r.kept, r.initial_mwh, list(r.periods, period));
  });
}

void print(const Day& day) {
  const Formulation formulation(day, Limits::all);
  const solver::Tree& tree = formulation.layout().tree;
  const std::vector<solver::Problem> problems = at_lowest_bids(formulation);
  const auto bus = [&](const Node& node) {
    const Bus& data = day.input.network.buses[node.bus];
    return std::format(R"(["{}",{},{}])", data.id, data.load_p_mw, data.load_q_mvar);
  };
  const auto node = [](const solver::TreeNode& n) {
    return std::format("[{},{},{},{},{},{},{},{}]", n.parent, n.r, n.x, n.ratio, n.g, n.b, n.root_v, n.flow_scale);
  };
  const auto injection = [](const solver::Injection& k) { return std::format("[{},{}]", k.node, k.reactive); };
  const auto form = [](const BranchForm& f) { return std::format("[{},{},{},{}]", f.p, f.q, f.l, f.u); };
  const auto limit = [&](const solver::Limit& k) {
    return std::format("[{},{},{},{},{}]", k.node, static_cast<int>(k.shape), k.sign, form(k.first), form(k.second));
  };
  const auto period = [](const solver::Problem& p) {
    return std::format(R"({{"price":{},"demand_p":{},"demand_q":{},"low":{},"high":{},"cost":{},"max":{}}})", p.price,
                       numbers(p.demand_p), numbers(p.demand_q), numbers(p.low), numbers(p.high), numbers(p.cost),
                       numbers(p.max));
  };
  std::cout << std::format(
      R"({{"hours":{},"buses":{},"nodes":{},"injections":{},"limits":{},"periods":{},"reservoirs":{}}})", day.hours(),
      list(day.feeder.nodes, bus), list(tree.nodes, node), list(tree.injections, injection), list(tree.limits, limit),
      list(problems, period), reservoirs(formulation));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw std::invalid_argument("usage: dump_day CASE [DATE]");
  Case market = load_case(argv[1], {.date = argc > 2 ? argv[2] : ""});
  market.market.lost_load_price.reset();  // It would slow the peers down, where the kernel first tries without it.
  const Day day(market);
  if (day.states() > 1 || market.taps == Taps::scheduled)
    throw std::invalid_argument("the peers take only a network that stays the same all day");
  print(day);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
