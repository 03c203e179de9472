#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/cents.hpp"
#include "present/formats/sink.hpp"

namespace feedermarket {

/// "-12.05".
std::string to_text(Cents amount);

/// Streams CSV: `csv.row("time", "p_mw"); csv.row(label, 1.5);`. Text that a spreadsheet would run as a formula gets a
/// leading apostrophe. A number that is not finite, like an empty optional, leaves its cell empty.
class CsvWriter {
 public:
  explicit CsvWriter(Sink& sink) : sink_(sink) {}

  template <typename... Cells>
  void row(const Cells&... cells) {
    (cell(cells), ...);
    end_row();
  }

  void cell(std::string_view text);
  void cell(double number);
  void cell(Cents amount) { literal(to_text(amount)); }
  template <std::integral T>
  void cell(T number) {
    if constexpr (std::same_as<T, bool>) {
      literal(number ? "true" : "false");
    } else {
      literal(std::to_string(number));
    }
  }
  template <typename T>
  void cell(const std::optional<T>& content) {
    content ? cell(*content) : literal("");
  }
  void end_row();

 private:
  void literal(std::string_view text);

  Sink& sink_;
  bool first_ = true;
};

}  // namespace feedermarket
