// An unbalanced feeder's plain power flow at the published dispatch, and the prices that its derivatives give.
#include <algorithm>
#include "audit/prices.hpp"
#include "circuit/branch_flows.hpp"
#include "circuit/description.hpp"
#include "circuit/flow_derivatives.hpp"
#include "circuit/nodal_flow.hpp"
#include "circuit/topology.hpp"
#include "model/served.hpp"
#include "model/unbalanced.hpp"

namespace feedermarket::audit {
namespace {

class CircuitAudit {
 public:
  CircuitAudit(Audit& audit, int t)
      : audit_(audit),
        day_(audit.day),
        t_(t),
        circuit_(adjusted_circuit(day_.input, t)),
        terminals_(circuit_.topology->terminals) {
    place_demands();
    place_injectors();
  }

  void check(const Binding& binding) {
    double gross_mw = 0;
    for (const CircuitLoad& load : circuit_.loads)
      gross_mw += (std::abs(load.rated_va.real()) + std::abs(load.rated_va.imag())) / kMega;
    std::optional<Voltages> volts = solve_circuit(circuit_);
    if (volts) volts_ = std::move(*volts);
    period_ = check_outputs(audit_, t_, gross_mw + (volts ? gross_of_elements_mw() : 0));
    require_power_flow(audit_, t_, volts.has_value());
    if (!volts) return;
    check_state();
    check_lines();
    check_prices(binding);
  }

 private:
  /// A load or a generator before any of it is cut, and what it is listed under.
  struct Demand {
    Sheddable of;
    CircuitLoad whole;
  };

  [[nodiscard]] double base_volts_at(int j) const { return base_volts(circuit_, terminals_[j]); }

  [[nodiscard]] double share_served(Sheddable part) const {
    const BusResult& bus = *audit_.bus_at[part.node];
    const double cut_mw = part.is_generation ? -curtailed_mw(bus, t_) : cut_load_mw(bus, t_);
    return part.mw(day_, t_) == 0 ? 1 : 1 - cut_mw / part.mw(day_, t_);
  }

  void place_demands() {
    for (std::size_t k = 0; k < circuit_.loads.size(); ++k) {
      CircuitLoad load = circuit_.loads[k];
      const int j = circuit_.topology->terminal_of_load[k];
      load.rated_va *= at(load.is_generator ? day_.input.generation_scale : day_.input.load_scale, t_);
      load.response = load.response.without_band();
      const bool is_replaced = !load.is_generator && day_.has_own_load(j);
      if (!is_replaced && load.from != load.to) demands_.push_back({{j, load.is_generator}, load});
    }
    for (int j = 0; j < day_.feeder.size(); ++j) {
      if (day_.has_own_load(j))
        demands_.push_back({{j, false}, constant_power_at(circuit_, j, {day_.load_mw(j, t_), day_.load_mvar(j, t_)})});
    }
    circuit_.loads.clear();
    for (const Demand& demand : demands_) circuit_.loads.emplace_back(demand.whole).rated_va *= share_served(demand.of);
  }

  void place_injectors() {
    for (const Injector& injector : day_.injectors()) {
      const std::vector<int> nodes = day_.nodes_of(injector.terminal);
      const double taken = -injector.output(audit_.result, t_) / static_cast<double>(nodes.size());
      for (const int j : nodes)
        circuit_.loads.push_back(
            constant_power_at(circuit_, j, injector.power == Power::active ? taken : Complex(0, taken)));
    }
  }

  /// Of capacitors, charging and losses.
  [[nodiscard]] double gross_of_elements_mw() const {
    double sum = 0;
    for (const CircuitElement& element : circuit_.elements)
      sum += element.kind == CircuitElement::Kind::source ? 0 : std::abs(va_into(element, volts_)) / kMega;
    return sum;
  }

  [[nodiscard]] const CircuitElement& source_at(int root) const { return circuit_.elements[terminals_[root].element]; }

  void check_state() {
    for (int j = 0; j < day_.feeder.size(); ++j)
      period_.v_pu.push_back(std::abs(volts_across(volts_, terminals_[j])) / base_volts_at(j));
    for (int j = 0; j < day_.feeder.roots; ++j)
      period_.supplies_mva.push_back(day_.feeder.nodes[j].root == j ? -va_into(source_at(j), volts_) / kMega : 0);
    check_buses(audit_, period_);
  }

