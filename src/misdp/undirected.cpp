#include "misdp/undirected.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "feedermarket/names.hpp"
#include "misdp/flow_bounds.hpp"

namespace feedermarket::misdp {
namespace {

using conic::Affine;
using conic::Var;
using conic::Variable;

struct Flows {
  Affine p;
  Affine q;
};

Affine squared_current(const Branch& branch) { return branch.forward.l - branch.reverse.l; }

Flows net_flow(const Branch& branch) {
  return {branch.forward.p + branch.reverse.p, branch.forward.q + branch.reverse.q};
}

Flows less_loss(const Flows& flow, const Node& node, Var l) { return {flow.p - node.r * l, flow.q - node.x * l}; }

// The two brackets of (10)-(11): each direction loses its power on the way to the end that receives it.
Flows at_parent(const Branch& branch, const Node& node) { return less_loss(net_flow(branch), node, branch.reverse.l); }
Flows at_child(const Branch& branch, const Node& node) { return less_loss(net_flow(branch), node, branch.forward.l); }

// l v >= p^2 + q^2, as in (13)-(14).
conic::Constraint current_cone(std::string name, const Affine& l, const Affine& v, const Flows& flow) {
  return {.name = std::move(name), .cone = conic::Cone::second_order, .rows = {l + v, 2 * flow.p, 2 * flow.q, l - v}};
}

class PeriodBuilder {
 public:
  PeriodBuilder(conic::Model& model, const Day& day, int t)
      : model_(model), day_(day), t_(t), period_{.t = t}, inflow_(day.feeder.size()) {}

  UndirectedPeriod build() && {
    const std::vector<FlowBounds> bounds = flow_bounds(day_, t_);
    period_.branches.resize(day_.feeder.size());
    for (int j = 0; j < day_.feeder.roots; ++j) add_root(j);
    for (int j = day_.feeder.roots; j < day_.feeder.size(); ++j) add_branch(j, bounds[j]);
    for (int i = 0; i < day_.retailers(); ++i) add_retailer(i);
    for (const Injector& injector : day_.injectors()) {
      if (injector.retailer == kNoRetailer) add_unpaid(injector);
    }
    for (int j = 0; j < day_.feeder.size(); ++j) add_balance(j);
    return std::move(period_);
  }

 private:
  [[nodiscard]] std::string at_bus(std::string_view stem, int j) const { return label(stem, day_.bus(j).id, t_); }

  Var variable(std::string name, double lower = -kNoLimit, double upper = kNoLimit) {
    return model_.add(Variable{.name = std::move(name), .lower = lower, .upper = upper});
  }

  Var binary(std::string name) {
    return model_.add(Variable{.name = std::move(name), .lower = 0, .upper = 1, .integer = true});
  }

  // (23)-(25)
  void add_root(int j) {
    const Substation& terms = day_.input.substation;
    period_.v.emplace_back(day_.feeder.nodes[j].root_v);
    period_.imports.push_back(
        variable(at_bus("p_import", j), -at(terms.export_max_mw, t_), at(terms.import_max_mw, t_)));
    inflow_[j].p += period_.imports.back();
    inflow_[j].q += variable(at_bus("q_import", j), at(terms.q_min_mvar, t_), at(terms.q_max_mvar, t_));
  }

  // (13)-(20). `sign` is 1 forward and -1 in reverse, and `on` is that direction's binary.
  DirectedFlow add_direction(int j, double sign, const Affine& on, const Affine& sending_v, const FlowBounds& bounds) {
    const auto name = [&](const std::string& stem) { return at_bus(stem + (sign > 0 ? "_forward" : "_reverse"), j); };
    const auto one_way = [&](const std::string& stem, double most) {
      const Var value = sign > 0 ? variable(name(stem), 0) : variable(name(stem), -kNoLimit, 0);
      model_.at_most(name(stem + "_max"), sign * value, most * on);
      return value;
    };
    DirectedFlow flow{.p = one_way("p", bounds.p_mw), .q = variable(name("q"))};
    model_.at_most(name("q_max"), flow.q, bounds.q_mvar * on);
    model_.at_most(name("q_min"), -bounds.q_mvar * on, flow.q);
    const Node& node = day_.feeder.nodes[j];
    const auto is_current = [](const BranchLimit& limit) { return limit.kind == LimitKind::i_max_ka; };
    if (node.r == 0 && node.x == 0 && std::ranges::none_of(node.limits, is_current)) return flow;
    flow.l = one_way("l", bounds.squared_current);
    flow.cone = model_.add(current_cone(name("cone"), sign * flow.l, sending_v, {sign * flow.p, sign * flow.q}));
    return flow;
  }

