#include "present/formats/csv_writer.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace feedermarket {
namespace {

bool starts_formula(char c) { return c == '=' || c == '+' || c == '-' || c == '@' || c == '\t' || c == '\r'; }
bool needs_quotes(char c) { return c == ',' || c == '"' || c == '\n' || c == '\r' || c == ';' || c == '\t'; }

}  // namespace

std::string to_text(Cents amount) {
  const std::int64_t size = std::abs(amount.count);
  return (amount.count < 0 ? "-" : "") + std::to_string(size / 100) + (size % 100 < 10 ? ".0" : ".") +
         std::to_string(size % 100);
}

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

void CsvWriter::cell(double number) {
  if (!std::exchange(first_, false)) sink_.put(',');
  if (std::isfinite(number)) sink_.put_number(number);
}

void CsvWriter::end_row() {
  sink_.put("\n");
  first_ = true;
}

void CsvWriter::literal(std::string_view text) {
  if (!std::exchange(first_, false)) sink_.put(',');
  sink_.put(text);
}

}  // namespace feedermarket
