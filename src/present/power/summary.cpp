#include <algorithm>
#include <cmath>
#include <set>

#include "base/faults.hpp"
#include "base/text.hpp"
#include "present/formats/text_table.hpp"
#include "present/power/power.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostRows = 20;

std::string hhi_range(Series values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  return values.empty() ? "undefined" : range_text(values, 0);
}

std::string least_text(const Series& rsi) {
  return rsi.empty() || std::isinf(std::ranges::min(rsi)) ? "no limit" : fixed(std::ranges::min(rsi), 2);
}

std::string pivotal_text(const OwnerPower& owner) {
  std::string known = owner.pivotal_periods.empty() ? "never" : counted(owner.pivotal_periods.size(), "period");
  if (owner.undecided_periods.empty()) return known;
  return (owner.pivotal_periods.empty() ? "" : known + ", ") + std::to_string(owner.undecided_periods.size()) +
         " undecided";
}

std::string owners_text(const MarketPower& power) {
  TextTable table("lrrrrrl", {"owner", "retailers", "MWh", "profit", "least RSI", "without imports", "pivotal"});
  std::size_t rows = 0;
  for (const OwnerPower& owner : power.owners) {
    if (rows >= kMostRows && owner.pivotal_periods.empty()) continue;
    ++rows;
    table.add({owner.name, std::to_string(owner.retailers.size()), fixed(owner.energy_mwh, 2), fixed(owner.profit, 2),
               least_text(owner.rsi), least_text(owner.local_rsi), pivotal_text(owner)});
  }
  return table.text() + (rows < power.owners.size()
                             ? "power_owners.csv has all " + counted(power.owners.size(), "owner") + ".\n"
                             : "");
}

std::string move_text(const Gain& gain) {
  const std::string movers = short_list(gain.retailers, 3);
  const std::string more = gain.largest_tried ? " (the most tried)" : "";
  if (gain.strategy == Strategy::overstate_condition) return movers + ": ask " + percent(gain.amount) + " more" + more;
  return movers + ": bid " + fixed(std::abs(gain.amount), 2) + (gain.amount > 0 ? " higher" : " lower") + more;
}

std::string gains_text(const MarketPower& power) {
  std::set<std::string> tried;
  TextTable table("lrrl", {"owner", "gain", "cost to loads", "by"});
  bool any = false;
  double gap = 0;
  for (const Gain& gain : power.gains) {
    tried.insert(gain.owner);
    if (gain.deviation_weight != power.deviation_weight || gain.gain == 0) continue;
    any = true;
    gap = std::max(gap, gain.gap);
    table.add({gain.owner, fixed(gain.gain, 2), fixed(gain.cost_to_loads, 2), move_text(gain)});
  }
  const std::string scope = std::to_string(tried.size()) + " of " + counted(power.owners.size(), "owner") +
                            " tried, in " + counted(power.trials, "clearing") + " of the day";
  if (!any) return paragraph("No owner was found to gain by moving alone (" + scope + ").");
  return paragraph("The most that an owner was found to gain by moving alone (" + scope + "):") + table.text() +
         paragraph("The largest gap among the clearings behind these gains is " + gap_text(gap) + ".");
}

std::string weights_text(const MarketPower& power) {
  std::set<double> weights;
  for (const Gain& gain : power.gains) weights.insert(gain.deviation_weight);
  if (weights.size() < 2) return "";
  TextTable table("rrr", {"deviation weight", "largest gain by shifting", "by overstating"});
  for (const double weight : weights) {
    const auto largest = [&](Strategy strategy) {
      double most = -1;
      for (const Gain& gain : power.gains) {
        if (gain.deviation_weight == weight && gain.strategy == strategy) most = std::max(most, gain.gain);
      }
      return most < 0 ? "not tried" : fixed(most, 2);
    };
    table.add({rounded(weight), largest(Strategy::shift_interval), largest(Strategy::overstate_condition)});
  }
  return "\n" + table.text();
}

std::string identical_text(const MarketPower& power) {
  constexpr std::size_t kMostGroups = 5;
  const std::size_t groups = power.identical_intervals.size();
  if (groups == 0) return "No two retailers have identical intervals.\n";
  std::string text;
  for (std::size_t k = 0; k < std::min(groups, kMostGroups); ++k)
    text += (k > 0 ? "; " : "") + short_list(power.identical_intervals[k]);
  if (groups > kMostGroups) text += "; and " + counted(groups - kMostGroups, "more group");
  return paragraph("Identical intervals: " + text + ".");
}

}  // namespace

std::string summary_text(const MarketPower& power) {
  std::string title = paragraph((power.name.empty() ? "" : power.name + ": ") + counted(power.owners.size(), "owner") +
                                ". As bid, loads pay " + fixed(power.loads_pay, 2) +
                                (power.currency.empty() ? "" : " " + power.currency) + ".");
  if (power.owners.empty()) return title;
  return title +
         paragraph("HHI by period is " + hhi_range(power.hhi_available) + " on what is available, and " +
                   hhi_range(power.hhi_sold) + " on what is sold.") +
         "\n" + owners_text(power) + "\n" + (power.gains.empty() ? "No gains were looked for.\n" : gains_text(power)) +
         weights_text(power) + "\n" + identical_text(power);
}

}  // namespace feedermarket
