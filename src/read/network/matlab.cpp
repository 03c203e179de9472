#include <algorithm>
#include <array>
#include <utility>

#include "read/limits.hpp"
#include "read/network/matlab_tokens.hpp"
#include "read/network/matpower.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

// Numbers that a whole file may compute or copy, which bounds its time and memory.
constexpr std::size_t kMostWork = 10 * kMostMatrixElements;

// What MATPOWER's index functions return, in order, under the names that define_constants gives them.
struct IndexFunction {
  std::string_view name;
  std::string_view outputs;
  std::vector<int> values;
};

const std::array<IndexFunction, 4> kIndexFunctions{{
    {"idx_bus",
     "PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
     {1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17}},
    {"idx_brch",
     "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT MU_SF MU_ST ANGMIN ANGMAX "
     "MU_ANGMIN MU_ANGMAX",
     {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 12, 13, 20, 21}},
    {"idx_gen",
     "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX MU_PMIN MU_QMAX MU_QMIN PC1 PC2 QC1MIN QC1MAX "
     "QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
     {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 22, 23, 24, 25, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21}},
    {"idx_cost", "PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST", {1, 2, 1, 2, 3, 4, 5}},
}};

// Loosest first. The colon takes two or three operands.
const std::array<Words, 6> kOperators{
    {{"|"}, {"&"}, {"==", "~=", "<", "<=", ">", ">="}, {":"}, {"+", "-"}, {"*", "/", ".*", "./"}}};

class Interpreter {
 public:
  Interpreter(std::string_view source, const std::string& name)
      : source_(source), name_(name), tokens_(matlab_tokens(source, name)) {}

  MatpowerFields run() && {
    try {
      while (statement()) {
      }
    } catch (const MatlabError& error) {
      refuse(fmt("{}:{}", name_, token().line),
             fmt("cannot run {}: {}. Rewrite it with assignments and arithmetic, or let MATPOWER's savecase write the "
                 "case out",
                 in_quotes(trimmed(split(source_, '\n').at(token().line - 1))), error.what()));
    }
    MatpowerFields fields;
    for (auto& [name, value] : variables_) {
      if (name.starts_with(prefix_)) fields[name.substr(prefix_.size())] = std::move(value);
    }
    return fields;
  }

 private:
  [[nodiscard]] const Token& token(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] bool at(std::string_view text) const { return token().text == text; }
  [[nodiscard]] bool at_end() const { return token().kind == Token::Kind::end_of_file; }
  [[nodiscard]] bool ends_statement() const { return at_end() || at("\n") || at(";") || at(","); }

  bool take(std::string_view text) {
    const bool found = at(text);
    next_ += found ? 1 : 0;
    return found;
  }

  [[noreturn]] void unexpected() const {
    throw MatlabError(at_end() || at("\n") ? "it ends too soon" : fmt("{} is unexpected", in_quotes(token().text)));
  }

  void expect(std::string_view text) {
    if (!take(text)) unexpected();
  }

  std::string_view name() {
    if (token().kind != Token::Kind::name) unexpected();
    return tokens_[next_++].text;
  }

  void charge(std::size_t work) {
    work_ += work;
    if (work_ > kMostWork) throw MatlabError(fmt("the file computes more than {} numbers, the limit", kMostWork));
  }

  RealMatrix charged(RealMatrix value) {
    charge(value.size() + value.rows + value.columns);
    for (const std::string& text : value.texts) charge(8 + text.size());
    return value;
  }

  // False once the function is over.
  bool statement() {
    while (!at_end() && ends_statement()) ++next_;
    const bool first = std::exchange(first_statement_, false);
    if (at_end() || at("return") || at("end") || at("endfunction") || (at("function") && !first)) return false;
    if (take("function")) {
      function_header();
    } else if (take("define_constants")) {
      for (const IndexFunction& function : kIndexFunctions) define(split(function.outputs, ' '), function);
    } else if (take("[")) {
      index_assignment();
    } else {
      assignment();
    }
    if (!ends_statement()) unexpected();
    return true;
  }

