#include "read/table/table.hpp"

#include <algorithm>
#include <limits>

#include "read/table/headers.hpp"

namespace feedermarket::readers {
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
    const auto has = [&](std::string_view name) {
      const std::string key = key_of(name);
      for (int column = 0; column < std::ssize(keys); ++column) {
        if (keys[column].empty() || key.empty() || keys[column][0] != key[0]) continue;
        if (keys[column] == key || addition_to(name, sheet.cell(row, column))) return true;
      }
      return false;
    };
    const auto words = std::ranges::count_if(keys, [](const std::string& k) { return !k.empty() && !is_digit(k[0]); });
    const std::pair score{std::ranges::count_if(expected, has), static_cast<int>(words)};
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
    const std::string worksheet = names_worksheet ? name.substr(hash + 1) : "";
    return std::make_shared<Sheet>(with_lines_split(parse_xlsx(bytes, name, worksheet)));
  }
  return std::make_shared<Sheet>(with_lines_split(parse_csv(bytes, name)));
}

Table::Table(SheetPointer sheet, const Words& expected) : sheet_(std::move(sheet)) {
  if (sheet_->rows() == 0) refuse(sheet_->name(), "the table is empty; give it a header and rows");
  header_row_ = find_header(*sheet_, expected);
  keys_ = keys_in(*sheet_, header_row_);
  for (int column = 0; column < std::ssize(keys_); ++column) header_.push_back(sheet_->cell(header_row_, column));
  for (const std::string_view name : expected) expected_keys_.push_back(key_of(name));
}

std::vector<int> Table::rows_of_any_width() const {
  const auto repeats_header = [&](int row) {
    return sheet_->cell(row, 0) == header_[0] && keys_in(*sheet_, row) == keys_;
  };
  std::vector<int> rows;
  const int end = end_of_data(*sheet_, header_row_);
  for (int row = header_row_ + 1; row < end; ++row) {
    if (!is_comment(*sheet_, row) && !repeats_header(row)) rows.push_back(row);
  }
  return rows;
}

std::vector<int> Table::data_rows() const {
  Faults faults;
  std::vector<int> rows = rows_of_any_width();
  for (const int row : rows) {
    if (is_too_wide(row)) faults.add(place(row), width_problem(row));
  }
  faults.throw_if_any();
  return rows;
}

std::vector<int> Table::remark_rows() const {
  std::vector<int> rows;
  const int end = end_of_data(*sheet_, header_row_);
  for (int row = 0; row < sheet_->rows(); ++row) {
    if (row < header_row_ || row >= end || (row > header_row_ && is_comment(*sheet_, row))) rows.push_back(row);
  }
  return rows;
}

std::string Table::width_problem(int row) const {
  return fmt(
      "the row has {} cells, but the header has {}; put quotes round a value that holds the delimiter, or name "
      "the extra column",
      sheet_->width(row), header_.size());
}

Number Table::number(int row, int column) const {
  return is_too_wide(row) ? Number{.problem = "is unclear: " + width_problem(row)} : sheet_->number(row, column);
}

std::string Table::place(int row) const { return fmt("{}:{}", sheet_->name(), sheet_->line(row)); }

int Table::find(std::string_view name) const {
  const auto known = found_.find(name);
  return known != found_.end() ? known->second : found_.emplace(name, search(name)).first->second;
}

int Table::search(std::string_view name) const {
  const std::string key = key_of(name);
  if (key.empty()) return kNoColumn;
  const auto columns_where = [&](const auto& fits) {
    std::vector<int> columns;
    for (int column = 0; column < std::ssize(keys_); ++column) {
      if (fits(column)) columns.push_back(column);
    }
    return columns;
  };
  std::vector<int> found = columns_where([&](int column) { return header_[column] == name; });
  if (found.empty()) found = columns_where([&](int column) { return keys_[column] == key; });
  const bool is_bare = !found.empty();
  if (found.empty()) {
    // "Bus (name)" is bus_name, and not bus with a remark.
    found = columns_where([&](int column) {
      return addition_to(name, header_[column]) && std::ranges::count(expected_keys_, keys_[column]) == 0;
    });
  }
  if (found.empty()) return kNoColumn;
  if (found.size() > 1) refuse(place(header_row_), fmt("{} columns are named {}; keep one", found.size(), name));
  const std::string_view header = header_[found[0]];
  if (const auto own = own_unit(name); own && !is_bare && !own->agrees_with(*addition_to(name, header))) {
    refuse(place(header_row_),
           fmt("the unit of column {} is not that of {}, which is {}; convert the values and correct the header",
               in_quotes(header), name, own->shown));
  }
  return found[0];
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
  refuse_header(fmt(
      "there is no column {}; {}", name,
      meant ? fmt("did you mean {}?", *meant) : "the columns are " + short_list({header_.begin(), header_.end()}, 20)));
}

void Table::refuse_header(std::string_view problem) const {
  std::string text(problem);
  const auto is_expected = [&](const std::string& key) { return std::ranges::count(expected_keys_, key) > 0; };
  if (std::ranges::any_of(header_, looks_like_value) && std::ranges::none_of(keys_, is_expected)) {
    text = "the table has no header, as this row holds values; add a row above them that names the columns";
  }
  if (const auto& others = sheet_->later_worksheets; !others.empty()) {
    text += fmt(". Only the first worksheet was read, and there {} also {}: name the right one, as in \"{}#{}\"",
                others.size() > 1 ? "are" : "is", short_list(others), sheet_->name(), others[0]);
  }
  refuse(place(header_row_), text);
}

void Table::remark_on_unit(std::string_view name, int column, Remarks& remarks) const {
  const std::optional<OwnUnit> own = own_unit(name);
  const std::optional<Unit> stated = addition_to(name, header_[column]);
  if (!own || !stated) return;
  if (!stated->currency.empty()) {
    remarks.currencies.push_back({sheet_->name(), std::string(header_[column]), stated->currency});
  }
  // A lone % is no part of a name, and the cells may carry it themselves.
  if (stated->has_other_words || !own->agrees_with(*stated)) {
    remarks.warnings.push_back(placed(
        sheet_->name(), fmt("column {} is read as {}, which is {}", in_quotes(header_[column]), name, own->shown)));
  }
}

void Table::check_columns(const Words& known, Remarks& remarks, const std::vector<int>& used) const {
  Words absent;
  std::vector<int> read = used;
  for (const std::string_view name : known) {
    const int column = find(name);
    if (column == kNoColumn) {
      absent.push_back(name);
    } else {
      read.push_back(column);
      remark_on_unit(name, column, remarks);
    }
  }
  std::vector<std::string> unknown;
  for (int column = 0; column < std::ssize(keys_); ++column) {
    if (keys_[column].empty() || std::ranges::count(read, column) > 0) continue;
    const auto meant = absent.size() < known.size() ? meant_by(header_[column], absent) : std::nullopt;
    if (meant) refuse(place(header_row_), fmt("unknown column {}; did you mean {}?", header_[column], *meant));
    unknown.emplace_back(header_[column]);
  }
  if (unknown.empty()) return;
  remarks.warnings.push_back(placed(sheet_->name(), "these columns are not used: " + short_list(unknown)));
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

}  // namespace feedermarket::readers
