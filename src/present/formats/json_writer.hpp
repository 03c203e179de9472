#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "present/formats/sink.hpp"

namespace feedermarket {

/// Streams JSON, a member to a line and a list of plain values on one line. The text is also safe inside an HTML
/// script element. A number that is not finite becomes null.
///
///   json.object([&] {
///     json.field("name", name);
///     json.key("rows").objects(rows, [&](const Row& row) { json.field("p_mw", row.p_mw); });
///   });
class JsonWriter {
 public:
  explicit JsonWriter(Sink& sink) : sink_(sink) {}

  JsonWriter& key(std::string_view name);
  template <typename T>
  void field(std::string_view name, const T& content) {
    key(name).value(content);
  }

  template <typename Body>
  void object(const Body& write_members) {
    open('{', Layout::lines);
    write_members();
    close('}');
  }
  template <typename Body>
  void array(const Body& write_items) {
    open('[', Layout::lines);
    write_items();
    close(']');
  }
  /// An array with an object for each row.
  template <typename Rows, typename Body>
  void objects(const Rows& rows, const Body& write_members) {
    array([&] {
      for (const auto& row : rows) object([&] { write_members(row); });
    });
  }

  void null() { literal("null"); }
  void value(double number);
  void value(std::string_view text);
  template <std::integral T>
  void value(T number) {
    if constexpr (std::same_as<T, bool>) {
      literal(number ? "true" : "false");
    } else {
      literal(std::to_string(number));
    }
  }
  template <typename T>
  void value(const std::optional<T>& content) {
    content ? value(*content) : null();
  }
  template <typename T>
  void value(const std::vector<T>& items) {
    open('[', Layout::one_line);
    for (const T& item : items) value(item);
    close(']');
  }

 private:
  enum class Layout { lines, one_line };
  void open(char bracket, Layout layout);
  void close(char bracket);
  void start_item();
  void new_line();
  void literal(std::string_view text);
  void quote(std::string_view text);

  Sink& sink_;
  std::vector<Layout> open_;
  bool first_ = true;
  bool after_key_ = false;
};

}  // namespace feedermarket
