#include "present/formats/text_table.hpp"

#include <algorithm>

namespace feedermarket {
namespace {

// Counts characters rather than the bytes of their UTF-8.
std::size_t width(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; });
}

}  // namespace

std::string paragraph(std::string_view text) {
  constexpr std::size_t kColumns = 100;
  std::string lines = without_controls(text);
  for (std::size_t start = 0; lines.size() - start > kColumns;) {
    std::size_t space = lines.rfind(' ', start + kColumns);
    if (space == std::string::npos || space < start) space = lines.find(' ', start);
    if (space == std::string::npos) break;
    lines[space] = '\n';
    start = space + 1;
  }
  return lines + '\n';
}

TextTable::TextTable(std::string alignment, std::vector<std::string> header) : alignment_(std::move(alignment)) {
  add(std::move(header));
}

void TextTable::add(std::vector<std::string> row) {
  row.resize(alignment_.size());
  for (std::string& cell : row) cell = without_controls(cell);
  rows_.push_back(std::move(row));
}

std::string TextTable::text() const {
  std::vector<std::size_t> widths(alignment_.size());
  for (const auto& row : rows_) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], width(row[k]));
  }
  std::string lines;
  for (const auto& row : rows_) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - width(row[k]), ' ');
      lines += (k > 0 ? "  " : "") + (alignment_[k] == 'r' ? padding + row[k] : row[k] + padding);
    }
    lines.erase(lines.find_last_not_of(' ') + 1);
    lines += '\n';
  }
  return lines;
}

}  // namespace feedermarket
