#include "read/network/matlab_tokens.hpp"

#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

class Lexer {
 public:
  Lexer(std::string_view source, std::string_view name) : rest_(source), name_(name) {}

  std::vector<Token> run() && {
    while (!rest_.empty()) {
      if (peek(0) == ' ' || peek(0) == '\t' || rest_.starts_with("\u00A0")) {
        rest_.remove_prefix(rest_.starts_with("\u00A0") ? 2 : 1);
        spaced_ = true;
      } else if (rest_.starts_with("...")) {
        skip_line();
        spaced_ = true;
      } else if (peek(0) == '%' || peek(0) == '#') {
        skip_comment();
      } else {
        read_token();
      }
    }
    tokens_.push_back({.line = tokens_.empty() ? 1 : tokens_.back().line});
    return std::move(tokens_);
  }

 private:
  [[nodiscard]] char peek(std::size_t k) const { return k < rest_.size() ? rest_[k] : '\0'; }
  [[nodiscard]] std::string_view this_line() const { return rest_.substr(0, rest_.find('\n')); }
  [[nodiscard]] bool follows(std::string_view symbol) const {
    return !tokens_.empty() && tokens_.back().text == symbol;
  }

  void skip_line() {
    rest_.remove_prefix(std::min(this_line().size() + 1, rest_.size()));
    ++line_;
  }

  void skip_comment() {
    if (!tokens_.empty() && !follows("\n")) return rest_.remove_prefix(this_line().size());
    int depth = 0;
    do {
      const std::string_view line = trimmed(this_line());
      depth += line == "%{" ? 1 : line == "%}" ? -1 : 0;
      skip_line();
    } while (depth > 0 && !rest_.empty());
  }

  void emit(Token::Kind kind, std::size_t size) {
    check_limit(name_, tokens_.size(), kMostMatrixElements, "numbers and symbols");
    tokens_.push_back({.text = rest_.substr(0, size), .line = line_, .kind = kind, .spaced = spaced_});
    line_ += peek(0) == '\n' ? 1 : 0;
    rest_.remove_prefix(size);
    spaced_ = false;
  }

  void read_token() {
    const char c = peek(0);
    if (is_digit(c) || (c == '.' && is_digit(peek(1)))) return emit(Token::Kind::number, number_length());
    if (is_letter(c)) return emit(Token::Kind::name, name_length());
    const bool after_value =
        !tokens_.empty() && !spaced_ &&
        (tokens_.back().kind != Token::Kind::symbol || follows(")") || follows("]") || follows("}") || follows("'"));
    if (c == '"' || (c == '\'' && !after_value)) return emit(Token::Kind::text, text_length());
    for (const std::string_view pair : {".*", "./", ".^", ".'", "==", "~=", "<=", ">="}) {
      if (rest_.starts_with(pair)) return emit(Token::Kind::symbol, 2);
    }
    std::size_t size = 1;
    while (static_cast<unsigned char>(peek(size)) >> 6 == 2) ++size;
    emit(Token::Kind::symbol, size);
  }

  [[nodiscard]] std::size_t after_digits(std::size_t k) const {
    while (is_digit(peek(k))) ++k;
    return k;
  }

  [[nodiscard]] std::size_t number_length() const {
    std::size_t k = after_digits(0);
    const bool starts_operator = std::string_view("*/^'.").find(peek(k + 1)) != std::string_view::npos;
    if (peek(k) == '.' && !starts_operator) k = after_digits(k + 1);
    const std::size_t exponent = k + (peek(k + 1) == '+' || peek(k + 1) == '-' ? 2 : 1);
    return (peek(k) == 'e' || peek(k) == 'E') && is_digit(peek(exponent)) ? after_digits(exponent) : k;
  }

  [[nodiscard]] std::size_t name_length() const {
    std::size_t k = 1;
    while (is_letter(peek(k)) || is_digit(peek(k)) || peek(k) == '_' || (peek(k) == '.' && is_letter(peek(k + 1)))) ++k;
    return k;
  }

  [[nodiscard]] std::size_t text_length() const {
    for (std::size_t k = 1; k < rest_.size() && peek(k) != '\n'; ++k) {
      if (peek(k) != peek(0)) continue;
      ++k;  // A doubled quote is one within the text.
      if (peek(k) != peek(0)) return k;
    }
    refuse(fmt("{}:{}", name_, line_), "a quote opens here and never closes; close it");
  }

  std::string_view rest_;
  std::string_view name_;
  std::vector<Token> tokens_;
  int line_ = 1;
  bool spaced_ = false;
};

}  // namespace

std::vector<Token> matlab_tokens(std::string_view source, std::string_view name) { return Lexer(source, name).run(); }

}  // namespace feedermarket::readers
