#include "read/network/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <numeric>

#include "read/angles.hpp"
#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);
using Positions = std::vector<std::size_t>;

const std::map<std::string_view, Unary> kUnary{
    {"sqrt", ::sqrt},
    {"abs", ::fabs},
    {"exp", ::exp},
    {"log", ::log},
    {"log10", ::log10},
    {"log2", ::log2},
    {"sin", ::sin},
    {"cos", ::cos},
    {"tan", ::tan},
    {"asin", ::asin},
    {"acos", ::acos},
    {"atan", ::atan},
    {"sinh", ::sinh},
    {"cosh", ::cosh},
    {"tanh", ::tanh},
    {"round", ::round},
    {"floor", ::floor},
    {"ceil", ::ceil},
    {"fix", ::trunc},
    {"sind", [](double x) { return std::sin(x * kDegree); }},
    {"cosd", [](double x) { return std::cos(x * kDegree); }},
    {"tand", [](double x) { return std::tan(x * kDegree); }},
    {"asind", [](double x) { return std::asin(x) / kDegree; }},
    {"acosd", [](double x) { return std::acos(x) / kDegree; }},
    {"atand", [](double x) { return std::atan(x) / kDegree; }},
    {"deg2rad", [](double x) { return x * kDegree; }},
    {"rad2deg", [](double x) { return x / kDegree; }},
    {"sign", [](double x) { return x > 0   ? 1
                                   : x < 0 ? -1
                                           : x; }},
};

const std::map<std::string_view, Binary> kArithmetic{
    {"+", [](double a, double b) { return a + b; }},
    {"-", [](double a, double b) { return a - b; }},
    {"*", [](double a, double b) { return a * b; }},
    {"/", [](double a, double b) { return a / b; }},
    {"^", ::pow},
    {"power", ::pow},
    {"atan2", ::atan2},
    {"hypot", ::hypot},
    {"min", ::fmin},
    {"max", ::fmax},
    {"rem", ::fmod},
    {"mod", [](double a, double b) { return b == 0 ? a : a - std::floor(a / b) * b; }},
};

const std::map<std::string_view, bool (*)(double, double)> kTests{
    {"==", [](double a, double b) { return a == b; }},
    {"~=", [](double a, double b) { return a != b; }},
    {"<", [](double a, double b) { return a < b; }},
    {"<=", [](double a, double b) { return a <= b; }},
    {">", [](double a, double b) { return a > b; }},
    {">=", [](double a, double b) { return a >= b; }},
    {"&", [](double a, double b) { return a != 0 && b != 0; }},
    {"|", [](double a, double b) { return a != 0 || b != 0; }},
};

const std::map<std::string_view, double> kConstants{
    {"pi", std::numbers::pi},
    {"Inf", std::numeric_limits<double>::infinity()},
    {"inf", std::numeric_limits<double>::infinity()},
    {"NaN", std::numeric_limits<double>::quiet_NaN()},
    {"nan", std::numeric_limits<double>::quiet_NaN()},
    {"eps", std::numeric_limits<double>::epsilon()},
    {"true", 1},
    {"false", 0},
};

void need_numbers(const RealMatrix& matrix) {
  if (!matrix.texts.empty()) throw MatlabError("text stands where numbers are needed");
}

std::string shape_of(const RealMatrix& matrix) { return fmt("{}x{}", matrix.rows, matrix.columns); }

std::size_t count_from(double value, double least) {
  if (!(value >= least && value <= kMostMatrixElements) || value != std::floor(value)) {
    throw MatlabError(fmt("{:g} is not a whole number from {:g} to {}", value, least, kMostMatrixElements));
  }
  return static_cast<std::size_t>(value);
}

Positions positions(const std::optional<RealMatrix>& subscript, std::size_t extent) {
  Positions found(subscript ? 0 : extent);
  std::iota(found.begin(), found.end(), 0);
  if (!subscript) return found;
  need_numbers(*subscript);
  for (std::size_t k = 0; k < subscript->size(); ++k) {
    if (!subscript->logical) found.push_back(count_from(subscript->numbers[k], 1) - 1);
    if (subscript->logical && subscript->numbers[k] != 0) found.push_back(k);
  }
  return found;
}

