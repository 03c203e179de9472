#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "circuit/matrix.hpp"

namespace feedermarket::readers::dss {

/// A property's value as it was typed, without its quotes. A fault in it is refused with its place.
class Value {
 public:
  /// `owner` is "file:line: line.a", and `name` the property's.
  Value(std::string_view owner, std::string_view name, std::string_view text)
      : owner_(owner), name_(name), text_(text) {}

  [[nodiscard]] std::string_view name() const { return name_; }
  [[nodiscard]] std::string_view text() const { return text_; }
  /// Another text, whose faults are told at this place.
  [[nodiscard]] Value with_text(std::string_view text) const { return {owner_, name_, text}; }
  /// In lower case.
  [[nodiscard]] std::string word() const;
  /// A plain number, or one in reverse Polish notation.
  [[nodiscard]] double number() const;
  [[nodiscard]] double positive() const;
  [[nodiscard]] int whole(int least, int most) const;
  [[nodiscard]] bool flag() const;
  /// The one of `choices`, which are parted by spaces, that it is or begins.
  [[nodiscard]] std::string_view choice(std::string_view choices) const;
  [[nodiscard]] bool is_delta() const;
  /// The length of its unit, or 0 for "none".
  [[nodiscard]] double unit_metres() const;

  [[nodiscard]] std::vector<Value> items() const;
  [[nodiscard]] std::vector<double> numbers() const;
  /// [real, imaginary].
  [[nodiscard]] Complex complex() const;
  /// A symmetric matrix from its lower triangle, or from all of it.
  [[nodiscard]] Matrix matrix(int size) const;

  /// "... is TEXT; `remedy`".
  [[noreturn]] void refuse(std::string_view remedy) const;
  [[noreturn]] void refuse_as_unsupported() const;

 private:
  std::string_view owner_;
  std::string_view name_;
  std::string_view text_;
};

/// The word of a list, parted by spaces, that `word` is, or else the first that it begins. Empty if there is none.
std::string_view full_name(std::string_view word, std::string_view names);

}  // namespace feedermarket::readers::dss
