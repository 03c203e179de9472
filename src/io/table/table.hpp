#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/table/sheet.hpp"
#include "io/text.hpp"
#include "model/faults.hpp"

namespace feedermarket::io {

using SheetPointer = std::shared_ptr<const Sheet>;

/// Reads CSV or .xlsx, whichever the bytes are. "book.xlsx#Offers" names a worksheet.
SheetPointer read_sheet(Files& files, const std::string& name);

inline constexpr int kNoColumn = -1;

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
  /// "file:line".
  [[nodiscard]] std::string place(int row) const;

  /// The column of that name in any case and punctuation, or kNoColumn. Refuses a name that two columns have.
  [[nodiscard]] int find(std::string_view name) const;
  /// The first of the names that the table has.
  [[nodiscard]] int find_any(const Words& names) const;
  [[nodiscard]] int require(std::string_view name) const;
  /// Refuses a column that looks like a slip for a known one that is absent, and warns of other unknown ones.
  void check_columns(const Words& known, std::vector<std::string>& warnings) const;

 private:
  SheetPointer sheet_;
  int header_row_ = 0;
  Words header_;
  std::vector<std::string> keys_;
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

}  // namespace feedermarket::io
