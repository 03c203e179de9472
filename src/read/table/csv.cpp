#include <algorithm>
#include <map>

#include "read/table/sheet.hpp"
#include "read/text.hpp"
#include "read/time/stamp.hpp"

namespace feedermarket::readers {
namespace {

constexpr std::size_t kSampleBytes = 65536;
constexpr char kOneColumn = '\n';

// The rows of a sample. A line break inside a quoted cell does not end one.
Words rows_of(std::string_view sample) {
  Words rows;
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t k = 0; k < sample.size(); ++k) {
    // Elsewhere in a cell, a quote is a letter like any other: 5" pipe.
    const bool may_open = k == start || std::string_view(",;\t|\"").find(sample[k - 1]) != std::string_view::npos;
    if (sample[k] == '"' && (quoted || may_open)) quoted = !quoted;
    if (sample[k] != '\n' || quoted) continue;
    rows.push_back(sample.substr(start, k - start));
    start = k + 1;
  }
  rows.push_back(sample.substr(start));
  return rows;
}

// The most lines that agree on how many delimiters they have outside quotes.
int agreeing_lines(const Words& lines, char delimiter) {
  std::map<int, int> lines_by_count;
  int most = 0;
  bool only_numbers = true;
  for (const std::string_view line : lines) {
    int count = 0;
    bool quoted = false;
    for (const char c : trimmed(line)) {
      quoted ^= c == '"';
      count += !quoted && c == delimiter ? 1 : 0;
    }
    if (count == 0) continue;
    most = std::max(most, ++lines_by_count[count]);
    only_numbers = only_numbers && looks_like_number(line);
  }
  return only_numbers ? 0 : most;
}

// Commas also occur in numbers and titles, so another delimiter wins even if it is a little less regular.
char guess_delimiter(std::string_view text) {
  const Words lines = rows_of(text.substr(0, kSampleBytes));
  char best = kOneColumn;
  double best_score = 0;
  for (const char delimiter : {';', '\t', ',', '|'}) {
    const double score = agreeing_lines(lines, delimiter) * (delimiter == ',' || delimiter == '|' ? 0.6 : 1);
    if (score <= best_score) continue;
    best = delimiter;
    best_score = score;
  }
  return best;
}

class CsvSplitter {
 public:
  CsvSplitter(std::string_view text, const std::string& name, char delimiter)
      : rest_(text), delimiter_(delimiter), sheet_(name, delimiter == kOneColumn ? ',' : delimiter) {}

  Sheet split() && {
    while (!rest_.empty()) {
      const int first_line = line_;
      while (read_cell()) {
      }
      sheet_.end_row(first_line);
      ++line_;
    }
    return std::move(sheet_);
  }

 private:
  // True if the row goes on.
  bool read_cell() {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (rest_.starts_with("=\"")) rest_.remove_prefix(1);  // How Excel is told to keep leading zeros.
    cell_.clear();
    if (rest_.starts_with('"')) read_quoted();
    const auto end = std::ranges::find_if(rest_, [&](char c) { return c == delimiter_ || c == '\n'; });
    sheet_.add_cell(cell_.append(rest_.begin(), end));
    const bool more = end != rest_.end() && *end != '\n';
    rest_ = {end == rest_.end() ? end : end + 1, rest_.end()};
    return more;
  }

  void read_quoted() {
    while (true) {
      const std::size_t close = rest_.find('"', 1);
      if (close == std::string_view::npos) {
        refuse(fmt("{}:{}", sheet_.name(), line_), "a quote opens here and never closes; close or remove it");
      }
      cell_ += rest_.substr(1, close - 1);
      rest_.remove_prefix(close + 1);
      if (!rest_.starts_with('"')) break;
      cell_ += '"';
    }
    line_ += static_cast<int>(std::ranges::count(cell_, '\n'));
  }

  std::string_view rest_;
  char delimiter_;
  Sheet sheet_;
  std::string cell_;
  int line_ = 1;
};

}  // namespace

Sheet parse_csv(std::string_view bytes, const std::string& name) {
  const std::string text = decode_text(bytes, name);
  const bool announced = text.size() > 5 && lowered(text.substr(0, 4)) == "sep=" && text[5] == '\n';
  const std::string_view body = std::string_view(text).substr(announced ? 5 : 0);
  return CsvSplitter(body, name, announced ? text[4] : guess_delimiter(body)).split();
}

Sheet with_lines_split(Sheet sheet) {
  for (int row = 0; row < sheet.rows(); ++row) {
    if (sheet.width(row) > 1) return sheet;
  }
  std::string text;
  int line = 1;
  int single_values = 0;
  for (int row = 0; row < sheet.rows(); ++row) {
    for (; line < sheet.line(row); ++line) text += '\n';
    const std::string_view cell = sheet.cell(row, 0);
    text += cell;
    line += static_cast<int>(std::ranges::count(cell, '\n'));
    const bool has_delimiter = cell.find_first_of(",;\t|") != std::string_view::npos;
    // Of an interval, only the start is parsed, so a whole line that starts with one would pass for a stamp.
    const bool is_stamp = cell.find(" - ") == std::string_view::npos && parse_stamp(cell);
    if (!has_delimiter || looks_like_number(cell) || is_stamp) ++single_values;
  }
  if (2 * single_values >= sheet.rows()) return sheet;
  Sheet split = CsvSplitter(text, sheet.name(), guess_delimiter(text)).split();
  split.later_worksheets = std::move(sheet.later_worksheets);
  return split;
}

}  // namespace feedermarket::readers