std::size_t extent_of(const Positions& found) { return found.empty() ? 0 : std::ranges::max(found) + 1; }

Positions within(Positions found, std::size_t extent) {
  if (extent_of(found) > extent) throw MatlabError(fmt("index {} is past the end, {}", extent_of(found), extent));
  return found;
}

RealMatrix picked(const RealMatrix& matrix, const Positions& rows, const Positions& columns) {
  RealMatrix part(rows.size(), columns.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    part.lines[i] = matrix.lines[rows[i]];
    for (std::size_t j = 0; j < columns.size(); ++j) part.at(i, j) = matrix.at(rows[i], columns[j]);
  }
  return part;
}

Positions all_but(const std::optional<RealMatrix>& subscript, std::size_t extent) {
  std::vector<bool> gone(extent);
  for (const std::size_t k : subscript ? within(positions(subscript, extent), extent) : Positions()) gone[k] = true;
  Positions rest = positions({}, extent);
  std::erase_if(rest, [&](std::size_t k) { return gone[k]; });
  return rest;
}

void delete_part(RealMatrix& target, const Subscripts& subscripts) {
  if (subscripts.size() != 2 || subscripts[0].has_value() == subscripts[1].has_value()) {
    throw MatlabError("only some whole rows or columns can be deleted");
  }
  target = picked(target, all_but(subscripts[0], target.rows), all_but(subscripts[1], target.columns));
}

void copy_into(RealMatrix& whole, const RealMatrix& part, std::size_t top, std::size_t left) {
  for (std::size_t i = 0; i < part.rows; ++i) {
    if (left == 0) whole.lines[top + i] = part.lines[i];
    for (std::size_t j = 0; j < part.columns; ++j) whole.at(top + i, left + j) = part.at(i, j);
  }
}

std::size_t grow(RealMatrix& target, std::size_t rows, std::size_t columns) {
  if (rows <= target.rows && columns <= target.columns) return 0;
  RealMatrix larger(std::max(rows, target.rows), std::max(columns, target.columns));
  copy_into(larger, target, 0, 0);
  target = std::move(larger);
  return target.size() + target.rows;
}

// Down each column, or along a single row.
RealMatrix reduced(const RealMatrix& matrix, Binary combine) {
  if (matrix.size() == 0) throw MatlabError("the matrix is empty");
  const RealMatrix input = matrix.rows == 1 ? transposed(matrix) : matrix;
  RealMatrix result = picked(input, {0}, positions({}, input.columns));
  for (std::size_t j = 0; j < input.columns; ++j) {
    for (std::size_t i = 1; i < input.rows; ++i) result.at(0, j) = combine(result.at(0, j), input.at(i, j));
  }
  return result;
}

std::optional<RealMatrix> call_with_one(std::string_view name, RealMatrix value) {
  if (const auto function = kUnary.find(name); function != kUnary.end()) {
    for (double& number : value.numbers) number = function->second(number);
    value.logical = false;
    return value;
  }
  const auto rows = static_cast<double>(value.rows);
  const auto columns = static_cast<double>(value.columns);
  if (name == "size") return concatenated({RealMatrix::scalar(rows), RealMatrix::scalar(columns)}, true);
  if (name == "numel") return RealMatrix::scalar(rows * columns);
  if (name == "length") return RealMatrix::scalar(value.size() == 0 ? 0 : std::max(rows, columns));
  if (name == "sum" || name == "min" || name == "max")
    return reduced(value, kArithmetic.at(name == "sum" ? "+" : name));
  if (name != "find") return std::nullopt;
  value.logical = true;
  const Positions found = positions(value, 0);
  RealMatrix indices(found.size(), 1);
  std::ranges::transform(found, indices.numbers.begin(), [](std::size_t k) { return static_cast<double>(k + 1); });
  return value.rows == 1 ? transposed(indices) : indices;
}

}  // namespace

