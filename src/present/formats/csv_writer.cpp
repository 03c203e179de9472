#include "present/formats/csv_writer.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <span>
#include <utility>

namespace feedermarket {
namespace {

bool starts_formula(char c) { return c == '=' || c == '+' || c == '-' || c == '@' || c == '\t' || c == '\r'; }
bool needs_quotes(char c) { return c == ',' || c == '"' || c == '\n' || c == '\r' || c == ';' || c == '\t'; }

}  // namespace

void CsvWriter::cell(std::string_view text) {
  if (text.empty()) return literal("");
  const bool quoted = std::ranges::any_of(text, needs_quotes) || text.front() == ' ' || text.back() == ' ';
  literal(quoted ? "\"" : "");
  if (starts_formula(text.front())) sink_.put('\'');
  if (!quoted) return sink_.put(text);
  for (const char letter : text) {
    if (letter == '"') sink_.put('"');
    sink_.put(letter);
  }
  sink_.put('"');
}

// "-12.05".
void CsvWriter::cell(Cents amount) {
  const std::int64_t size = std::abs(amount.count);
  literal(amount.count < 0 ? "-" : "");
  sink_.put(std::to_string(size / 100));
  sink_.put('.');
  sink_.put(static_cast<char>('0' + size / 10 % 10));
  sink_.put(static_cast<char>('0' + size % 10));
}

void CsvWriter::end_row() {
  put_waiting();
  sink_.put('\n');
  first_ = true;
}

void CsvWriter::put_waiting() {
  for (const double number : std::span(waiting_).first(std::exchange(waiting_count_, 0))) {
    start_cell();
    if (std::isfinite(number)) sink_.put_number(number);
  }
}

void CsvWriter::start_cell() {
  if (!std::exchange(first_, false)) sink_.put(',');
}

void CsvWriter::literal(std::string_view text) {
  put_waiting();
  start_cell();
  sink_.put(text);
}

}  // namespace feedermarket
