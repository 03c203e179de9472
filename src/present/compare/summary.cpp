#include <algorithm>

#include "base/text.hpp"
#include "feedermarket/names.hpp"
#include "present/compare/compare.hpp"
#include "present/formats/text_table.hpp"

namespace feedermarket {
namespace {

std::vector<std::string> row_of(const Comparison& comparison, std::string title, const auto& cell) {
  std::vector<std::string> row{std::move(title)};
  for (const BidPattern& pattern : comparison.patterns) row.push_back(cell(pattern));
  return row;
}

TextTable table_of(const Comparison& comparison, std::string title) {
  return {"l" + std::string(comparison.patterns.size(), 'r'),
          row_of(comparison, std::move(title),
                 [](const BidPattern& pattern) { return std::string(name_of(pattern.bids)); })};
}

std::string totals_text(const Comparison& comparison) {
  TextTable table = table_of(comparison, "bids");
  const auto add_row = [&](std::string title, const auto& cell) {
    table.add(row_of(comparison, std::move(title), cell));
  };
  add_row("total", [](const BidPattern& pattern) { return fixed(pattern.total, 2); });
  add_row("gap", [](const BidPattern& pattern) { return gap_text(pattern.gap); });
  add_row("loads pay", [](const BidPattern& pattern) { return fixed(pattern.loads_pay, 2); });
  add_row("retailers receive", [](const BidPattern& pattern) { return fixed(pattern.retailers_receive, 2); });
  for (const PatternAmount& amount : occasional_amounts(comparison))
    add_row(amount.title, [&](const BidPattern& pattern) { return fixed(pattern.*amount.member, 2); });
  add_row("renewable share", [](const BidPattern& pattern) { return percent(pattern.renewable_share); });
  add_row("lowest DLMP", [](const BidPattern& pattern) { return fixed(std::ranges::min(pattern.dlmp_min), 2); });
  add_row("highest DLMP", [](const BidPattern& pattern) { return fixed(std::ranges::max(pattern.dlmp_max), 2); });
  add_row("left out", [](const BidPattern& pattern) {
    return std::to_string(std::ranges::count(pattern.retailers, false, &PatternRetailer::admitted));
  });
  return table.text();
}

std::string retailers_text(const Comparison& comparison) {
  constexpr std::size_t kMostRows = 20;
  const std::vector<PatternRetailer>& retailers = comparison.patterns.front().retailers;
  if (retailers.empty()) return "";
  TextTable table = table_of(comparison, "MWh, pay");
  for (std::size_t i = 0; i < std::min(retailers.size(), kMostRows); ++i) {
    table.add(row_of(comparison, retailers[i].name, [i](const BidPattern& pattern) {
      const PatternRetailer& retailer = pattern.retailers.at(i);
      return retailer.admitted ? fixed(retailer.energy_mwh, 2) + ", " + fixed(retailer.revenue, 2) : "left out";
    }));
  }
  if (retailers.size() <= kMostRows) return "\n" + table.text();
  return "\n" + table.text() + "compare_retailers.csv has all " + counted(retailers.size(), "retailer") + ".\n";
}

}  // namespace

std::vector<PatternAmount> occasional_amounts(const Comparison& comparison) {
  std::vector<PatternAmount> amounts{{"uplift on top", &BidPattern::uplift},
                                     {"stores receive", &BidPattern::storage_receives},
                                     {"flexible loads pay", &BidPattern::flexible_loads_pay},
                                     {"lost load costs", &BidPattern::lost_load}};
  std::erase_if(amounts, [&](const PatternAmount& amount) {
    return std::ranges::count(comparison.patterns, 0.0, amount.member) == std::ssize(comparison.patterns);
  });
  return amounts;
}

std::string summary_text(const Comparison& comparison) {
  const std::string title =
      paragraph((comparison.name.empty() ? "" : comparison.name + ": ") + counted(comparison.periods.size(), "period") +
                (comparison.currency.empty() ? "" : ", money in " + comparison.currency));
  return comparison.patterns.empty() ? title : title + "\n" + totals_text(comparison) + retailers_text(comparison);
}

}  // namespace feedermarket