  void add_branch(int j, const FlowBounds& bounds) {
    const Node& node = day_.feeder.nodes[j];
    const Affine u = node.ratio * period_.v[node.parent];
    const Var v = variable(at_bus("v", j), std::pow(day_.v_min_pu(j, t_), 2), std::pow(day_.v_max_pu(j, t_), 2));
    period_.v.emplace_back(v);
    Branch& branch = period_.branches[j];
    branch.forward_only = bounds.forward_only;
    branch.is_forward = binary(at_bus("z_forward", j));
    branch.forward = add_direction(j, 1, branch.is_forward, u, bounds);
    branch.reverse = add_direction(j, -1, 1 - branch.is_forward, v, bounds);
    // (12)
    const Flows net = net_flow(branch);
    model_.equal(at_bus("voltage_drop", j), u - v,
                 2 * (node.r * net.p + node.x * net.q) -
                     (node.r * node.r + node.x * node.x) * (branch.forward.l + branch.reverse.l));
    const Flows sent = at_parent(branch, node);
    const Flows received = at_child(branch, node);
    inflow_[node.parent].p -= sent.p;
    inflow_[node.parent].q -= sent.q;
    inflow_[j].p += received.p;
    inflow_[j].q += received.q;
    const BranchState<Affine> state{sent.p, sent.q, squared_current(branch), u};
    for (const BranchLimit& limit : node.limits) add_limit(j, limit, state);
  }

  // The paper limits a flow only where it is sent. A case's limits hold at both ends, for each of parallel lines.
  void add_limit(int j, const BranchLimit& limit, const BranchState<Affine>& state) {
    const std::string stem = std::string(name_of(limit.kind)) + "_line" + std::to_string(limit.line) +
                             (limit.end == LineEnd::parent ? "_parent" : "_child");
    if (limit.kind == LimitKind::s_max_mva) {
      model_.add({.name = at_bus(stem, j),
                  .cone = conic::Cone::second_order,
                  .rows = {limit.max, limit.p_mw.of(state), limit.q_mvar.of(state)}});
    } else if (limit.kind == LimitKind::i_max_ka) {
      model_.at_most(at_bus(stem, j), limit.squared_current.of(state), std::pow(limit.max / limit.ka_per_pu, 2));
    } else {
      const Affine flow = (limit.kind == LimitKind::p_max_mw ? limit.p_mw : limit.q_mvar).of(state);
      model_.at_most(at_bus(stem + "_high", j), flow, limit.max);
      model_.at_most(at_bus(stem + "_low", j), -limit.max, flow);
    }
  }

  // (26)-(27)
  void add_retailer(int i) {
    const Retailer& retailer = day_.input.retailers[i];
    const auto name = [&](std::string_view stem) { return label(stem, retailer.name, t_); };
    Supply supply{.used = binary(name("z_used"))};
    if (day_.available_mw(i, t_) > 0) {
      supply.p = variable(name("p"), 0);
      supply.capacity = model_.at_most(name("p_max"), supply.p, day_.available_mw(i, t_) * supply.used);
    }
    if (at(retailer.q_min_mvar, t_) < at(retailer.q_max_mvar, t_)) {
      supply.q = variable(name("q"));
      model_.at_most(name("q_max"), supply.q, at(retailer.q_max_mvar, t_) * supply.used);
      model_.at_most(name("q_min"), at(retailer.q_min_mvar, t_) * supply.used, supply.q);
    }
    inflow_[day_.terminal_of(i)].p += supply.p;
    inflow_[day_.terminal_of(i)].q += supply.q;
    period_.supplies.push_back(supply);
  }

