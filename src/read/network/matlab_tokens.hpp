#pragma once

#include <string_view>
#include <vector>

namespace feedermarket::readers {

struct Token {
  enum class Kind : char { number, name, text, symbol, end_of_file };

  std::string_view text;  ///< A name includes its fields, "mpc.bus". A line's end is the symbol "\n".
  int line = 0;
  Kind kind = Kind::end_of_file;
  bool spaced = false;  ///< Whether space precedes it, which inside brackets parts one element from the next.
};

/// Without comments and continuations. The last token is the end of the file.
std::vector<Token> matlab_tokens(std::string_view source, std::string_view name);

}  // namespace feedermarket::readers
