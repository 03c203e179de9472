// Whether the dispatch obeys the AC equations and every limit.
#include <algorithm>

#include "audit/checks.hpp"
#include "base/text.hpp"
#include "feedermarket/names.hpp"
#include "model/served.hpp"

namespace feedermarket::audit {
namespace {

constexpr std::string_view kPowerFlow = "a power flow";
// A period in which nothing flows has no scale of its own. It is held to a milliwatt, and a trace of what was offered.
constexpr double kLeastToleranceMw = 1e-9;
constexpr double kShareOfOffers = 1e-8;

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

double offered_mw(const Day& day, int t) {
  double sum = 0;
  for (const Injector& injector : day.injectors()) sum += at(injector.high, t) - at(injector.low, t);
  return sum;
}

void check_outputs(Audit& audit, int t, double tolerance) {
  for (const Injector& injector : audit.day.injectors()) {
    const bool is_in = audit.is_admitted(injector);
    const double low = is_in ? at(injector.low, t) : 0;
    const double high = is_in ? at(injector.high, t) : 0;
    const double output = injector.output(audit.result, t);
    audit.findings.at_most(
        {Check::limits, injector.output_name}, std::max(low - output, output - high), tolerance, [&] {
          return fmt("{}{}: {} is {}, outside {} to {}", audit.at_injector(injector, t), is_in ? "" : " (left out)",
                     injector.output_name, number(output), number(low), number(high));
        });
  }
}

void check_state(Audit& audit, const Period& period) {
  const int t = period.t;
  std::complex<double> supply;
  for (int j = 0; j < audit.day.feeder.size(); ++j) {
    audit.findings.equal({Check::physics, "v_pu"}, audit.bus_at[j]->v_pu[t], std::sqrt(period.state.v[j]),
                         kPhysicalTolerance, kPowerFlow, [&] { return audit.at_bus(j, t); });
    if (j < audit.day.feeder.roots) supply += std::complex(period.state.p[j], period.state.q[j]);
  }
  const SubstationResult& substation = audit.result.substation;
  const auto place = [&] { return audit.result.periods[t]; };
  audit.findings.equal({Check::physics, "the substation's p_mw"}, substation.p_mw[t], supply.real(),
                       period.tolerance_mw, kPowerFlow, place);
  audit.findings.equal({Check::physics, "the substation's q_mvar"}, substation.q_mvar[t], supply.imag(),
                       period.tolerance_mw, kPowerFlow, place);
}

void check_limits(Audit& audit, const Period& period, int j) {
  const Day& day = audit.day;
  const auto check = [&](LimitKind kind, Margin margin, double tolerance, const auto& place) {
    audit.findings.at_most({Check::limits, name_of(kind)}, -margin.slack, tolerance, [&] {
      return place() + ": " + std::string(name_of(kind)) + " " + number(margin.limit) + " is broken by " +
             rounded(-margin.slack, 3);
    });
  };
  const auto at_bus = [&] { return audit.at_bus(j, period.t); };
  if (j < day.feeder.roots) {
    for (const LimitKind kind : {LimitKind::import_max_mw, LimitKind::export_max_mw, LimitKind::substation_q_min_mvar,
                                 LimitKind::substation_q_max_mvar}) {
      check(kind, bus_margin(day, period, j, kind), period.tolerance_mw, at_bus);
    }
    return;
  }
  for (const LimitKind kind : {LimitKind::v_min_pu, LimitKind::v_max_pu}) {
    check(kind, bus_margin(day, period, j, kind), kPhysicalTolerance, at_bus);
  }
  for (const Rating& rating : audit.ratings_in(period.t)[j]) {
    const Margin margin{rating.max - rating.quantity(day.feeder_in(period.t), period.state), rating.max};
    check(rating.kind, margin, tolerance_of(rating, period),
          [&] { return describe(day.input.network.lines[rating.line]) + ", " + audit.result.periods[period.t]; });
  }
}

}  // namespace

double tolerance_of(const Rating& rating, const Period& period) {
  return rating.unit * std::abs(rating.share) * period.tolerance_mw;
}

Margin bus_margin(const Day& day, const Period& period, int j, LimitKind kind) {
  const Substation& terms = day.input.substation;
  const FlowState& state = period.state;
  const int t = period.t;
  const auto below = [](double value, double limit) { return Margin{limit - value, limit}; };
  const auto above = [](double value, double limit) { return Margin{value - limit, limit}; };
  if (kind == LimitKind::v_min_pu) return above(std::sqrt(state.v[j]), day.v_min_pu(j, t));
  if (kind == LimitKind::v_max_pu) return below(std::sqrt(state.v[j]), day.v_max_pu(j, t));
  if (kind == LimitKind::import_max_mw) return below(state.p[j], at(terms.import_max_mw, t));
  if (kind == LimitKind::export_max_mw) return below(-state.p[j], at(terms.export_max_mw, t));
  if (kind == LimitKind::substation_q_min_mvar) return above(state.q[j], at(terms.q_min_mvar, t));
  return below(state.q[j], at(terms.q_max_mvar, t));
}

std::optional<Period> check_network(Audit& audit, int t) {
  const Demand demand = net_demand(audit, t);
  const double tolerance =
      kPhysicalTolerance * demand.gross + kShareOfOffers * offered_mw(audit.day, t) + kLeastToleranceMw;
  check_outputs(audit, t, tolerance);
  std::optional<FlowState> state = solve_power_flow(audit.day.feeder_in(t), demand.mw, demand.mvar);
  audit.findings.require({Check::physics, "collapse"}, state.has_value(),
                         [&] { return audit.result.periods[t] + ": no power flow exists at the published dispatch"; });
  if (!state) return std::nullopt;
  Period period{t, std::move(*state), demand.gross, tolerance};
  check_state(audit, period);
  for (int j = 0; j < audit.day.feeder.size(); ++j) check_limits(audit, period, j);
  return period;
}

void check_lines(Audit& audit, const Period& period, std::vector<LineResult>& scratch) {
  append_line_flows(audit.day.network_in(period.t), audit.day.feeder_in(period.t), period.state, scratch);
  for (std::size_t n = 0; n < scratch.size(); ++n) {
    const LineResult& line = audit.result.lines[n];
    const auto check = [&](std::string_view topic, Series LineResult::* member) {
      audit.findings.equal({Check::physics, topic}, (line.*member)[period.t], (scratch[n].*member).back(),
                           period.tolerance_mw, kPowerFlow,
                           [&] { return "line " + line.from + "-" + line.to + ", " + audit.result.periods[period.t]; });
      (scratch[n].*member).clear();
    };
    check("p_mw", &LineResult::p_mw);
    check("q_mvar", &LineResult::q_mvar);
    check("loss_mw", &LineResult::loss_mw);
    scratch[n].loading_percent.clear();
  }
}

void check_loadings(Audit& audit, const Period& period) {
  if (audit.of_first_release) return;
  const Day& day = audit.day;
  struct Loading {
    double share = 0;
    double tolerance = kPhysicalTolerance;
  };
  std::vector<Loading> of_line(day.input.network.lines.size());
  for (const std::vector<Rating>& of_node : audit.ratings_in(period.t)) {
    for (const Rating& rating : of_node) {
      Loading& loading = of_line[rating.line];
      loading.share = std::max(loading.share, rating.quantity(day.feeder_in(period.t), period.state) / rating.max);
      loading.tolerance = std::max(loading.tolerance, tolerance_of(rating, period) / rating.max);
    }
  }
  for (std::size_t n = 0; n < audit.result.lines.size(); ++n) {
    const Line& line = day.network_in(period.t).lines[day.feeder.energised_lines[n]];
    const bool is_limited = day.has_limit(day.feeder.energised_lines[n]);
    const Series& published = audit.result.lines[n].loading_percent;
    audit.findings.require({Check::physics, "no loading"}, published.empty() != is_limited, [&] {
      return describe(line) + ": it must have a loading_percent if, and only if, it has a limit";
    });
    if (published.empty() || !is_limited) continue;
    Loading loading = of_line[day.feeder.energised_lines[n]];
    if (line.open_at_from || line.open_at_to) loading.share = loading_of_dangling_line(day, line, period.state);
    audit.findings.equal({Check::physics, "loading_percent"}, published[period.t], 100 * loading.share,
                         100 * loading.tolerance, kPowerFlow,
                         [&] { return describe(line) + ", " + audit.result.periods[period.t]; });
  }
}

}  // namespace feedermarket::audit
