// Whether a power flow at the dispatch gives what was published, within every limit.
#include <algorithm>

#include "audit/checks.hpp"
#include "base/text.hpp"
#include "feedermarket/names.hpp"

namespace feedermarket::audit {
namespace {

// A period in which nothing flows has no scale of its own. It is held to a milliwatt, and a trace of what was offered.
constexpr double kLeastToleranceMw = 1e-9;
constexpr double kShareOfOffers = 1e-8;

double offered_mw(const Day& day, int t) {
  double sum = 0;
  for (const Injector& injector : day.injectors()) sum += at(injector.high, t) - at(injector.low, t);
  return sum;
}

void check_ranges(Audit& audit, int t, double tolerance) {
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
    audit.findings.equal({Check::physics, "v_pu"}, audit.bus_at[j]->v_pu[t], period.v_pu[j], kPhysicalTolerance,
                         kPowerFlow, [&] { return audit.at_bus(j, t); });
    if (j < audit.day.feeder.roots) supply += period.supplies_mva[j];
  }
  const SubstationResult& substation = audit.result.substation;
  const auto place = [&] { return audit.result.periods[t]; };
  audit.findings.equal({Check::physics, "the substation's p_mw"}, substation.p_mw[t], supply.real(),
                       period.tolerance_mw, kPowerFlow, place);
  audit.findings.equal({Check::physics, "the substation's q_mvar"}, substation.q_mvar[t], supply.imag(),
                       period.tolerance_mw, kPowerFlow, place);
}

void check_limits(Audit& audit, const Period& period, int j) {
  const auto check = [&](LimitKind kind, double tolerance) {
    check_limit(audit, kind, bus_margin(audit.day, period, j, kind), tolerance,
                [&] { return audit.at_bus(j, period.t); });
  };
  if (j >= audit.day.feeder.roots) {
    for (const LimitKind kind : {LimitKind::v_min_pu, LimitKind::v_max_pu}) check(kind, kPhysicalTolerance);
  } else if (audit.day.feeder.nodes[j].root == j) {
    for (const LimitKind kind : {LimitKind::import_max_mw, LimitKind::export_max_mw, LimitKind::substation_q_min_mvar,
                                 LimitKind::substation_q_max_mvar}) {
      check(kind, period.tolerance_mw);
    }
  }
}

}  // namespace

Margin bus_margin(const Day& day, const Period& period, int j, LimitKind kind) {
  const double limit = day.bus_limit(kind, j, period.t);
  if (kind == LimitKind::v_min_pu) return {period.v_pu[j] - limit, limit};
  if (kind == LimitKind::v_max_pu) return {limit - period.v_pu[j], limit};
  const std::complex<double> supply = period.supplies_mva[j];
  if (kind == LimitKind::import_max_mw) return {limit - supply.real(), limit};
  if (kind == LimitKind::export_max_mw) return {limit + supply.real(), limit};
  return {kind == LimitKind::substation_q_min_mvar ? supply.imag() - limit : limit - supply.imag(), limit};
}

Period check_outputs(Audit& audit, int t, double gross_mw) {
  const double tolerance =
      kPhysicalTolerance * gross_mw + kShareOfOffers * offered_mw(audit.day, t) + kLeastToleranceMw;
  check_ranges(audit, t, tolerance);
  return {t, gross_mw, tolerance};
}

void require_power_flow(Audit& audit, int t, bool exists) {
  audit.findings.require({Check::physics, "collapse"}, exists,
                         [&] { return audit.result.periods[t] + ": no power flow exists at the published dispatch"; });
}

void check_buses(Audit& audit, const Period& period) {
  check_state(audit, period);
  for (int j = 0; j < audit.day.feeder.size(); ++j) check_limits(audit, period, j);
}

void check_limit(Audit& audit, LimitKind kind, Margin margin, double tolerance,
                 const std::function<std::string()>& place) {
  audit.findings.at_most({Check::limits, name_of(kind)}, -margin.slack, tolerance, [&] {
    return place() + ": " + std::string(name_of(kind)) + " " + number(margin.limit) + " is broken by " +
           rounded(-margin.slack, 3);
  });
}

void check_line(Audit& audit, const Period& period, std::size_t n, const LineFlow& flow) {
  const LineResult& line = audit.result.lines[n];
  const auto check = [&](std::string_view topic, const Series& published, double expected) {
    audit.findings.equal({Check::physics, topic}, published[period.t], expected, period.tolerance_mw, kPowerFlow,
                         [&] { return "line " + line.from + "-" + line.to + ", " + audit.result.periods[period.t]; });
  };
  check("p_mw", line.p_mw, flow.p_mw);
  check("q_mvar", line.q_mvar, flow.q_mvar);
  check("loss_mw", line.loss_mw, flow.loss_mw);
}

void check_loading(Audit& audit, const Period& period, std::size_t n, double share, double tolerance) {
  const int k = audit.day.feeder.energised_lines[n];
  const Line& line = audit.day.input.network.lines[k];
  const bool is_limited = audit.day.has_limit(k);
  const Series& published = audit.result.lines[n].loading_percent;
  audit.findings.require({Check::physics, "no loading"}, published.empty() != is_limited, [&] {
    return describe(line) + ": it must have a loading_percent if, and only if, it has a limit";
  });
  if (published.empty() || !is_limited) return;
  audit.findings.equal({Check::physics, "loading_percent"}, published[period.t], 100 * share,
                       100 * std::max(tolerance, kPhysicalTolerance), kPowerFlow,
                       [&] { return describe(line) + ", " + audit.result.periods[period.t]; });
}

}  // namespace feedermarket::audit
