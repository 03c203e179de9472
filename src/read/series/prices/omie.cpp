#include <algorithm>
#include <map>

#include "read/series/counted.hpp"
#include "read/series/prices/exports.hpp"
#include "read/series/time_columns.hpp"

// OMIE publishes a day in two layouts. Both count its periods from 1, on through a clock change.
namespace feedermarket::readers {
namespace {

constexpr double kEurosPerMwhInCentPerKwh = 10;
constexpr int kDateCell = 3;  // Of a report's title.

struct Price {
  RowTime time;
  Number value;
};
using PricesByNode = std::map<std::string, std::vector<Price>>;

bool is_report_title(const Sheet& sheet, int row) {
  const std::string_view first = sheet.cell(row, 0);
  return (first.starts_with("OMIE") || first.starts_with("OMEL")) && parse_stamp(sheet.cell(row, kDateCell));
}

bool is_list_title(const Sheet& sheet, int row) { return sheet.cell(row, 0).starts_with("MARGINALPDBC"); }

RowTime counted_time(const Sheet& sheet, int row, Date date, int period) {
  return {.line = sheet.line(row), .time = date * kDay, .place_in_day = period - 1};
}

// A title with the date, a row that labels the periods, and then a row for each quantity. Days may follow each other.
PricesByNode read_report(const Sheet& sheet) {
  PricesByNode prices;
  std::optional<Date> date;
  int periods = 0;
  for (int row = 0; row < sheet.rows(); ++row) {
    const std::string name = lowered(sheet.cell(row, 0));
    if (is_report_title(sheet, row)) date = parse_stamp(sheet.cell(row, kDateCell))->day_first;
    if (name.empty()) periods = sheet.width(row) - 1;
    if (!name.starts_with("precio marginal") || !date) continue;
    const double scale = name.find("cent/kwh") != std::string::npos ? kEurosPerMwhInCentPerKwh : 1;
    for (int period = 1; period <= std::max(periods, sheet.width(row) - 1); ++period) {
      Number value = sheet.number(row, period);
      value.value *= scale;
      prices[name.find("portugu") != std::string::npos ? "PT" : "ES"].push_back(
          {counted_time(sheet, row, *date, period), value});
    }
  }
  return prices;
}

// The file marginalpdbc has no header: year, month, day, period, Portugal's price, Spain's price. A star ends it.
PricesByNode read_list(const Sheet& sheet) {
  PricesByNode prices;
  for (int row = 0; row < sheet.rows(); ++row) {
    if (is_list_title(sheet, row) || sheet.cell(row, 0) == "*") continue;
    const auto count = [&](int column) { return count_in(sheet.cell(row, column)).value_or(0); };
    const std::optional<Date> date = to_date({count(0), count(1), count(2)});
    if (!date || count(3) < 1) {
      refuse(fmt("{}:{}", sheet.name(), sheet.line(row)),
             "the row does not start with a year, month, day and period; download the file again");
    }
    const RowTime time = counted_time(sheet, row, *date, count(3));
    prices["PT"].push_back({time, sheet.number(row, 4)});
    prices["ES"].push_back({time, sheet.number(row, 5)});
  }
  return prices;
}

std::string country_code(const std::string& wanted) {
  const std::string name = lowered(wanted);
  if (name.find("portug") != std::string::npos) return "PT";
  return name.find("espa") != std::string::npos || name.starts_with("spa") ? "ES" : wanted;
}

}  // namespace

std::optional<TimedColumn> read_omie(const Sheet& sheet, const SeriesChoice& choice) {
  if (sheet.rows() == 0 || (!is_report_title(sheet, 0) && !is_list_title(sheet, 0))) return std::nullopt;
  const PricesByNode by_node = is_list_title(sheet, 0) ? read_list(sheet) : read_report(sheet);
  if (by_node.empty()) refuse(sheet.name(), "there is no marginal price in it; give OMIE's file of day-ahead prices");
  std::set<std::string> nodes;
  for (const auto& [node, unused] : by_node) nodes.insert(node);
  const std::string node =
      choose_node(nodes, country_code(choice.node.empty() ? choice.column : choice.node), sheet.name());
  const std::vector<Price>& prices = by_node.at(node);
  // Portugal's prices too are given in Spanish time.
  const Clock madrid = Clock::named("Europe/Madrid", "");
  Times times{.timing = Timing::dated, .clock = choice.time.clock.value_or(madrid)};
  for (int k = 0; k < std::ssize(prices); ++k) times.rows.emplace_back(prices[k].time).row = k;
  if (!set_counted_lengths(times.rows, kHour)) refuse(sheet.name(), "no day in it is whole; download the file again");
  TimedColumn timed_column(sheet.name(), "the price at " + node, std::move(times),
                           [&](const RowTime& row) { return prices[row.row].value; });
  timed_column.market_clock = madrid;
  timed_column.currency = "EUR";
  return timed_column;
}

}  // namespace feedermarket::readers