  [[nodiscard]] bool is_fuller_at_parent(int j) const {
    return std::abs(flows_[j].parent_amperes) > std::abs(flows_[j].child_amperes);
  }
  [[nodiscard]] double fullest_ka(int j) const {
    return std::max(std::abs(flows_[j].parent_amperes), std::abs(flows_[j].child_amperes)) / kKilo;
  }
  [[nodiscard]] Margin current_margin(int j) const {
    const double limit = day_.i_max_ka(j - day_.feeder.roots, t_);
    return {limit - fullest_ka(j), limit};
  }
  [[nodiscard]] double tolerance_ka(int j) const {
    return kKilo * period_.tolerance_mw / base_volts_at(is_fuller_at_parent(j) ? terminals_[j].parent : j);
  }

  void check_lines() {
    flows_ = branch_flows(circuit_, volts_);
    for (int j = day_.feeder.roots; j < day_.feeder.size(); ++j) {
      const int line = j - day_.feeder.roots;
      const Margin margin = current_margin(j);
      check_line(audit_, period_, line, {flows_[j].sent_mva.real(), flows_[j].sent_mva.imag(), flows_[j].loss_mw});
      check_loading(audit_, period_, line, fullest_ka(j) / margin.limit, tolerance_ka(j) / margin.limit);
      check_limit(audit_, LimitKind::i_max_ka, margin, tolerance_ka(j),
                  [&] { return describe(day_.input.network.lines[line]) + ", " + audit_.result.periods[t_]; });
    }
  }

  [[nodiscard]] std::vector<Shadow> locate(const Binding& binding) const {
    std::vector<Shadow> shadows;
    for (const BindingLimit* limit : binding) {
      std::optional<Shadow> shadow = locate_at_bus(audit_, period_, *limit);
      if (shadow && is_of_line(limit->kind)) {
        const int j = shadow->node;
        const bool exists = limit->kind == LimitKind::i_max_ka && limit->line == j - day_.feeder.roots;
        shadow = exists ? std::optional(Shadow{limit, j, current_margin(j), tolerance_ka(j)}) : std::nullopt;
      }
      shadow ? shadows.push_back(*shadow) : report_no_such_limit(audit_, *limit);
    }
    return shadows;
  }

  /// Adds these shares of a line's shadow price at its two ends.
  void add_current(const Shadow& shadow, double at_fuller, double at_other, CostGradient& gradient) const {
    const int j = shadow.node;
    std::vector<const CircuitElement*> elements;
    for (const int k : circuit_.topology->feeding_elements[terminals_[j].bus])
      elements.push_back(&circuit_.elements[k]);
    const auto add = [&](bool is_at_parent, double share) {
      const int node = terminals_[is_at_parent ? terminals_[j].parent : j].from;
      if (share != 0) gradient.add_amperes(elements, node, share * shadow.published->shadow_price / kKilo);
    };
    add(is_fuller_at_parent(j), at_fuller);
    add(!is_fuller_at_parent(j), at_other);
  }

  [[nodiscard]] bool binds_at_both_ends(const Shadow& shadow) const {
    const BranchFlow& flow = flows_[shadow.node];
    const double difference_ka = std::abs(std::abs(flow.parent_amperes) - std::abs(flow.child_amperes)) / kKilo;
    return is_of_line(shadow.published->kind) && difference_ka <= shadow.slack_tolerance;
  }

  [[nodiscard]] DemandSensitivity sensitivity(const FlowDerivatives& derivatives, const CostGradient& gradient) const {
    const Voltages per_ampere = derivatives.per_ampere(gradient);
    DemandSensitivity found;
    for (const CircuitTerminal& terminal : terminals_) {
      const Complex prices = kMega * derivatives.per_va(per_ampere, terminal);
      found.per_mw.push_back(prices.real());
      found.per_mvar.push_back(prices.imag());
    }
    return found;
  }

  void share_between_ends(const std::vector<Shadow>& shadows, const FlowDerivatives& derivatives,
                          const PriceParts& parts, CostGradient& of_currents) const {
    std::vector<const Shadow*> doubled;
    std::vector<DemandSensitivity> effects;
    for (const Shadow& shadow : shadows) {
      if (!binds_at_both_ends(shadow)) continue;
      CostGradient moved(volts_);
      add_current(shadow, -1, 1, moved);
      doubled.push_back(&shadow);
      effects.push_back(sensitivity(derivatives, moved));
    }
    const std::vector<double> shares = shares_at_other_ends(audit_, t_, parts, effects);
    for (std::size_t k = 0; k < shares.size(); ++k) add_current(*doubled[k], -shares[k], shares[k], of_currents);
  }

