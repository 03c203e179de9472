#pragma once

#include <functional>
#include <numeric>

#include "read/text.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {

inline std::string rows(int count, const std::function<std::string(int)>& row) {
  std::string text;
  for (int k = 0; k < count; ++k) text += row(k) + "\n";
  return text;
}

inline Series counting(int count, double first = 0) {
  Series values(count);
  std::iota(values.begin(), values.end(), first);
  return values;
}

/// A case whose price is read from a table that each test gives.
class PriceTable : public Inputs {
 protected:
  /// `more` follows "[series]".
  Case day_of(const std::string& table, const std::string& more = "", const std::string& date = "") {
    write("day.csv", table);
    return load("price = 'price'\n[series]\nfile = 'day.csv'\n" + more, {.date = date});
  }
  Series prices_of(const std::string& table, const std::string& more = "", const std::string& date = "") {
    return day_of(table, more, date).substation.price;
  }
  std::string fault_of(const std::string& table, const std::string& more = "", const std::string& date = "") {
    return refusal([&] { return day_of(table, more, date); });
  }
  /// `more` follows the file's name in the table form of a series.
  Case exported(const std::string& table, const std::string& more = "", const std::string& date = "") {
    write("export.csv", table);
    return load("price = { file = 'export.csv'" + more + " }", {.date = date});
  }

  const std::string berlin_ = "timezone = 'Europe/Berlin'\n";
  const std::string hours_ = rows(24, [](int h) { return fmt("2025-06-18 {:02}:00,{}", h, h); });
};

}  // namespace feedermarket::test
