#include "read/table/sheet.hpp"

#include <algorithm>
#include <optional>

#include "read/limits.hpp"
#include "read/text.hpp"
#include "read/time/stamp.hpp"

namespace feedermarket::readers {
namespace {

constexpr unsigned kPoint = 1;
constexpr unsigned kComma = 2;
constexpr std::size_t kLongestNumber = 400;

// A cell's value if the decimal mark is a point, and if it is a comma.
struct Readings {
  std::optional<double> point;
  std::optional<double> comma;
};

bool strip(std::string_view& text, std::string_view prefix, std::string_view suffix) {
  if (text.size() <= prefix.size() + suffix.size() || !text.starts_with(prefix) || !text.ends_with(suffix))
    return false;
  text = trimmed(text.substr(prefix.size(), text.size() - prefix.size() - suffix.size()));
  return true;
}

bool strip_minus(std::string_view& text) {
  return strip(text, "-", "") || strip(text, "\u2212", "") || strip(text, "\u2013", "") || strip(text, "(", ")");
}

void strip_currency(std::string_view& text) {
  for (const std::string_view symbol : {"$", "€", "£"}) {
    if (strip(text, symbol, "") || strip(text, "", symbol)) return;
  }
}

// Groups of three digits after the first, or India's groups of two before the last.
bool is_grouped(const Words& groups) {
  if (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0' || groups.back().size() != 3) return false;
  const auto middle_is = [&](std::size_t size) {
    return std::all_of(groups.begin() + 1, groups.end() - 1, [&](std::string_view g) { return g.size() == size; });
  };
  return middle_is(3) || (middle_is(2) && groups[0].size() < 3);
}

std::optional<double> read_with(std::string text, char decimal) {
  const std::size_t end = std::min(text.find_first_of(std::string{decimal, 'e', 'E'}), text.size());
  if (end < text.size() && text[end] == decimal) text[end] = '.';
  std::string whole = text.substr(0, end);
  if (const std::size_t mark = whole.find_first_of(".,' "); mark != std::string::npos) {
    const Words groups = split(whole, whole[mark]);
    if (!is_grouped(groups)) return std::nullopt;
    whole = joined(groups, "");
  }
  if (!std::ranges::all_of(whole, is_digit)) return std::nullopt;
  return parse_plain_number(whole + text.substr(end));
}

Readings readings_of(std::string_view text) {
  if (text.size() > kLongestNumber) return {};
  if (text.find_first_of(".,") == std::string_view::npos) {
    if (const auto plain = parse_plain_number(text)) return {plain, plain};
  }
  bool negative = strip_minus(text);
  strip_currency(text);
  if (!negative && !strip(text, "+", "")) negative = strip_minus(text) || strip(text, "", "-");
  const double divisor = (strip(text, "", "%") ? 100 : 1) * (negative ? -1 : 1);
  if (text.empty() || !(is_digit(text[0]) || text[0] == '.' || text[0] == ',')) return {};
  std::string digits = with_plain_spaces(text);
  replace_all(digits, "\u2019", "'");  // The Swiss thousands mark.
  Readings readings{read_with(digits, '.'), read_with(digits, ',')};
  if (readings.point) *readings.point /= divisor;
  if (readings.comma) *readings.comma /= divisor;
  return readings;
}

// The decimal mark that a cell proves its writer to use, or 0.
unsigned mark_shown(std::string_view text) {
  const Readings readings = readings_of(text);
  return readings.point.has_value() == readings.comma.has_value() ? 0 : readings.point ? kPoint : kComma;
}

}  // namespace

void Sheet::add_cell(std::string_view text, bool typed) {
  text = trimmed(text);
  // Writers shield names from a spreadsheet's formulas with an apostrophe.
  if (text.size() > 1 && text[0] == '\'' && std::string_view("=+-@").find(text[1]) != std::string_view::npos) {
    text.remove_prefix(1);
  }
  const std::size_t column = typed_.size() - row_starts_.back();
  check_limit(name_, column + 1, kMostColumns, "columns");
  check_limit(name_, typed_.size(), kMostCells, "cells");
  check_limit(name_, text_.size() + text.size(), 3 * kMostFileBytes, "bytes of text");
  text_ += text;
  cell_starts_.push_back(static_cast<std::uint32_t>(text_.size()));
  typed_.push_back(typed);
  if (column_marks_.size() <= column) column_marks_.resize(column + 1);
  const unsigned marks =
      (text.find('.') != std::string_view::npos ? kPoint : 0) | (text.find(',') != std::string_view::npos ? kComma : 0);
  if (typed || (marks & ~column_marks_[column]) == 0) return;
  column_marks_[column] |= mark_shown(text);
  file_marks_ |= column_marks_[column];
}

void Sheet::end_row(int line) {
  while (typed_.size() > row_starts_.back() && cell_starts_.back() == cell_starts_[typed_.size() - 1]) {
    cell_starts_.pop_back();
    typed_.pop_back();
  }
  if (typed_.size() == row_starts_.back()) return;
  row_starts_.push_back(static_cast<std::uint32_t>(typed_.size()));
  lines_.push_back(line);
  check_limit(name_, lines_.size(), kMostRows, "rows");
}

std::string_view Sheet::cell(int row, int column) const {
  if (column < 0 || column >= width(row)) return {};
  const std::size_t k = row_starts_[row] + column;
  return std::string_view(text_).substr(cell_starts_[k], cell_starts_[k + 1] - cell_starts_[k]);
}

Number Sheet::number(int row, int column) const {
  const std::string_view text = cell(row, column);
  if (text.empty()) return {.problem = "is empty; give a number"};
  const auto [point, comma] = readings_of(text);
  if (!point && !comma) return {.problem = fmt("is {}; give a number", in_quotes(text))};
  if (!point || !comma || *point == *comma) return {point ? *point : *comma};
  unsigned marks = column_marks_[column] != 0 ? column_marks_[column] : file_marks_;
  if (typed_[row_starts_[row] + column]) marks = kPoint;
  if (marks == 0 && delimiter_ == ',' && text.find(',') == std::string_view::npos) marks = kPoint;
  if (marks == kPoint || marks == kComma) return {marks == kPoint ? *point : *comma};
  return {.problem =
              fmt("is {}, which is ambiguous: it may be {} or {}; drop the thousands mark, or add a fourth decimal",
                  in_quotes(text), *point, *comma)};
}

bool looks_like_value(std::string_view text) { return looks_like_number(text) || parse_stamp(text); }

bool looks_like_number(std::string_view text) {
  const Readings readings = readings_of(trimmed(text));
  return readings.point || readings.comma;
}

}  // namespace feedermarket::readers
