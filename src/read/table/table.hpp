#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/faults.hpp"
#include "read/files.hpp"
#include "read/table/sheet.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {

using SheetPointer = std::shared_ptr<const Sheet>;

/// Reads CSV or .xlsx, whichever the bytes are. "book.xlsx#Offers" names a worksheet.
SheetPointer read_sheet(Files& files, const std::string& name);

inline constexpr int kNoColumn = -1;

/// A currency that a header names.
struct StatedCurrency {
  std::string file;
  std::string header;
  std::string code;
};

/// What the readers of a case's tables notice on the way.
struct Remarks {
  std::vector<std::string> warnings;
  std::vector<StatedCurrency> currencies;  ///< To be held against the case's, once that is known.
};

/// A sheet with its header found. Rows are numbered as the sheet's.
class Table {
 public:
  /// The header is the row near the top that has the most of the `expected` names.
  Table(SheetPointer sheet, const Words& expected);

  [[nodiscard]] const Sheet& sheet() const { return *sheet_; }
  [[nodiscard]] int header_row() const { return header_row_; }
  [[nodiscard]] const Words& header() const { return header_; }
  /// Those below the header, but for comments, footnotes and repeats of the header. Refuses rows wider than it.
  [[nodiscard]] std::vector<int> data_rows() const;
  /// The same, for a series, in which a row that is too wide spoils only its own day. `number` reports it.
  [[nodiscard]] std::vector<int> rows_of_any_width() const;
  /// The titles, comments and footnotes.
  [[nodiscard]] std::vector<int> remark_rows() const;
  [[nodiscard]] Number number(int row, int column) const;
  /// "file:line".
  [[nodiscard]] std::string place(int row) const;

  /// The column of that name in any case and punctuation, with or without a unit after it, or kNoColumn. Refuses a name
  /// that two columns have, and a unit that is not the name's.
  [[nodiscard]] int find(std::string_view name) const;
  /// The first of the names that the table has.
  [[nodiscard]] int find_any(const Words& names) const;
  [[nodiscard]] int require(std::string_view name) const;
  /// Refuses a column that is plainly meant for a known one that is absent, and warns of other unknown ones. Those in
  /// `used` are read in another way.
  void check_columns(const Words& known, Remarks& remarks, const std::vector<int>& used = {}) const;
  /// Refuses the table for lack of a column, and names the likely cause if there is no header or another worksheet.
  [[noreturn]] void refuse_header(std::string_view problem) const;

 private:
  [[nodiscard]] int search(std::string_view name) const;
  [[nodiscard]] bool is_too_wide(int row) const { return sheet_->width(row) > std::ssize(header_); }
  [[nodiscard]] std::string width_problem(int row) const;
  void remark_on_unit(std::string_view name, int column, Remarks& remarks) const;

  SheetPointer sheet_;
  int header_row_ = 0;
  Words header_;
  std::vector<std::string> keys_;
  std::vector<std::string> expected_keys_;
  mutable std::map<std::string, int, std::less<>> found_;  ///< Each row asks for the same few names.
};

/// One row, read by column name. What is wrong goes to `faults`, so that every bad row is reported at once.
struct Record {
  const Table& table;
  int row;
  Faults& faults;

  [[nodiscard]] std::string place() const { return table.place(row); }
  [[nodiscard]] std::string text(std::string_view column) const;
  [[nodiscard]] std::string required_text(std::string_view column) const;
  /// An empty cell gives `fallback`, and is a fault without one.
  [[nodiscard]] double number(std::string_view column, std::optional<double> fallback = {}) const;
  [[nodiscard]] bool flag(std::string_view column, std::optional<bool> fallback = {}) const;
};

/// Empty, or a mark that stands for no value: "-", "n/a".
bool is_blank(std::string_view cell);

}  // namespace feedermarket::readers
