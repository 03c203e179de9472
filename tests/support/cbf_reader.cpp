#include "support/cbf_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "feedermarket/errors.hpp"

namespace feedermarket::conic {
namespace {

class Words {
 public:
  explicit Words(std::string_view text) : text_(text) {}

  /// Empty at the end of the text.
  std::string_view next() {
    constexpr std::string_view kBlank = " \t\r\n";
    skip_to(text_.find_first_not_of(kBlank, at_));
    while (at_ < text_.size() && text_[at_] == '#') skip_to(text_.find_first_not_of(kBlank, text_.find('\n', at_)));
    const std::size_t start = at_;
    skip_to(text_.find_first_of(kBlank, at_));
    return word_ = text_.substr(start, at_ - start);
  }

  double number() {
    next();
    double value = 0;
    const auto [end, error] = std::from_chars(word_.begin(), word_.end(), value);
    if (error != std::errc() || end != word_.end() || !std::isfinite(value)) reject("a number");
    return value;
  }

  int below(std::size_t limit) {
    const double value = number();
    if (value < 0 || value >= static_cast<double>(limit) || value != std::floor(value)) {
      reject("a whole number below " + std::to_string(limit));
    }
    return static_cast<int>(value);
  }

  /// Nothing real has more items than its text has characters, so a wrong count cannot exhaust the memory.
  int count() { return below(std::min<std::size_t>(text_.size(), std::numeric_limits<int>::max())); }

  [[noreturn]] void reject(const std::string& expected) const {
    const auto line = std::ranges::count(text_.substr(0, at_), '\n') + 1;
    throw InputError("CBF line " + std::to_string(line) + ": expected " + expected + ", but found " +
                     (word_.empty() ? "the end of the file" : "\"" + std::string(word_) + "\""));
  }

 private:
  void skip_to(std::size_t position) { at_ = std::min(position, text_.size()); }

  std::string_view text_;
  std::string_view word_;
  std::size_t at_ = 0;
};

class CbfReader {
 public:
  explicit CbfReader(std::string_view text) : words_(text) {}

  Model read() && {
    if (words_.next() != "VER") words_.reject("VER");
    words_.below(5);
    for (auto keyword = words_.next(); !keyword.empty(); keyword = words_.next()) read_section(keyword);
    for (Constraint& constraint : constraints_) model_.add(std::move(constraint));
    for (Constraint& block : blocks_) model_.add(std::move(block));
    return std::move(model_);
  }

 private:
  void read_section(std::string_view keyword) {
    if (keyword == "VAR") return read_domains(&CbfReader::add_variables);
    if (keyword == "CON") return read_domains(&CbfReader::add_rows);
    if (keyword == "INT") return repeat([&] { model_.variables[variable().index].integer = true; });
    if (keyword == "PSDCON") return repeat([&] { add_block(); });
    if (keyword == "OBJACOORD") return repeat([&] { add_term(model_.objective, variable()); });
    if (keyword == "ACOORD") return repeat([&] { add_row_term(); });
    if (keyword == "BCOORD") return repeat([&] { add_constant(row()); });
    if (keyword == "HCOORD") return repeat([&] { add_block_term(); });
    if (keyword == "DCOORD") return repeat([&] { add_constant(entry(block())); });
    if (keyword == "OBJBCOORD") return add_constant(model_.objective);
    if (keyword != "OBJSENSE") words_.reject("a keyword of linear, second-order or semidefinite constraints");
    if (words_.next() != "MIN") words_.reject("MIN");
  }

  void repeat(const auto& read_item) {
    for (int left = words_.count(); left > 0; --left) read_item();
  }

  void read_domains(void (CbfReader::*add)(std::string_view, int)) {
    int left = words_.count();
    repeat([&] {
      const std::string_view cone = words_.next();
      const int size = words_.below(static_cast<std::size_t>(left) + 1);
      if (size == 0) words_.reject("a positive size");
      (this->*add)(cone, size);
      left -= size;
    });
    if (left != 0) words_.reject("sizes that add up to the total");
  }

  void add_variables(std::string_view cone, int size) {
    if (cone != "F" && cone != "L+" && cone != "L-") words_.reject("variables in F, L+ or L-");
    for (int k = 0; k < size; ++k) {
      model_.add(Variable{.name = "x" + std::to_string(model_.variables.size()),
                          .lower = cone == "L+" ? 0 : -kInfinity,
                          .upper = cone == "L-" ? 0 : kInfinity});
    }
  }

  void add_rows(std::string_view cone, int size) {
    if (cone != "L=" && cone != "L+" && cone != "Q") words_.reject("rows in L=, L+ or Q");
    const Cone kind = cone == "Q" ? Cone::second_order : cone == "L=" ? Cone::zero : Cone::nonnegative;
    for (int k = 0; k < size; ++k) {
      if (k == 0 || cone != "Q") constraints_.push_back({.name = "row" + std::to_string(rows_.size()), .cone = kind});
      rows_.emplace_back(constraints_.size() - 1, constraints_.back().rows.size());
      constraints_.back().rows.emplace_back();
    }
  }

  void add_block() {
    constexpr int kLargestOrder = 100;
    const int order = words_.below(kLargestOrder + 1);
    if (order == 0) words_.reject("a positive order");
    blocks_.push_back({.name = "block" + std::to_string(blocks_.size()),
                       .cone = Cone::semidefinite,
                       .rows = std::vector<Affine>(triangle_index(order, 0))});
  }

  Var variable() { return {words_.below(model_.variables.size())}; }
  Constraint& block() { return blocks_[words_.below(blocks_.size())]; }

  Affine& row() {
    const auto [constraint, place] = rows_[words_.below(rows_.size())];
    return constraints_[constraint].rows[place];
  }

  Affine& entry(Constraint& matrix) {
    const int i = words_.below(triangle_order(matrix.rows.size()));
    const int j = words_.below(triangle_order(matrix.rows.size()));
    return matrix.rows[triangle_index(std::max(i, j), std::min(i, j))];
  }

  void add_constant(Affine& sum) { sum.constant += words_.number(); }
  void add_term(Affine& sum, Var x) { sum += words_.number() * x; }

  void add_row_term() {
    Affine& sum = row();
    add_term(sum, variable());
  }

  void add_block_term() {
    Constraint& matrix = block();
    const Var x = variable();
    add_term(entry(matrix), x);
  }

  Words words_;
  Model model_;
  std::vector<Constraint> constraints_;
  std::vector<Constraint> blocks_;
  std::vector<std::pair<std::size_t, std::size_t>> rows_;  ///< Each scalar row's constraint, and its place there.
};

}  // namespace

Model read_cbf(std::string_view text) { return CbfReader(text).read(); }

}  // namespace feedermarket::conic
