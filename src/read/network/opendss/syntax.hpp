#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace feedermarket::readers::dss {

/// `name=text`, or a text alone.
struct Word {
  std::string name;  ///< In lower case.
  std::string_view text;
};

/// The words of a script's line, up to its comment. Throws InputError for a quote that is not closed.
std::vector<Word> words_of_line(std::string_view line, std::string_view place);

/// Gives each line of a script that is outside block comments, with its number.
class ScriptLines {
 public:
  explicit ScriptLines(std::string_view text) : rest_(text) {}

  /// Returns false at the end.
  bool advance();
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] int number() const { return number_; }

 private:
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
};

}  // namespace feedermarket::readers::dss
