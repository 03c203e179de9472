#include "output/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace feedermarket {
namespace {

std::string digits_of(double value, std::chars_format format, int precision) {
  std::array<char, 400> buffer{};
  return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value, format, precision).ptr};
}

// Counts characters rather than the bytes of their UTF-8.
std::size_t width(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; });
}

}  // namespace

std::string fixed(double value, int decimals) {
  if (!std::isfinite(value)) return "n/a";
  std::string text = digits_of(std::abs(value), std::chars_format::fixed, decimals);
  for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) text.insert(end - 3, ",");
  return value < 0 && text.find_first_of("123456789") != std::string::npos ? "-" + text : text;
}

std::string rounded(double value, int digits) {
  return digits_of(value == 0 ? 0.0 : value, std::chars_format::general, digits);
}

std::string percent(double share, int decimals) {
  return std::isfinite(share) ? fixed(100 * share, decimals) + "%" : "n/a";
}

std::string gap_text(double gap) {
  if (!std::isfinite(gap)) return "unknown";
  if (gap < 1e-6) return "under 0.0001%";
  return percent(gap, std::max(0, 1 - static_cast<int>(std::floor(std::log10(100 * gap)))));
}

std::string range_text(const std::vector<double>& values, int decimals) {
  const std::string low = fixed(std::ranges::min(values), decimals);
  const std::string high = fixed(std::ranges::max(values), decimals);
  return low == high ? low : low + " to " + high;
}

int decimals_to_show(double largest, int fewest, int most) {
  if (!std::isnormal(largest)) return fewest;
  return std::clamp(3 - static_cast<int>(std::floor(std::log10(std::abs(largest)))), fewest, most);
}

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

std::string listed(const std::vector<std::string>& items) {
  std::string text;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (k > 0) text += k + 1 < items.size() ? ", " : " and ";
    text += items[k];
  }
  return text;
}

std::string counted(std::size_t count, std::string_view singular, std::string_view plural) {
  const std::string many = plural.empty() ? std::string(singular) + "s" : std::string(plural);
  return fixed(static_cast<double>(count), 0) + " " + (count == 1 ? std::string(singular) : many);
}

std::string printable(std::string_view text) {
  std::string clean(text);
  std::ranges::replace_if(
      clean, [](char byte) { return static_cast<unsigned char>(byte) < 0x20 || byte == 0x7F; }, ' ');
  return clean;
}

std::string paragraph(std::string_view text) {
  constexpr std::size_t kColumns = 100;
  std::string lines = printable(text);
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
  for (std::string& cell : row) cell = printable(cell);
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
