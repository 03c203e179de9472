#include "base/text.hpp"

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

std::string without_controls(std::string_view text) {
  std::string clean(text);
  std::ranges::replace_if(
      clean, [](char byte) { return static_cast<unsigned char>(byte) < 0x20 || byte == 0x7F; }, ' ');
  return clean;
}

std::string money_text(Cents amount) { return fixed(static_cast<double>(amount.count) / 100, 2); }

std::string in_currency(Cents amount, const std::string& currency) {
  return money_text(amount) + (currency.empty() ? "" : " " + currency);
}

std::string format_arguments(std::string_view pattern, std::format_args arguments) {
  return std::vformat(pattern, arguments);
}

std::string joined(const Words& words, std::string_view separator) {
  std::string text;
  for (const std::string_view& word : words) text.append(&word == words.data() ? "" : separator).append(word);
  return text;
}

Words split(std::string_view text, char separator) {
  Words parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(std::min(end + 1, text.size()))) {
    end = text.find(separator);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

std::string short_list(const std::vector<std::string>& items, std::size_t most) {
  std::string text;
  for (std::size_t k = 0; k < items.size() && k < most; ++k) text += (k > 0 ? ", " : "") + items[k];
  if (items.size() > most) text += " and " + std::to_string(items.size() - most) + " more";
  return text;
}

}  // namespace feedermarket
