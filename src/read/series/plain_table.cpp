#include "read/series/plain_table.hpp"

#include <algorithm>
#include <tuple>

#include "read/series/table_times.hpp"

namespace feedermarket::readers {
namespace {

using RowPairs = std::vector<std::pair<int, int>>;

// Autumn's repeated hour doubles at most twelve times, at a step of five minutes.
constexpr std::size_t kMostDoublesOfClockChange = 12;
constexpr std::size_t kMostPairsCompared = 1000;

// The columns that are neither the time nor the values. One of them may name an area.
std::vector<int> other_columns(const Table& table, const TimeColumns& time, int values) {
  std::vector<int> columns;
  for (int column = 0; column < std::ssize(table.header()); ++column) {
    if (column != values && std::ranges::count(time.all, column) == 0) columns.push_back(column);
  }
  return columns;
}

void keep_rows_of_node(const Table& table, const std::vector<int>& columns, const std::string& node,
                       std::vector<int>& rows) {
  const Sheet& sheet = table.sheet();
  std::vector<int> having;
  std::ranges::copy_if(columns, std::back_inserter(having), [&](int column) {
    return std::ranges::any_of(rows, [&](int row) { return lowered(sheet.cell(row, column)) == lowered(node); });
  });
  if (having.empty()) {
    refuse(sheet.name(),
           fmt("no row has {} in any column, so node picks nothing; correct it or leave it out", in_quotes(node)));
  }
  const auto is_of_node = [&](int row, int column) { return lowered(sheet.cell(row, column)) == lowered(node); };
  for (const int column : having) {
    if (std::ranges::all_of(rows, [&](int row) { return is_of_node(row, column) == is_of_node(row, having[0]); }))
      continue;
    refuse(sheet.name(), fmt("{} stands in both {} and {}, so node picks no one series; keep one of these columns",
                             in_quotes(node), table.header()[having[0]], table.header()[column]));
  }
  std::erase_if(rows, [&](int row) { return !is_of_node(row, having[0]); });
}

RowPairs rows_at_one_time(const Times& times) {
  std::vector<std::tuple<Seconds, int, int>> sorted;
  sorted.reserve(times.rows.size());
  for (const RowTime& row : times.rows)
    sorted.emplace_back(row.time - row.offset.value_or(0), row.place_in_day, row.row);
  std::ranges::sort(sorted);
  RowPairs pairs;
  for (std::size_t k = 1; k < sorted.size() && pairs.size() < kMostPairsCompared; ++k) {
    const auto [time, place, row] = sorted[k];
    const auto [earlier_time, earlier_place, earlier_row] = sorted[k - 1];
    if (time == earlier_time && place == earlier_place) pairs.emplace_back(earlier_row, row);
  }
  return pairs;
}

// Where times come twice, the column with the fewest values that tells the rows apart is taken to name areas.
std::string cause_of_duplicates(const Table& table, const Times& times, const std::vector<int>& columns) {
  const Sheet& sheet = table.sheet();
  const RowPairs pairs = rows_at_one_time(times);
  if (pairs.size() <= kMostDoublesOfClockChange && 4 * pairs.size() < times.rows.size()) return "";
  int best = kNoColumn;
  std::set<std::string_view> best_areas;
  const auto rank = [](const std::set<std::string_view>& areas) {
    return std::pair(looks_like_number(*areas.begin()), areas.size());
  };
  for (const int column : columns) {
    std::set<std::string_view> areas;
    const auto tells_apart = [&](const std::pair<int, int>& pair) {
      areas.insert({sheet.cell(pair.first, column), sheet.cell(pair.second, column)});
      return sheet.cell(pair.first, column) != sheet.cell(pair.second, column);
    };
    if (!std::ranges::all_of(pairs, tells_apart) || (looks_like_number(*areas.begin()) && areas.size() > pairs.size()))
      continue;
    if (best != kNoColumn && rank(areas) >= rank(best_areas)) continue;
    best = column;
    best_areas = std::move(areas);
  }
  if (best == kNoColumn) return "";
  return fmt("the table holds several series, which column {} tells apart: set node to one of {}", table.header()[best],
             short_list({best_areas.begin(), best_areas.end()}));
}

}  // namespace

TimedColumn timed_column_of(const Table& table, int column, std::string subject, Times times) {
  return {table.sheet().name(), std::move(subject), std::move(times),
          [&](const RowTime& row) { return table.number(row.row, column); }};
}

TimedColumn read_plain_table(const SheetPointer& sheet, const SeriesChoice& choice, bool needs_values) {
  Words expected = usual_time_headers();
  // The wanted column counts twice, as a title may well have a word such as "Date" in it.
  if (!choice.column.empty()) expected.insert(expected.end(), 2, choice.column);
  const Table table(sheet, expected);
  if (needs_values && choice.column.empty()) {
    table.refuse_header("this is no known operator's export; set column to one of " +
                        short_list({table.header().begin(), table.header().end()}, 20));
  }
  const int column = needs_values ? table.require(choice.column) : kNoColumn;
  std::vector<int> rows = table.rows_of_any_width();
  const TimeColumns time_columns = find_time_columns(table, rows, choice.time.clock.has_value());
  const std::vector<int> others = other_columns(table, time_columns, column);
  if (!choice.node.empty()) keep_rows_of_node(table, others, choice.node, rows);
  Times times = read_times(table, rows, time_columns, choice.time);
  if (!needs_values) return {sheet->name(), "the table", std::move(times), [](const RowTime&) { return Number(); }};
  std::string cause = others.empty() || times.rows.empty() ? "" : cause_of_duplicates(table, times, others);
  TimedColumn timed_column = timed_column_of(table, column, choice.column, std::move(times));
  timed_column.header = table.header()[column];
  timed_column.cause_of_duplicates = std::move(cause);
  return timed_column;
}

}  // namespace feedermarket::readers
