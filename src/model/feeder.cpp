#include "model/feeder.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "base/faults.hpp"
#include "feedermarket/errors.hpp"
#include "model/line_limits.hpp"
#include "model/topology.hpp"
#include "model/unbalanced.hpp"

namespace feedermarket {
namespace {

using Complex = std::complex<double>;

bool all_finite(std::initializer_list<double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

void check_buses(const Network& network, const BusIndex& index, Faults& faults) {
  for (const Bus& bus : network.buses) {
    const auto report = [&](std::string_view text) { faults.add(bus.source, fmt("{} {}", describe(bus), text)); };
    if (&network.buses[index.at(bus.id)] != &bus) {
      report("is listed twice; give each bus its own id");
    }
    if (!all_finite({bus.kv, bus.load_p_mw, bus.load_q_mvar, bus.generation_p_mw, bus.generation_q_mvar, bus.shunt_g_mw,
                     bus.shunt_b_mvar, bus.root_v_pu.value_or(1)}) ||
        std::isnan(bus.v_min_pu) || std::isnan(bus.v_max_pu)) {
      report("has a value that is not a finite number; correct it");
    } else if (bus.root_v_pu.value_or(1) <= 0) {
      report(fmt("is a substation at {} pu; give it a positive voltage", *bus.root_v_pu));
    }
  }
  if (std::ranges::none_of(network.buses, [](const Bus& bus) { return bus.root_v_pu.has_value(); })) {
    faults.add("", "the network has no substation; mark the bus that feeds it (in MATPOWER, bus type 3)");
  }
}

void check_line(const Network& network, const BusIndex& index, const Line& line, Faults& faults) {
  const auto report = [&](std::string_view text) { faults.add(line.source, fmt("{} {}", describe(line), text)); };
  const bool limits_current = std::min({line.i_max_ka, line.i_max_from_ka, line.i_max_to_ka}) < kNoLimit;
  for (const std::string& end : {line.from, line.to}) {
    const auto found = index.find(end);
    if (found == index.end()) {
      report(fmt("ends at bus {}, which is not in the network; add the bus or correct the id", end));
    } else if (line.in_service && limits_current && !(network.buses[found->second].kv > 0)) {
      report(fmt("has a limit in kA, but bus {} has no nominal voltage; give its kV", end));
    }
  }
  if (!line.in_service) return;
  if (line.from == line.to) report("is a loop from a bus to itself; remove it");
  if (!all_finite({line.r_pu, line.x_pu, line.g_pu, line.b_pu, line.tap})) {
    report("has a value that is not a finite number; correct it");
  } else if (line.r_pu < 0) {
    report(fmt("has a negative resistance ({:g} pu); correct it", line.r_pu));
  } else if (line.tap <= 0) {
    report(fmt("has a tap of {:g}; give a positive one", line.tap));
  }
  for (const double limit :
       {line.p_max_mw, line.q_max_mvar, line.s_max_mva, line.i_max_ka, line.i_max_from_ka, line.i_max_to_ka}) {
    if (!(limit > 0)) report(fmt("has a limit of {:g}; give a positive one, or take it out of service", limit));
  }
}

class FeederBuilder {
 public:
  FeederBuilder(const Network& network, BusIndex index)
      : network_(network),
        index_(std::move(index)),
        coupling_(couple_buses(network, index_)),
        node_of_bus_(network.buses.size(), -1) {}

  Feeder build() && {
    grow_trees();
    check_cut_off_buses();
    for (int j = feeder_.roots; j < feeder_.size(); ++j) merge_lines(feeder_.nodes[j]);
    add_dangling_lines();
    warn_of_unknown_flows();
    std::ranges::sort(feeder_.energised_lines);
    return std::move(feeder_);
  }

 private:
  void add_node(int bus, int parent) {
    const Bus& data = network_.buses[bus];
    const int j = feeder_.size();
    node_of_bus_[bus] = feeder_.node_of[data.id] = j;
    feeder_.nodes.push_back({.bus = bus,
                             .parent = parent,
                             .root = parent < 0 ? j : feeder_.nodes[parent].root,
                             .g = data.shunt_g_mw,
                             .b = data.shunt_b_mvar,
                             .root_v = parent < 0 ? std::pow(*data.root_v_pu, 2) : 0});
  }

  // Substations that closed switches join at one voltage are one, which the first by id stands for.
  void add_roots() {
    std::map<std::string, int> roots;
    for (const Bus& bus : network_.buses) {
      if (bus.root_v_pu) roots[bus.id] = index_.at(bus.id);
    }
    std::set<std::pair<int, double>> fed;  // (group, voltage)
    for (const auto& [id, bus] : roots) {
      if (fed.emplace(coupling_.group[bus], *network_.buses[bus].root_v_pu).second) add_node(bus, -1);
    }
    feeder_.roots = feeder_.size();
  }

  // Breadth first, so that neighbours in memory rarely wait for each other in a sweep.
  void grow_trees() {
    std::vector<std::vector<std::pair<int, int>>> neighbours(network_.buses.size());  // (bus, line)
    for (int k = 0; k < std::ssize(network_.lines); ++k) {
      const Link& link = coupling_.links[k];
      if (link.from < 0) continue;
      neighbours[link.from].emplace_back(link.to, k);
      neighbours[link.to].emplace_back(link.from, k);
    }
    add_roots();
    for (int j = 0; j < feeder_.size(); ++j) {
      auto& near = neighbours[feeder_.nodes[j].bus];
      std::ranges::sort(near, {}, [&](const std::pair<int, int>& end) {
        const Line& line = network_.lines[end.second];
        return std::tie(network_.buses[end.first].id, line.r_pu, line.x_pu, line.b_pu, line.g_pu);
      });
      for (const auto& [bus, k] : near) attach(j, bus, k);
    }
  }

  void attach(int j, int bus, int line) {
    if (node_of_bus_[bus] < 0) add_node(bus, j);
    const int other = node_of_bus_[bus];
    if (other == feeder_.nodes[j].parent) return;
    if (feeder_.nodes[other].parent != j) refuse_loop(j, other, line);
    feeder_.nodes[other].lines.push_back({.line = line, .reversed = coupling_.links[line].from == bus});
    if (!coupling_.links[line].flow_is_unknown) feeder_.energised_lines.push_back(line);
  }

  [[noreturn]] void refuse_loop(int a, int b, int closing) const {
    const bool two_roots = feeder_.nodes[a].root != feeder_.nodes[b].root;
    std::vector<int> left{closing};
    std::vector<int> right;
    while (a != b && std::max(a, b) >= feeder_.roots) {
      int& deeper = a > b ? a : b;
      (a > b ? left : right).push_back(feeder_.nodes[deeper].lines.front().line);
      deeper = feeder_.nodes[deeper].parent;
    }
    left.insert(left.end(), right.rbegin(), right.rend());
    std::string names;
    for (const int k : left) names += (names.empty() ? "" : ", ") + describe(network_.lines[k]);
    throw InputError(placed(network_.lines[closing].source,
                            fmt("these lines form a loop{}: {}. The network must be radial: take one of them "
                                "out of service",
                                two_roots ? " through two substations" : "", names)));
  }

  void check_cut_off_buses() {
    if (feeder_.nodes.size() == network_.buses.size()) return;
    Faults faults;
    std::vector<std::string> dropped;
    for (const Island& island : find_islands(network_)) {
      if (const std::string problem = stranded_power(network_, island); !problem.empty()) faults.add("", problem);
      for (const int bus : island.buses) dropped.push_back(describe(network_.buses[bus]));
    }
    faults.throw_if_any();
    std::ranges::sort(dropped);
    feeder_.warnings.push_back("dropped, as cut off and without load: " + short_list(dropped));
  }

  // A tap at the child's end moves to the parent's end, which refers the impedance to the child's side.
  void merge_lines(Node& node) {
    std::vector<Complex> impedances;
    Complex admittance = 0;
    int shorts = 0;
    for (const BranchLine& part : node.lines) {
      const Line& line = network_.lines[part.line];
      const double tap2 = line.tap * line.tap;
      const double ratio = part.reversed ? tap2 : 1 / tap2;
      if (!impedances.empty() && std::abs(ratio - node.ratio) > 1e-9 * ratio) {
        throw InputError(placed(line.source, describe(line) +
                                                 " forms a loop with a parallel line of another tap, "
                                                 "round which current would circulate; give both one tap"));
      }
      node.ratio = ratio;
      impedances.push_back(Complex(line.r_pu, line.x_pu) * (part.reversed ? tap2 : 1));
      if (impedances.back() == 0.0) {
        ++shorts;
      } else {
        admittance += 1.0 / impedances.back();
      }
      const Complex half(line.g_pu / 2, line.b_pu / 2);
      add_shunt(part.reversed ? node : feeder_.nodes[node.parent], half / tap2);
      add_shunt(part.reversed ? feeder_.nodes[node.parent] : node, half);
    }
    const Complex merged = shorts > 0 ? 0 : impedances.size() == 1 ? impedances[0] : 1.0 / admittance;
    if (!std::isfinite(std::abs(merged))) {
      const Line& line = network_.lines[node.lines[0].line];
      throw InputError(placed(line.source, describe(line) + " cancels its parallel lines; correct their reactances"));
    }
    node.r = merged.real();
    node.x = merged.imag();
    for (std::size_t k = 0; k < impedances.size(); ++k) {
      if (impedances.size() > 1) {
        node.lines[k].share = impedances[k] == 0.0 ? Complex(1.0 / shorts) : std::conj(merged / impedances[k]);
      }
      // Beside a line without impedance, one with some carries nothing.
      if (node.lines[k].share == 0.0 || coupling_.links[node.lines[k].line].flow_is_unknown) continue;
      std::ranges::copy(limits_at_both_ends(network_, feeder_, node, node.lines[k]), std::back_inserter(node.limits));
    }
  }

  static void add_shunt(Node& node, Complex admittance) {
    node.g += admittance.real();
    node.b += admittance.imag();
  }

  void add_dangling_lines() {
    for (int k = 0; k < std::ssize(network_.lines); ++k) {
      const Line& line = network_.lines[k];
      if (!line.in_service || line.open_at_from == line.open_at_to) continue;
      const int j = node_of_bus_[index_.at(line.open_at_from ? line.to : line.from)];
      if (j < 0) continue;
      add_shunt(feeder_.nodes[j], dangling_admittance(line));
      feeder_.energised_lines.push_back(k);
    }
  }

  void warn_of_unknown_flows() {
    std::vector<std::string> names;
    bool any_rated = false;
    for (std::size_t k = 0; k < network_.lines.size(); ++k) {
      const Line& line = network_.lines[k];
      if (!coupling_.links[k].flow_is_unknown || !feeder_.node_of.contains(line.from)) continue;
      names.push_back(describe(line));
      any_rated = any_rated || has_limit(line);
    }
    if (names.empty()) return;
    std::ranges::sort(names);
    feeder_.warnings.push_back(fmt("these closed switches make one bus of several, so their flows are not listed{}: {}",
                                   any_rated ? " and their limits do not apply" : "", short_list(names)));
  }

  const Network& network_;
  BusIndex index_;
  Coupling coupling_;
  std::vector<int> node_of_bus_;
  Feeder feeder_;
};

}  // namespace

int Feeder::substations() const {
  int count = 0;
  for (int j = 0; j < roots; ++j) count += nodes[j].root == j ? 1 : 0;
  return count;
}

Feeder build_feeder(const Network& network) {
  if (network.circuit) return unbalanced_feeder(network);
  Faults faults;
  BusIndex index = index_of_buses(network);
  check_buses(network, index, faults);
  for (const Line& line : network.lines) check_line(network, index, line, faults);
  faults.throw_if_any();
  return FeederBuilder(network, std::move(index)).build();
}

std::string describe(const Bus& bus) {
  return bus.name.empty() || bus.name == bus.id ? "bus " + bus.id : fmt("bus {} ({})", bus.id, bus.name);
}

std::string describe(const Line& line) {
  return fmt("line {}-{}{}", line.from, line.to, line.name.empty() ? "" : " (" + line.name + ")");
}

Complex dangling_admittance(const Line& line) {
  const Complex half(line.g_pu / 2, line.b_pu / 2);
  const Complex behind_tap = half + half / (1.0 + half * Complex(line.r_pu, line.x_pu));
  return line.open_at_to ? behind_tap / (line.tap * line.tap) : behind_tap;
}

}  // namespace feedermarket
