#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace feedermarket::readers {

/// A cell read as a number. With a `problem`, such as "is empty; give a number", there is no value.
struct Number {
  double value = 0;
  std::string problem;
};

/// The cells of a CSV file or a worksheet, trimmed, without empty rows. It does not know which row is the header.
class Sheet {
 public:
  Sheet(std::string name, char delimiter) : name_(std::move(name)), delimiter_(delimiter) {}

  /// Where a workbook's first worksheet was taken for want of a name, those that follow it.
  std::vector<std::string> later_worksheets;

  /// A `typed` cell is a number that a workbook stores as one, so its point is a decimal point.
  void add_cell(std::string_view text, bool typed = false);
  void end_row(int line);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int rows() const { return static_cast<int>(lines_.size()); }
  /// Up to the last cell that is not empty.
  [[nodiscard]] int width(int row) const { return static_cast<int>(row_starts_[row + 1] - row_starts_[row]); }
  [[nodiscard]] int line(int row) const { return lines_[row]; }
  /// Empty outside the row.
  [[nodiscard]] std::string_view cell(int row, int column) const;
  /// Whether 1.234 or 1,234 has a decimal or a thousands mark is settled by the column's other numbers, then the
  /// file's.
  [[nodiscard]] Number number(int row, int column) const;

 private:
  std::string name_;
  char delimiter_;
  std::string text_;
  std::vector<std::uint32_t> cell_starts_{0};
  std::vector<bool> typed_;
  std::vector<std::uint32_t> row_starts_{0};
  std::vector<int> lines_;
  std::vector<unsigned> column_marks_;  ///< The decimal marks that each column is seen to use.
  unsigned file_marks_ = 0;
};

/// Whether the text is a number in any spelling that a Sheet reads.
bool looks_like_number(std::string_view text);
/// Whether it is a number or a time, and so no name.
bool looks_like_value(std::string_view text);

Sheet parse_csv(std::string_view bytes, const std::string& name);
/// A spreadsheet that expects another delimiter keeps each line of a CSV file as one cell. This splits such cells, and
/// returns any other sheet as it is.
Sheet with_lines_split(Sheet sheet);
/// An empty `worksheet` takes the first visible one that has cells.
Sheet parse_xlsx(std::string_view bytes, const std::string& name, std::string_view worksheet);

}  // namespace feedermarket::readers
