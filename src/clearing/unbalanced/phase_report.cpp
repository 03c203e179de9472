#include "clearing/unbalanced/phase_report.hpp"
#include <cmath>
#include <map>
#include "circuit/branch_flows.hpp"
#include "clearing/supplies.hpp"

namespace feedermarket {
namespace {

/// What a draw takes at a voltage, over what it takes at its rated one.
double share_at(const phases::Dependence& of, double squared_kv) {
  if (of == phases::kConstantPower) return 1;
  const double other = of.other == 0 ? 0 : of.other * std::pow(squared_kv, of.exponent + 1);
  return of.impedance * squared_kv + of.current * std::sqrt(squared_kv) + of.power + other;
}

class Reader {
 public:
  Reader(const PhaseFormulation& formulation, const PhaseTask& task)
      : formulation_(formulation),
        day_(formulation.day),
        task_(task),
        problem_(task.problem),
        solution_(task.solution),
        t_(task.query->period),
        outputs_(find_outputs()) {}

  [[nodiscard]] Dispatch dispatch() const {
    Dispatch found{
        .root_price = energy_price(0), .exact = solution_.is_certified, .other_cost = constant_cost(day_, t_)};
    for (const phases::Source& source : formulation_.grid().sources)
      found.import_mw += solution_.values[source.supply].real();
    for (std::size_t n = 0; n < outputs_.size(); ++n) {
      const Injector& injector = day_.injectors()[n];
      const int control = formulation_.control_of_injector[n];
      if (injector.power == Power::reactive) continue;
      if (injector.retailer != kNoRetailer) {
        found.p_mw.push_back(outputs_[n]);
        found.dlmp.push_back(mean_price(injector.terminal));
      } else if (injector.reservoir == kNoReservoir) {
        found.other_cost += problem_.cost[control] * outputs_[n];
      } else if (task_.query->reference != nullptr) {
        add_held_reservoir(day_, *task_.query, injector.reservoir, solution_.controls[control],
                           solution_.control_prices[control], found);
      }
    }
    for (const auto& [part, control] : formulation_.cuts)
      found.other_cost += problem_.cost[control] * value_of(control);
    add_reservoirs(day_, t_, task_.reservoirs, found);
    return found;
  }

  [[nodiscard]] PeriodReport report() const {
    PeriodReport found{.dispatch = dispatch(), .outputs = outputs_};
    for (const phases::Source& source : formulation_.grid().sources)
      found.import_mvar += solution_.values[source.supply].imag();
    add_prices(found);
    add_demands(found);
    add_lines(found);
    add_binding_limits(found);
    return found;
  }

 private:
  [[nodiscard]] double value_of(int control) const {
    return snapped(solution_.controls[control], problem_.low[control], problem_.high[control],
                   formulation_.grid().controls[control].usable);
  }
  [[nodiscard]] Complex price_across(NodePair pair) const {
    return phases::price_across(solution_.multipliers, solution_, pair);
  }
  [[nodiscard]] double energy_price(int j) const {
    return solution_.multipliers[formulation_.network.supply_of[day_.feeder.nodes[j].root]].real();
  }
  [[nodiscard]] double mean_price(Terminal terminal) const {
    const std::vector<int> nodes = day_.nodes_of(terminal);
    double sum = 0;
    for (const int j : nodes) sum += price_across(formulation_.terminals[j]).real();
    return sum / static_cast<double>(nodes.size());
  }

  // Equal bids at one place share in proportion to what they have available, and reactive power likewise.
  [[nodiscard]] std::vector<double> find_outputs() const {
    std::vector<double> outputs(day_.injectors().size());
    std::map<std::tuple<Terminal, Power, double>, std::vector<std::size_t>> equals;
    for (std::size_t n = 0; n < outputs.size(); ++n) {
      const Injector& injector = day_.injectors()[n];
      const int control = formulation_.control_of_injector[n];
      if (control == PhaseFormulation::kNoControl) continue;
      outputs[n] = value_of(control);
      if (injector.retailer != kNoRetailer || injector.power == Power::reactive)
        equals[{injector.terminal, injector.power, problem_.cost[control]}].push_back(n);
    }
    for (const auto& [key, group] : equals) {
      if (group.size() > 1) share_out(group, outputs);
    }
    return outputs;
  }

  void share_out(const std::vector<std::size_t>& group, std::vector<double>& outputs) const {
    double total = 0;
    for (const std::size_t n : group) total += outputs[n];
    const std::vector<double>& bounds = total > 0 ? problem_.high : problem_.low;
    double most = 0;
    for (const std::size_t n : group) most += bounds[formulation_.control_of_injector[n]];
    for (const std::size_t n : group)
      outputs[n] = total == 0 ? 0 : bounds[formulation_.control_of_injector[n]] * (total / most);
  }

