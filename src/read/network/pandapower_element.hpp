#pragma once

#include <optional>

#include "base/faults.hpp"
#include "read/network/pandapower_tables.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {

/// One row of a table.
struct Element {
  const Frame& frame;
  std::size_t row;
  std::string_view table;
  const std::string& file;
  Faults& faults;

  [[nodiscard]] const std::string& index() const { return frame.index[row]; }
  [[nodiscard]] std::string place() const { return fmt("{}, {} {}", file, table, index()); }
  [[nodiscard]] bool has_column(std::string_view column) const { return frame.columns.contains(column); }

  template <typename Type>
  [[nodiscard]] const Type* get(std::string_view column) const {
    const auto found = frame.columns.find(column);
    return found == frame.columns.end() ? nullptr : std::get_if<Type>(&frame.rows[row][found->second]);
  }

  [[nodiscard]] std::string text(std::string_view column) const {
    if (const auto* number = get<double>(column)) return fmt("{:.15g}", *number);
    return get<std::string>(column) != nullptr ? *get<std::string>(column) : "";
  }

  [[nodiscard]] double number(std::string_view column, std::optional<double> fallback = {}) const {
    if (const auto* value = get<double>(column)) return *value;
    const std::string written = text(column);
    if (const auto value = parse_plain_number(written)) return *value;
    if (!fallback || !written.empty()) {
      fault(fmt("{} is {}; give a number", column, written.empty() ? "missing" : in_quotes(written)));
    }
    return fallback.value_or(1);
  }

  [[nodiscard]] bool flag(std::string_view column, bool fallback) const {
    return number(column, fallback ? 1 : 0) != 0;
  }
  [[nodiscard]] bool in_service() const { return flag("in_service", true); }
  /// What multiplies the rating of one line or transformer.
  [[nodiscard]] double rating_share() const {
    const double loading = number("max_loading_percent", 0);  // 0 where none was given.
    return number("parallel", 1) * number("df", 1) * (loading > 0 ? loading / 100 : 1);
  }

  void fault(std::string_view problem) const {
    faults.add(text("name").empty() ? place() : fmt("{} ({})", place(), text("name")), problem);
  }
};

}  // namespace feedermarket::readers
