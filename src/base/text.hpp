#pragma once

#include <cstddef>
#include <format>
#include <string>
#include <string_view>
#include <vector>

#include "base/cents.hpp"

// Numbers, money and lists as text for people to read.
namespace feedermarket {

using Words = std::vector<std::string_view>;

std::string format_arguments(std::string_view pattern, std::format_args arguments);

/// std::format, with its machinery compiled once instead of in every file.
template <typename... Args>
std::string fmt(std::format_string<const Args&...> pattern, const Args&... arguments) {
  return format_arguments(pattern.get(), std::make_format_args(arguments...));
}

/// With thousands set apart, and never "-0.00": "1,253.30".
std::string fixed(double value, int decimals);
/// To so many significant digits: "0.00123", "4.2e-07".
std::string rounded(double value, int digits = 6);
/// A share as "12.3%".
std::string percent(double share, int decimals = 1);
/// A gap as a percentage with two significant digits, however small it is.
std::string gap_text(double gap);
/// "16.00 to 24.00", or one number where both ends print the same. `values` must not be empty.
std::string range_text(const std::vector<double>& values, int decimals = 2);
/// The decimals that show four digits of `largest`, held between `fewest` and `most`.
int decimals_to_show(double largest, int fewest, int most);
/// To start a sentence. Only for our own words, since a name keeps its case.
std::string capitalised(std::string text);
/// With thousands set apart: "1,253.30".
std::string money_text(Cents amount);
/// "1,253.30 EUR".
std::string in_currency(Cents amount, const std::string& currency);

std::string joined(const Words& words, std::string_view separator = ", ");
Words split(std::string_view text, char separator);

/// "a, b, c and 4 more".
std::string short_list(const std::vector<std::string>& items, std::size_t most = 8);

/// "a, b and c".
std::string listed(const std::vector<std::string>& items);
/// "1 bus", "1,197 buses". The plural defaults to adding an s.
std::string counted(std::size_t count, std::string_view singular, std::string_view plural = "");
/// Without the control characters that a typed name could send to a terminal.
std::string without_controls(std::string_view text);
}  // namespace feedermarket