  // Version 1 files return [baseMVA, bus, gen, branch] instead of one struct.
  void function_header() {
    const bool listed = take("[");
    if (at("baseMVA")) prefix_.clear();
    if (token(1).text == (listed ? "]" : "=")) prefix_ = std::string(name()) + ".";
    while (!at_end() && !at("\n") && !at(";")) ++next_;
  }

  void define(const Words& names, const IndexFunction& function) {
    if (names.size() > function.values.size()) throw MatlabError(fmt("{} has fewer outputs", function.name));
    for (std::size_t k = 0; k < names.size(); ++k)
      variables_[std::string(names[k])] = RealMatrix::scalar(function.values[k]);
  }

  void index_assignment() {
    Words names;
    for (; !take("]"); take(",")) names.push_back(take("~") ? "~" : name());
    expect("=");
    const std::string_view called = name();
    const auto* function = std::ranges::find(kIndexFunctions, called, &IndexFunction::name);
    if (function == kIndexFunctions.end()) throw MatlabError(fmt("{} is not known", called));
    if (take("(")) expect(")");
    define(names, *function);
  }

  // From inside a subscript: the comma or bracket that ends it, or else the symbol after its closing bracket.
  [[nodiscard]] std::string_view after_subscript(std::size_t ahead, bool stop_at_comma) const {
    for (int depth = 0; token(ahead).kind != Token::Kind::end_of_file; ++ahead) {
      const std::string_view text = token(ahead).text;
      depth += text == "(" || text == "[" ? 1 : text == ")" || text == "]" ? -1 : 0;
      if (depth < 0) return stop_at_comma ? text : token(ahead + 1).text;
      if (depth == 0 && stop_at_comma && text == ",") return text;
    }
    return "";
  }

  void assignment() {
    const std::string target(name());
    if (!at("=") && !(at("(") && after_subscript(1, false) == "="))
      throw MatlabError(fmt("{} starts no assignment", target));
    if (take("=")) {
      RealMatrix value = expression();
      if (target + "." == prefix_) throw MatlabError(fmt("{} can only be set field by field", target));
      variables_[target] = std::move(value);
      return;
    }
    RealMatrix& matrix = variables_[target];
    const Subscripts where = subscripts(&matrix);
    expect("=");
    charge(assign_part(matrix, where, expression()));
  }

  // In brackets, "a -b" is two elements and "a - b" is one.
  [[nodiscard]] bool starts_element() const {
    return in_brackets_ && token().spaced && (at("(") || ((at("+") || at("-")) && !token(1).spaced));
  }

  RealMatrix expression(std::size_t level = 0) {
    if (level == kOperators.size()) return signed_value(false);
    RealMatrix left = expression(level + 1);
    while (std::ranges::find(kOperators[level], token().text) != kOperators[level].end() && !starts_element()) {
      const std::string_view symbol = tokens_[next_++].text;
      const RealMatrix right = expression(level + 1);
      if (symbol != ":") {
        left = charged(apply_operator(symbol, left, right));
      } else {
        left = charged(take(":") ? range(left.only(), right.only(), expression(level + 1).only())
                                 : range(left.only(), 1, right.only()));
      }
    }
    return left;
  }

  // Every recursion passes through here.
  RealMatrix signed_value(bool is_exponent) {
    if (++depth_ > kMostNesting) throw MatlabError(fmt("it nests deeper than {}, the limit", kMostNesting));
    RealMatrix value;
    if (at("-") || at("+") || at("~")) {
      const char sign = tokens_[next_++].text[0];
      value = charged(apply_operator(sign == '~' ? "==" : "*", signed_value(is_exponent),
                                     RealMatrix::scalar(sign == '-'   ? -1
                                                        : sign == '+' ? 1
                                                                      : 0)));
    } else {
      value = is_exponent ? charged(primary()) : power();
    }
    --depth_;
    return value;
  }