  void add_prices(PeriodReport& report) const {
    const bool has_parts = !solution_.parts[phases::kOfVoltages].empty();
    for (auto* values : {&report.squared_v_pu, &report.dlmp, &report.dlmp_q, &report.dlmp_energy, &report.dlmp_loss})
      values->resize(day_.feeder.size());
    for (int j = 0; j < day_.feeder.size(); ++j) {
      const NodePair pair = formulation_.terminals[j];
      const Complex price = price_across(pair);
      const auto part = [&](phases::PricePart which) {
        return phases::price_across(solution_.parts[which], solution_, pair).real();
      };
      report.squared_v_pu[j] = std::norm(volts_across(solution_.values, pair) / formulation_.base_kv[j]);
      report.dlmp[j] = price.real();
      report.dlmp_q[j] = price.imag();
      report.dlmp_energy[j] = energy_price(j);
      report.dlmp_loss[j] = price.real() - energy_price(j);
      if (!has_parts) continue;
      report.dlmp_congestion.push_back(part(phases::kOfCurrents));
      report.dlmp_voltage.push_back(part(phases::kOfVoltages));
      report.dlmp_loss[j] -= report.dlmp_congestion[j] + report.dlmp_voltage[j];
    }
  }

  // A load takes what its model gives at its voltage, and pays the price across which it is connected.
  void add_demands(PeriodReport& report) const {
    for (auto* values : {&report.load_mw, &report.generation_mw, &report.load_price, &report.generation_price})
      values->resize(day_.feeder.size());
    std::vector<double> load_premium(day_.feeder.size());  // What it pays beyond the DLMP, for an hour.
    std::vector<double> generation_premium(day_.feeder.size());
    for (std::size_t k = 0; k < formulation_.demands.size(); ++k) {
      const auto [j, is_generation] = formulation_.demands[k].of;
      const phases::Draw& draw = formulation_.grid().draws[k];
      const double cut = draw.control == PhaseFormulation::kNoControl ? 0 : value_of(draw.control);
      const double taken_mw = (problem_.mva[k] + cut * problem_.slopes[k]).real() *
                              share_at(draw.active, std::norm(volts_across(solution_.values, draw)));
      const double mw = is_generation ? -taken_mw : taken_mw;
      (is_generation ? report.generation_mw : report.load_mw)[j] += mw;
      (is_generation ? generation_premium : load_premium)[j] += mw * (price_across(draw).real() - report.dlmp[j]);
    }
    for (int j = 0; j < day_.feeder.size(); ++j) {
      const auto mean = [&](double premium, double mw) { return report.dlmp[j] + (mw == 0 ? 0 : premium / mw); };
      report.load_price[j] = mean(load_premium[j], report.load_mw[j]);
      report.generation_price[j] = mean(generation_premium[j], report.generation_mw[j]);
      report.loads_pay += report.load_price[j] * report.load_mw[j];
      report.fixed_generation_receives += report.generation_price[j] * report.generation_mw[j];
    }
    if (day_.may_shed()) add_cuts(report);
  }

  void add_cuts(PeriodReport& report) const {
    report.cut_load_mw.resize(day_.feeder.size());
    report.curtailed_mw.resize(day_.feeder.size());
    for (const auto& [part, control] : formulation_.cuts) {
      const double cut_mw = part.is_generation ? 0 - value_of(control) : value_of(control);
      (part.is_generation ? report.curtailed_mw : report.cut_load_mw)[part.node] = cut_mw;
      (part.is_generation ? report.generation_mw : report.load_mw)[part.node] += cut_mw;
    }
  }

  void add_lines(PeriodReport& report) const {
    const Circuit& circuit = formulation_.circuit;
    Voltages volts(circuit.nodes.size());
    for (int node = 0; node < std::ssize(volts); ++node)
      volts[node] = kKilo * formulation_.network.kv_at(node, solution_.values);
    const std::vector<BranchFlow> flows =
        branch_flows(circuit, volts, changed_elements(circuit, formulation_.adjustments, t_));
    report.lines.reserve(flows.size());
    for (int j = day_.feeder.roots; j < day_.feeder.size(); ++j)
      report.lines.push_back({flows[j].sent_mva.real(), flows[j].sent_mva.imag(), flows[j].loss_mw});
    for (const auto [meter, line] : formulation_.network.meters) {
      double& loading_percent = report.lines[line].loading_percent;
      loading_percent = std::max(loading_percent, 100 * std::abs(solution_.values[meter]) / day_.i_max_ka(line, t_));
    }
  }

  void add_binding_limits(PeriodReport& report) const {
    for (std::size_t k = 0; k < formulation_.tags.size(); ++k) {
      if (solution_.shadow_prices[k] == 0) continue;
      const PhaseFormulation::LimitTag tag = formulation_.tags[k];
      const double limit = formulation_.limit_of(tag, t_);
      const double per_unit = is_of_substation(tag.kind) ? 1 : 2 * std::abs(problem_.max[k]) / limit;
      const int line = tag.kind == LimitKind::i_max_ka ? tag.node - day_.feeder.roots : -1;
      // A line's two ends are one limit to its user.
      if (line < 0 || report.binding.empty() || report.binding.back().line != line)
        report.binding.push_back({t_, tag.kind, day_.bus(tag.node).id, line, limit});
      report.binding.back().shadow_price += per_unit * solution_.shadow_prices[k];
    }
  }

  const PhaseFormulation& formulation_;
  const Day& day_;
  const PhaseTask& task_;
  const phases::Problem& problem_;
  const phases::Solution& solution_;
  int t_;
  std::vector<double> outputs_;  // By injector.
};

}  // namespace

Dispatch read_dispatch(const PhaseFormulation& formulation, const PhaseTask& task) {
  return Reader(formulation, task).dispatch();
}

PeriodReport report_period(const PhaseFormulation& formulation, const PhaseTask& task) {
  return Reader(formulation, task).report();
}

}  // namespace feedermarket
