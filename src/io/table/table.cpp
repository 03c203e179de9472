#include "io/table/table.hpp"

#include <algorithm>
#include <limits>

namespace feedermarket::io {
namespace {

constexpr int kMostRowsAboveHeader = 100;

std::vector<std::string> keys_in(const Sheet& sheet, int row) {
  std::vector<std::string> keys(sheet.width(row));
  for (int column = 0; column < sheet.width(row); ++column) keys[column] = key_of(sheet.cell(row, column));
  return keys;
}

int find_header(const Sheet& sheet, const Words& expected) {
  int header = 0;
  std::pair<std::ptrdiff_t, int> best;  // Names found, then cells that are words.
  for (int row = 0; row < std::min(sheet.rows(), kMostRowsAboveHeader); ++row) {
    const auto keys = keys_in(sheet, row);
    const auto found = std::ranges::count_if(
        expected, [&](std::string_view name) { return std::ranges::find(keys, key_of(name)) != keys.end(); });
    const auto words = std::ranges::count_if(keys, [](const std::string& k) { return !k.empty() && !is_digit(k[0]); });
    const std::pair score{found, static_cast<int>(words)};
    if (score <= best) continue;
    best = score;
    header = row;
  }
  return header;
}

bool is_comment(const Sheet& sheet, int row) {
  const std::string_view first = sheet.cell(row, 0);
  return first == "#" || first.starts_with("# ") || first.starts_with("```");
}

// Words on their own, set apart below the table: "Source: ...".
int end_of_data(const Sheet& sheet, int header) {
  int end = sheet.rows();
  if (sheet.width(header) < 2) return end;
  for (int row = end - 1; row > header + 1 && sheet.width(row) == 1; --row) {
    const std::string_view text = sheet.cell(row, 0);
    if (is_digit(text[0]) || text.find(' ') == std::string_view::npos) break;
    if (sheet.line(row) > sheet.line(row - 1) + 1) end = row;
  }
  return end;
}

}  // namespace

SheetPointer read_sheet(Files& files, const std::string& name) {
  const std::size_t hash = name.rfind('#');
  const bool names_worksheet = hash != std::string::npos && extension_of(name.substr(0, hash)).starts_with(".xls");
  const std::string& bytes = files.read(names_worksheet ? name.substr(0, hash) : name);
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    refuse(name, "this is an old or encrypted Excel file; save it as .xlsx without a password, or as CSV");
  }
  if (bytes.starts_with("PK\x03\x04") || names_worksheet) {
    return std::make_shared<Sheet>(parse_xlsx(bytes, name, names_worksheet ? name.substr(hash + 1) : ""));
  }
  return std::make_shared<Sheet>(parse_csv(bytes, name));
}

Table::Table(SheetPointer sheet, const Words& expected) : sheet_(std::move(sheet)) {
  if (sheet_->rows() == 0) refuse(sheet_->name(), "the table is empty; give it a header and rows");
  header_row_ = find_header(*sheet_, expected);
  keys_ = keys_in(*sheet_, header_row_);
  for (int column = 0; column < std::ssize(keys_); ++column) header_.push_back(sheet_->cell(header_row_, column));
}

std::vector<int> Table::data_rows() const {
  const auto repeats_header = [&](int row) {
    return sheet_->cell(row, 0) == header_[0] && keys_in(*sheet_, row) == keys_;
  };
  Faults faults;
  std::vector<int> rows;
  const int end = end_of_data(*sheet_, header_row_);
  for (int row = header_row_ + 1; row < end; ++row) {
    if (is_comment(*sheet_, row) || repeats_header(row)) continue;
    rows.push_back(row);
    if (sheet_->width(row) <= std::ssize(header_)) continue;
    faults.add(place(row), fmt("the row has {} cells, but the header has {}; put quotes round a value that holds the "
                               "delimiter, or name the extra column",
                               sheet_->width(row), header_.size()));
  }
  faults.throw_if_any();
  return rows;
}

std::string Table::place(int row) const { return fmt("{}:{}", sheet_->name(), sheet_->line(row)); }

int Table::find(std::string_view name) const {
  const std::string key = key_of(name);
  const auto alike = key.empty() ? 0 : std::ranges::count(keys_, key);
  if (alike == 0) return kNoColumn;
  if (alike == 1) return static_cast<int>(std::ranges::find(keys_, key) - keys_.begin());
  if (std::ranges::count(header_, name) != 1) {
    refuse(place(header_row_), fmt("{} columns are named {}; keep one", alike, name));
  }
  return static_cast<int>(std::ranges::find(header_, name) - header_.begin());
}

int Table::find_any(const Words& names) const {
  for (const std::string_view name : names) {
    if (const int column = find(name); column != kNoColumn) return column;
  }
  return kNoColumn;
}

int Table::require(std::string_view name) const {
  const int column = find(name);
  if (column != kNoColumn) return column;
  const auto meant = nearest(name, header_);
  refuse(place(header_row_), fmt("there is no column {}; {}", name,
                                 meant ? fmt("did you mean {}?", *meant)
                                       : "the columns are " + short_list({header_.begin(), header_.end()}, 20)));
}

void Table::check_columns(const Words& known, std::vector<std::string>& warnings) const {
  Words absent = known;
  std::erase_if(absent, [&](std::string_view name) { return find(name) != kNoColumn; });
  std::vector<std::string> unknown;
  for (std::size_t column = 0; column < keys_.size(); ++column) {
    const auto is_this = [&](std::string_view name) { return key_of(name) == keys_[column]; };
    if (keys_[column].empty() || std::ranges::any_of(known, is_this)) continue;
    if (const auto meant = nearest(header_[column], absent)) {
      refuse(place(header_row_), fmt("unknown column {}; did you mean {}?", header_[column], *meant));
    }
    unknown.emplace_back(header_[column]);
  }
  if (!unknown.empty())
    warnings.push_back(placed(sheet_->name(), "these columns are not used: " + short_list(unknown)));
}

std::string Record::text(std::string_view column) const {
  return std::string(table.sheet().cell(row, table.find(column)));
}

std::string Record::required_text(std::string_view column) const {
  const std::string_view cell = table.sheet().cell(row, table.require(column));
  if (cell.empty()) faults.add(place(), fmt("{} is empty; fill it in", column));
  return std::string(cell);
}

double Record::number(std::string_view column, std::optional<double> fallback) const {
  const int at = fallback ? table.find(column) : table.require(column);
  const std::string_view cell = table.sheet().cell(row, at);
  if (fallback && (is_blank(cell) || (*fallback == kNoLimit && lowered(cell) == "inf"))) return *fallback;
  const Number read = table.sheet().number(row, at);
  if (!read.problem.empty()) faults.add(place(), fmt("{} {}", column, read.problem));
  return read.problem.empty() ? read.value : std::numeric_limits<double>::quiet_NaN();
}

bool Record::flag(std::string_view column, std::optional<bool> fallback) const {
  const std::string_view cell = table.sheet().cell(row, fallback ? table.find(column) : table.require(column));
  const std::optional<bool> value = is_blank(cell) ? fallback : parse_flag(cell);
  if (!value) faults.add(place(), fmt("{} is {}; give yes or no", column, in_quotes(cell)));
  return value.value_or(false);
}

bool is_blank(std::string_view cell) {
  if (cell.size() > 4) return false;
  const std::string word = lowered(cell);
  return word.empty() || word == "-" || word == "\u2013" || word == "n/a" || word == "na" || word == "n/e" ||
         word == "null" || word == "none";
}

}  // namespace feedermarket::io