  // (28)
  void add_unpaid(const Injector& injector) {
    const bool is_active = injector.power == Power::active;
    const std::string stem = (is_active ? "p_" : "q_") + std::string(injector.kind);
    const Var output =
        variable(label(stem, std::to_string(injector.row), t_), at(injector.low, t_), at(injector.high, t_));
    (is_active ? inflow_[injector.terminal].p : inflow_[injector.terminal].q) += output;
  }

  // (10)-(11)
  void add_balance(int j) {
    const Node& node = day_.feeder.nodes[j];
    period_.balances.push_back(model_.equal(at_bus("p_balance", j), inflow_[j].p + day_.generation_mw(j, t_),
                                            day_.load_mw(j, t_) + node.g * period_.v[j]));
    model_.equal(at_bus("q_balance", j), inflow_[j].q + day_.generation_mvar(j, t_),
                 day_.load_mvar(j, t_) - node.b * period_.v[j]);
  }

  conic::Model& model_;
  const Day& day_;
  int t_;
  UndirectedPeriod period_;
  std::vector<Flows> inflow_;
};

void assign(conic::Point& point, const DirectedFlow& flow, double p, double q, double l) {
  point[flow.p.index] = p;
  point[flow.q.index] = q;
  if (flow.l.exists()) point[flow.l.index] = l;
}

}  // namespace

std::string label(std::string_view stem, std::string_view subject, int t) {
  return std::string(stem).append("[").append(subject).append(",").append(std::to_string(t)).append("]");
}

UndirectedPeriod add_undirected_period(conic::Model& model, const Day& day, int t) {
  return PeriodBuilder(model, day, t).build();
}

void add_direction_aids(conic::Model& model, const Day& day, const UndirectedPeriod& period) {
  for (int j = day.feeder.roots; j < day.feeder.size(); ++j) {
    const Node& node = day.feeder.nodes[j];
    const Branch& branch = period.branches[j];
    if (branch.forward_only) model.variables[branch.is_forward.index].lower = 1;
    if (!branch.forward.l.exists()) continue;
    model.constraints[branch.forward.cone].lazy = model.constraints[branch.reverse.cone].lazy = true;
    model.add(current_cone(label("cone_signed", day.bus(j).id, period.t), squared_current(branch),
                           node.ratio * period.v[node.parent], at_parent(branch, node)));
  }
}

void round_directions(const Day& day, const UndirectedPeriod& period, conic::Point& point) {
  for (int j = day.feeder.roots; j < day.feeder.size(); ++j) {
    const Branch& branch = period.branches[j];
    const Flows sent = at_parent(branch, day.feeder.nodes[j]);
    const bool forward = branch.forward_only || sent.p.at(point) >= 0;
    const Flows flow = forward ? sent : at_child(branch, day.feeder.nodes[j]);
    const double l = squared_current(branch).at(point);
    assign(point, forward ? branch.forward : branch.reverse, flow.p.at(point), flow.q.at(point), forward ? l : -l);
    assign(point, forward ? branch.reverse : branch.forward, 0, 0, 0);
    point[branch.is_forward.index] = forward ? 1 : 0;
  }
}

double largest_cone_slack(const Day& day, const UndirectedPeriod& period, const conic::Point& point) {
  double largest = 0;
  for (int j = day.feeder.roots; j < day.feeder.size(); ++j) {
    const Node& node = day.feeder.nodes[j];
    if (node.r == 0 && node.x == 0) continue;
    const Flows sent = at_parent(period.branches[j], node);
    const double needed =
        std::norm(std::complex(sent.p.at(point), sent.q.at(point))) / (node.ratio * period.v[node.parent].at(point));
    largest = std::max(largest, std::abs(squared_current(period.branches[j]).at(point) - needed));
  }
  return largest;
}

}  // namespace feedermarket::misdp
