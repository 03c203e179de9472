#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

// Text laid out for a terminal.
namespace feedermarket {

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
