#include "feedermarket/verify.hpp"

#include <array>

#include "analysis/verify/audit.hpp"

namespace feedermarket {

std::string_view check_name(Check check) {
  constexpr auto kNames =
      std::to_array<std::string_view>({"inputs", "physics", "limits", "bids", "prices", "conditions", "money"});
  return kNames[static_cast<std::size_t>(check)];
}

std::vector<Fault> verify(const Case& market_case, const Result& result) {
  const Day day(market_case);
  audit::Audit audit{day, result};
  if (!check_layout(audit)) return audit.findings.faults();
  check_inputs(audit);
  check_bids(audit);

  std::vector<std::vector<const BindingLimit*>> binding(day.periods());
  for (const BindingLimit& limit : result.binding_limits) binding[limit.period].push_back(&limit);
  std::vector<LineResult> lines = line_results(market_case.network, day.feeder);
  for (int t = 0; t < day.periods(); ++t) {
    const std::optional<audit::Period> period = check_network(audit, t);
    if (!period) continue;
    check_lines(audit, *period, lines);
    check_prices(audit, *period, binding[t]);
  }

  check_conditions(audit);
  check_money(audit);
  return audit.findings.faults();
}

}  // namespace feedermarket
