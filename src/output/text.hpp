#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

// Text for people to read.
namespace feedermarket {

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
/// "a, b and c".
std::string listed(const std::vector<std::string>& items);
/// "1 bus", "1,197 buses". The plural defaults to adding an s.
std::string counted(std::size_t count, std::string_view singular, std::string_view plural = "");
/// Without the control characters that a typed name could send to a terminal.
std::string printable(std::string_view text);
/// Broken at spaces into lines of at most 100 columns, each ending in a newline.
std::string paragraph(std::string_view text);

/// Columns for a terminal.
class TextTable {
 public:
  /// `alignment` has an 'l' or an 'r' for each column.
  TextTable(std::string alignment, std::vector<std::string> header);
  void add(std::vector<std::string> row);
  [[nodiscard]] std::string text() const;
  [[nodiscard]] const std::string& alignment() const { return alignment_; }
  /// The header comes first.
  [[nodiscard]] const std::vector<std::vector<std::string>>& rows() const { return rows_; }

 private:
  std::string alignment_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace feedermarket