  RealMatrix power() {
    RealMatrix value = charged(primary());
    while (at("^") || at(".^") || at("'") || at(".'")) {
      const std::string_view symbol = tokens_[next_++].text;
      value = charged(symbol.ends_with('^') ? apply_operator(symbol, value, signed_value(true)) : transposed(value));
    }
    return value;
  }

  RealMatrix primary() {
    const Token& first = token();
    if (first.kind == Token::Kind::name) return named_value();
    if (take("[")) return brackets("]");
    if (take("{")) return brackets("}");
    if (take("(")) {
      const bool outer = std::exchange(in_brackets_, false);
      RealMatrix value = expression();
      expect(")");
      in_brackets_ = outer;
      return value;
    }
    const auto number = parse_plain_number(first.text);
    if (first.kind != Token::Kind::text && !number) unexpected();
    ++next_;
    if (number) return RealMatrix::scalar(*number);
    RealMatrix value;
    std::string& text = value.texts.emplace_back();
    for (std::size_t k = 1; k + 1 < first.text.size(); k += first.text[k] == first.text[0] ? 2 : 1)
      text += first.text[k];
    return value;
  }

  RealMatrix named_value() {
    const std::string_view word = name();
    if (word == "end" && !ends_.empty()) return RealMatrix::scalar(static_cast<double>(ends_.back()));
    const bool called = at("(") && !starts_element();
    if (const auto found = variables_.find(word); found != variables_.end()) {
      return called ? subscripted(found->second, subscripts(&found->second)) : found->second;
    }
    auto value = call_function(word, called ? call_arguments(word) : std::vector<RealMatrix>());
    if (!value) throw MatlabError(fmt("{} is not known{}", word, called ? " with these arguments" : ""));
    return std::move(*value);
  }

  std::vector<RealMatrix> call_arguments(std::string_view function) {
    // The unknown function is what the user must hear of, not the struct that it is given.
    const RealMatrix one = RealMatrix::scalar(1);
    if (!call_function(function, {one}) && !call_function(function, {one, one})) {
      throw MatlabError(fmt("{} is not known", function));
    }
    std::vector<RealMatrix> arguments;
    for (auto& argument : subscripts(nullptr)) {
      if (!argument) throw MatlabError(fmt("{} takes no colon", function));
      arguments.push_back(std::move(*argument));
    }
    return arguments;
  }

  Subscripts subscripts(const RealMatrix* of) {
    expect("(");
    const bool outer = std::exchange(in_brackets_, false);
    Subscripts found;
    do {
      if (of != nullptr)
        ends_.push_back(!found.empty() ? of->columns : after_subscript(0, true) == "," ? of->rows : of->size());
      found.push_back(take(":") ? std::nullopt : std::optional(expression()));
      if (of != nullptr) ends_.pop_back();
    } while (take(","));
    expect(")");
    in_brackets_ = outer;
    return found;
  }

  RealMatrix brackets(std::string_view close) {
    const bool outer = std::exchange(in_brackets_, true);
    std::vector<RealMatrix> rows;
    while (!take(close)) {
      if (take(";") || take("\n")) continue;
      const int line = token().line;
      std::vector<RealMatrix> elements;
      while (!at(close) && !at(";") && !at("\n")) {
        elements.push_back(expression());
        if (!take(",") && !token().spaced && !at(close) && !at(";") && !at("\n")) unexpected();
      }
      RealMatrix& row = rows.emplace_back(concatenated(elements, true));
      std::ranges::replace(row.lines, 0, line);
      if (close == "}" && row.size() > 0) row = RealMatrix();
    }
    in_brackets_ = outer;
    return concatenated(rows, false);
  }

  std::string_view source_;
  const std::string& name_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  MatpowerFields variables_;
  std::string prefix_ = "mpc.";
  std::vector<std::size_t> ends_;  // What `end` means in the subscripts being read.
  bool first_statement_ = true;
  bool in_brackets_ = false;
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
};

}  // namespace

MatpowerFields run_matlab(std::string_view source, const std::string& name) { return Interpreter(source, name).run(); }

}  // namespace feedermarket::readers
