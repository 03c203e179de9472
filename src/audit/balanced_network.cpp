// A balanced feeder's power flow at the published dispatch, and its lines' ratings.
#include <algorithm>
#include "audit/checks.hpp"
#include "model/served.hpp"

namespace feedermarket::audit {
namespace {

struct Demand {
  std::vector<double> mw;
  std::vector<double> mvar;
  double gross = 0;

  void add(int j, double p, double q) {
    mw[j] += p;
    mvar[j] += q;
    gross += std::abs(p) + std::abs(q);
  }
};

Demand net_demand(const Audit& audit, int t) {
  const Day& day = audit.day;
  const std::vector<double> zeros(day.feeder.nodes.size());
  Demand demand{zeros, zeros};
  for (int j = 0; j < day.feeder.size(); ++j) {
    demand.add(j, day.load_mw(j, t), day.load_mvar(j, t));
    demand.add(j, -day.generation_mw(j, t), -day.generation_mvar(j, t));
    const double cut_mw = cut_load_mw(*audit.bus_at[j], t);
    const double curtailed = curtailed_mw(*audit.bus_at[j], t);
    if (day.load_mw(j, t) != 0) demand.add(j, -cut_mw, -cut_mw * day.load_mvar(j, t) / day.load_mw(j, t));
    if (day.generation_mw(j, t) != 0)
      demand.add(j, curtailed, curtailed * day.generation_mvar(j, t) / day.generation_mw(j, t));
    demand.gross += std::abs(day.feeder.nodes[j].g) + std::abs(day.feeder.nodes[j].b);
  }
  for (const Injector& injector : day.injectors()) {
    const double output = injector.output(audit.result, t);
    injector.power == Power::active ? demand.add(injector.terminal, -output, 0)
                                    : demand.add(injector.terminal, 0, -output);
  }
  return demand;
}

void check_ratings(Audit& audit, const Period& period) {
  const Day& day = audit.day;
  struct Loading {
    double share = 0;
    double tolerance = 0;
  };
  std::vector<Loading> of_line(day.input.network.lines.size());
  for (const std::vector<Rating>& of_node : audit.ratings_in(period.t)) {
    for (const Rating& rating : of_node) {
      const double quantity = rating.quantity(day.feeder_in(period.t), period.state);
      check_limit(audit, rating.kind, {rating.max - quantity, rating.max}, tolerance_of(rating, period), [&] {
        return describe(day.input.network.lines[rating.line]) + ", " + audit.result.periods[period.t];
      });
      Loading& loading = of_line[rating.line];
      loading.share = std::max(loading.share, quantity / rating.max);
      loading.tolerance = std::max(loading.tolerance, tolerance_of(rating, period) / rating.max);
    }
  }
  for (std::size_t n = 0; n < audit.result.lines.size() && !audit.of_first_release; ++n) {
    const int k = day.feeder.energised_lines[n];
    const Line& line = day.network_in(period.t).lines[k];
    if ((line.open_at_from || line.open_at_to) && day.has_limit(k))
      of_line[k].share = loading_of_dangling_line(day, line, period.state);
    check_loading(audit, period, n, of_line[k].share, of_line[k].tolerance);
  }
}

}  // namespace

double tolerance_of(const Rating& rating, const Period& period) {
  return rating.unit * std::abs(rating.share) * period.tolerance_mw;
}

void check_balanced_period(Audit& audit, int t, const Binding& binding) {
  const Feeder& feeder = audit.day.feeder_in(t);
  const Demand demand = net_demand(audit, t);
  Period period = check_outputs(audit, t, demand.gross);
  std::optional<FlowState> state = solve_power_flow(feeder, demand.mw, demand.mvar);
  require_power_flow(audit, t, state.has_value());
  if (!state) return;
  period.state = std::move(*state);
  for (const double squared : period.state.v) period.v_pu.push_back(std::sqrt(squared));
  for (int j = 0; j < feeder.roots; ++j) period.supplies_mva.emplace_back(period.state.p[j], period.state.q[j]);
  check_buses(audit, period);
  const std::vector<LineFlow> flows = line_flows(audit.day.network_in(t), feeder, period.state);
  for (std::size_t n = 0; n < audit.result.lines.size(); ++n)
    check_line(audit, period, n, flows[feeder.energised_lines[n]]);
  check_ratings(audit, period);
  check_balanced_prices(audit, period, binding);
}

}  // namespace feedermarket::audit
