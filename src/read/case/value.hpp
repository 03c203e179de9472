#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/faults.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {

/// A value of the case file, of an offers table or of an override.
struct Value {
  enum class Kind { absent, flag, number, text, list, table };

  Kind kind = Kind::absent;
  double number = 0;
  std::string text;          ///< Also a number as it was written, for where it is a name.
  std::vector<Value> items;  ///< Of a list or a table.
  std::string key;           ///< Its name in its table.
  std::string place;
  double factor = 1;  ///< From KEY*=FACTOR. It applies to the default too.
  bool overridden = false;

  /// An absent value if the table has no such key.
  [[nodiscard]] const Value& operator[](std::string_view name) const;
  /// Adds the key if it is new.
  Value& entry(std::string_view name);
  [[nodiscard]] bool given() const { return kind != Kind::absent; }
  /// For messages: `"abc"`, `12`, `a list`.
  [[nodiscard]] std::string shown() const;
};

inline Value text_value(const std::string& key, const std::string& text) {
  return {.kind = Value::Kind::text, .text = text, .key = key};
}

Value parse_toml(std::string_view text, const std::string& name);
/// The value of an override: TOML if it is that, and otherwise text.
Value parse_toml_value(std::string_view text, const std::string& place);

/// Applies those overrides that are for retailers, stores and flexible loads, or else the others.
void apply_overrides(Value& document, const std::vector<std::string>& overrides, bool for_named_parties);

/// A table of the case, read by key. An unknown key or a value of the wrong kind goes to `faults`.
class Section {
 public:
  Section(const Value& table, std::string title, const Words& keys, Faults& faults);

  [[nodiscard]] const Value& operator[](std::string_view key) const { return table_[key]; }
  [[nodiscard]] const std::string& place() const { return table_.place; }
  [[nodiscard]] Faults& faults() const { return faults_; }
  /// Without a fallback, the key is required.
  [[nodiscard]] double number(std::string_view key, std::optional<double> fallback = {}) const;
  [[nodiscard]] double ranged(std::string_view key, double fallback, double low, double high) const;
  [[nodiscard]] std::string text(std::string_view key, std::optional<std::string_view> fallback = {}) const;
  [[nodiscard]] bool flag(std::string_view key, bool fallback) const;
  /// One of `words`, in any letter case, or empty if the key is absent.
  [[nodiscard]] std::string choice(std::string_view key, const Words& words) const;
  /// A file's name, with forward slashes.
  [[nodiscard]] std::string path(std::string_view key) const;
  /// The tables of `[[key]]`.
  [[nodiscard]] const std::vector<Value>& tables(std::string_view key) const;

  void fault(std::string_view key, std::string_view problem) const;
  void missing(std::string_view key) const;
  void wrong(std::string_view key, std::string_view wanted) const;

 private:
  const Value& table_;
  std::string title_;
  Faults& faults_;
};

}  // namespace feedermarket::readers