RealMatrix::RealMatrix(std::size_t row_count, std::size_t column_count, double fill)
    : rows(row_count), columns(column_count) {
  if (std::max({rows, columns, rows * columns}) > kMostMatrixElements) {
    throw MatlabError(fmt("a matrix of {}x{} is past the limit of {} numbers", rows, columns, kMostMatrixElements));
  }
  numbers.assign(rows * columns, fill);
  lines.resize(rows);
}

double RealMatrix::only() const {
  need_numbers(*this);
  if (size() != 1) throw MatlabError(fmt("a {} matrix stands where one number is needed", shape_of(*this)));
  return numbers[0];
}

RealMatrix apply_operator(std::string_view symbol, const RealMatrix& left, const RealMatrix& right) {
  need_numbers(left);
  need_numbers(right);
  const bool left_is_one = left.size() == 1;
  const bool right_is_one = right.size() == 1;
  if ((symbol == "*" && !left_is_one && !right_is_one) || (symbol == "/" && !right_is_one) ||
      (symbol == "^" && !(left_is_one && right_is_one))) {
    throw MatlabError(fmt("{0} between matrices is not read; for element by element, write .{0}", symbol));
  }
  if (symbol.starts_with('.')) symbol.remove_prefix(1);
  const auto extent = [&](std::size_t a, std::size_t b) {
    if (a != b && a != 1 && b != 1)
      throw MatlabError(fmt("sizes {} and {} do not fit", shape_of(left), shape_of(right)));
    return a == 1 ? b : a;
  };
  RealMatrix result(extent(left.rows, right.rows), extent(left.columns, right.columns));
  if (left.rows == result.rows) result.lines = left.lines;
  const auto test = kTests.find(symbol);
  result.logical = test != kTests.end();
  const Binary arithmetic = result.logical ? nullptr : kArithmetic.at(symbol);
  for (std::size_t j = 0; j < result.columns; ++j) {
    for (std::size_t i = 0; i < result.rows; ++i) {
      const double a = left.at(left.rows == 1 ? 0 : i, left.columns == 1 ? 0 : j);
      const double b = right.at(right.rows == 1 ? 0 : i, right.columns == 1 ? 0 : j);
      result.at(i, j) = arithmetic != nullptr ? arithmetic(a, b) : static_cast<double>(test->second(a, b));
    }
  }
  return result;
}

RealMatrix transposed(const RealMatrix& matrix) {
  RealMatrix result(matrix.columns, matrix.rows);
  result.texts = matrix.texts;
  result.logical = matrix.logical;
  for (std::size_t k = 0; k < matrix.size(); ++k) result.at(k / matrix.rows, k % matrix.rows) = matrix.numbers[k];
  return result;
}

RealMatrix range(double first, double step, double last) {
  const double count = step == 0 ? 0 : std::floor((last - first) / step + 1e-10) + 1;
  RealMatrix result(1, count_from(std::max(count, 0.0), 0));
  for (std::size_t k = 0; k < result.size(); ++k) result.numbers[k] = first + step * static_cast<double>(k);
  return result;
}

RealMatrix concatenated(const std::vector<RealMatrix>& parts, bool side_by_side) {
  std::size_t along = 0;
  std::size_t across = 0;
  std::vector<std::string> texts;
  for (const RealMatrix& part : parts) {
    texts.insert(texts.end(), part.texts.begin(), part.texts.end());
    if (part.size() == 0) continue;
    const std::size_t breadth = side_by_side ? part.rows : part.columns;
    if (along > 0 && breadth != across) {
      throw MatlabError(side_by_side ? "the parts of a row differ in height"
                                     : fmt("the row on line {} has {} values, but those above it have {}",
                                           part.lines[0], breadth, across));
    }
    across = breadth;
    along += side_by_side ? part.columns : part.rows;
  }
  RealMatrix whole(side_by_side ? across : along, side_by_side ? along : across);
  whole.texts = std::move(texts);
  whole.logical = std::ranges::all_of(parts, &RealMatrix::logical);
  std::size_t done = 0;
  for (const RealMatrix& part : parts) {
    if (part.size() == 0) continue;
    copy_into(whole, part, side_by_side ? 0 : done, side_by_side ? done : 0);
    done += side_by_side ? part.columns : part.rows;
  }
  return whole;
}

