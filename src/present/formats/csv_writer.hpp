#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/cents.hpp"
#include "present/formats/sink.hpp"

namespace feedermarket {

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
  void cell(double number) {
    if (waiting_count_ == waiting_.size()) put_waiting();
    waiting_[waiting_count_++] = number;
  }
  void cell(Cents amount);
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
    if constexpr (std::same_as<T, double>) {
      cell(content.value_or(NAN));
    } else {
      content ? cell(*content) : literal("");
    }
  }
  void end_row();

 private:
  static constexpr std::size_t kMostWaiting = 16;
  void put_waiting();
  void start_cell();
  void literal(std::string_view text);

  Sink& sink_;
  /// A row takes each number from another series, far away in memory. Fetched in one go, they are waited for together.
  std::array<double, kMostWaiting> waiting_{};
  std::size_t waiting_count_ = 0;
  bool first_ = true;
};

}  // namespace feedermarket