  void check_prices(const Binding& binding) {
    const std::vector<Shadow> shadows = locate(binding);
    CostGradient of_supply(volts_);
    CostGradient of_currents(volts_);
    CostGradient of_voltages(volts_);
    std::vector<double> energy(day_.feeder.roots);
    for (int root = 0; root < day_.feeder.roots; ++root) {
      if (day_.feeder.nodes[root].root != root) continue;
      const Complex prices = substation_prices(audit_, t_, shadows, root);
      energy[root] = prices.real();
      of_supply.add_va_into(source_at(root), -prices / kMega);
    }
    for (const Shadow& shadow : shadows) {
      const auto [kind, price] = std::pair(shadow.published->kind, shadow.published->shadow_price);
      if (is_of_line(kind)) add_current(shadow, 1, 0, of_currents);
      if (is_of_voltage(kind))
        of_voltages.add_volts(terminals_[shadow.node],
                              (kind == LimitKind::v_max_pu ? price : -price) / base_volts_at(shadow.node));
    }
    const FlowDerivatives derivatives(circuit_, volts_);
    const DemandSensitivity supply = sensitivity(derivatives, of_supply);
    const DemandSensitivity voltage = sensitivity(derivatives, of_voltages);
    share_between_ends(shadows, derivatives, {energy, supply, sensitivity(derivatives, of_currents), voltage},
                       of_currents);
    const double scale =
        check_price_parts(audit_, period_, shadows, {energy, supply, sensitivity(derivatives, of_currents), voltage});
    for (std::size_t node = 0; node < volts_.size(); ++node)
      of_supply.by_node[node] += of_currents.by_node[node] + of_voltages.by_node[node];
    const Voltages of_all = derivatives.per_ampere(of_supply);
    check_responses(audit_, period_, scale);
    check_demands([&](NodePair pair) { return kMega * derivatives.per_va(of_all, pair); }, scale);
  }

  // Each takes what its model gives at its voltage, and pays the price across which it is connected.
  void check_demands(const std::function<Complex(NodePair)>& prices_across, double price_scale) {
    struct Sums {
      double served_mw = 0;
      double pays = 0;
      double saving = 0;  // If it were all cut.
    };
    std::vector<std::array<Sums, 2>> sums(day_.feeder.size());
    const auto sums_of = [&](Sheddable part) -> Sums& { return sums[part.node][part.is_generation ? 1 : 0]; };
    for (const auto& [part, whole] : demands_) {
      const Complex mva = va_taken(whole, volts_) / kMega;
      const Complex prices = prices_across(whole);
      const double served_mw = (part.is_generation ? -1 : 1) * share_served(part) * mva.real();
      sums_of(part).served_mw += served_mw;
      sums_of(part).pays += served_mw * prices.real();
      sums_of(part).saving += (std::conj(prices) * mva).real();
    }
    for (int j = 0; j < day_.feeder.size(); ++j) {
      const BusResult& bus = *audit_.bus_at[j];
      const auto check = [&](const Sums& expected, std::string_view power, double served_mw, std::string_view price,
                             double paid) {
        const auto place = [&] { return audit_.at_bus(j, t_); };
        const double tolerance_mw = kPhysicalTolerance * (std::abs(expected.served_mw) + period_.tolerance_mw) +
                                    kRoundingTolerance * period_.gross_mw;
        audit_.findings.equal({Check::physics, power}, served_mw, expected.served_mw, tolerance_mw, kPowerFlow, place);
        if (std::abs(expected.served_mw) <= period_.tolerance_mw * kPhysicalTolerance) return;
        audit_.findings.equal({Check::prices, price}, paid, expected.pays / expected.served_mw,
                              kPriceTolerance * price_scale, "the prices across which they are connected", place);
      };
      check(sums_of({j, false}), "the load served", bus.load_mw[t_] - cut_load_mw(bus, t_), "load_price",
            load_price(bus)[t_]);
      check(sums_of({j, true}), "the generation served", bus.generation_mw[t_] - curtailed_mw(bus, t_),
            "generation_price", generation_price(bus)[t_]);
    }
    check_shedding(audit_, period_, price_scale, [&](Sheddable part) { return sums_of(part).saving; });
  }

  Audit& audit_;
  const Day& day_;
  int t_;
  Circuit circuit_;
  const std::vector<CircuitTerminal>& terminals_;
  std::vector<Demand> demands_;
  Voltages volts_;
  Period period_;
  std::vector<BranchFlow> flows_;
};

}  // namespace

void check_unbalanced_period(Audit& audit, int t, const Binding& binding) { CircuitAudit(audit, t).check(binding); }

}  // namespace feedermarket::audit