RealMatrix subscripted(const RealMatrix& matrix, const Subscripts& subscripts) {
  need_numbers(matrix);
  RealMatrix part;
  if (subscripts.size() == 2) {
    part = picked(matrix, within(positions(subscripts[0], matrix.rows), matrix.rows),
                  within(positions(subscripts[1], matrix.columns), matrix.columns));
  } else if (subscripts.size() == 1) {
    const std::optional<RealMatrix>& index = subscripts[0];
    const Positions found = within(positions(index, matrix.size()), matrix.size());
    const bool is_vector = (matrix.rows == 1) != (matrix.columns == 1);
    part = index && (is_vector ? matrix.rows : index->rows) == 1 ? RealMatrix(1, found.size())
                                                                 : RealMatrix(found.size(), 1);
    if (index && !index->logical && index->rows > 1 && index->columns > 1) part = *index;
    for (std::size_t k = 0; k < found.size(); ++k) part.numbers[k] = matrix.numbers[found[k]];
  } else {
    throw MatlabError("give one or two subscripts");
  }
  part.logical = matrix.logical;
  return part;
}

std::size_t assign_part(RealMatrix& target, const Subscripts& subscripts, const RealMatrix& value) {
  need_numbers(target);
  need_numbers(value);
  if (subscripts.empty() || subscripts.size() > 2) throw MatlabError("give one or two subscripts");
  if (value.rows == 0 && value.columns == 0) {
    delete_part(target, subscripts);
    return target.size() + target.rows + target.columns;
  }
  const bool flat = subscripts.size() == 1;
  const bool fresh = target.size() == 0;
  const Positions rows = positions(subscripts[0], flat ? target.size() : fresh ? value.rows : target.rows);
  const Positions columns = flat ? Positions{0} : positions(subscripts[1], fresh ? value.columns : target.columns);
  const bool vectors = flat || ((rows.size() == 1 || columns.size() == 1) && (value.rows == 1 || value.columns == 1));
  const RealMatrix wanted(rows.size(), columns.size());
  if (value.size() != 1 && (value.size() != wanted.size() || (!vectors && value.rows != wanted.rows))) {
    throw MatlabError(fmt("a {} matrix does not fit a place of {}", shape_of(value), shape_of(wanted)));
  }
  const std::size_t grown = !flat                 ? grow(target, extent_of(rows), extent_of(columns))
                            : target.rows <= 1    ? grow(target, 1, extent_of(rows))
                            : target.columns == 1 ? grow(target, extent_of(rows), 1)
                                                  : 0;
  if (flat) within(rows, target.size());
  target.logical = target.logical && value.logical;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    target.at(rows[k % rows.size()], columns[k / rows.size()]) = value.numbers[k % value.size()];
  }
  return grown + wanted.size() + rows.size() + columns.size();
}

std::optional<RealMatrix> call_function(std::string_view name, const std::vector<RealMatrix>& arguments) {
  if (const auto constant = kConstants.find(name); constant != kConstants.end() && arguments.empty()) {
    RealMatrix value = RealMatrix::scalar(constant->second);
    value.logical = name == "true" || name == "false";
    return value;
  }
  if (arguments.empty() || arguments.size() > 2 || !arguments[0].texts.empty()) return std::nullopt;
  const RealMatrix& first = arguments.front();
  const RealMatrix& last = arguments.back();
  if (name == "ones" || name == "zeros") {
    const bool pair = arguments.size() == 1 && first.size() == 2;
    return RealMatrix(count_from(pair ? first.numbers[0] : first.only(), 0),
                      count_from(pair ? first.numbers[1] : last.only(), 0), name == "ones" ? 1 : 0);
  }
  if (arguments.size() == 1) return call_with_one(name, first);
  if (name == "size") return subscripted(*call_with_one(name, first), {last});
  if (kArithmetic.contains(name)) return apply_operator(name, first, last);
  return std::nullopt;
}

}  // namespace feedermarket::readers
