#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// The values and operations of the MATLAB that MATPOWER's case files use.
namespace feedermarket::readers {

/// What is wrong with a statement. The interpreter adds the file and line.
struct MatlabError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Numbers by columns, as MATLAB keeps them, or else a string or a cell array of strings.
struct RealMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> numbers;
  std::vector<int> lines;  ///< Where each row was written, or 0.
  std::vector<std::string> texts;
  bool logical = false;

  RealMatrix() = default;
  RealMatrix(std::size_t row_count, std::size_t column_count, double fill = 0);
  static RealMatrix scalar(double value) { return {1, 1, value}; }

  [[nodiscard]] std::size_t size() const { return numbers.size(); }
  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return numbers[column * rows + row]; }
  double& at(std::size_t row, std::size_t column) { return numbers[column * rows + row]; }
  /// Throws unless this is one number.
  [[nodiscard]] double only() const;
};

/// One or two. An empty one is a bare colon.
using Subscripts = std::vector<std::optional<RealMatrix>>;

RealMatrix apply_operator(std::string_view symbol, const RealMatrix& left, const RealMatrix& right);
RealMatrix transposed(const RealMatrix& matrix);
RealMatrix range(double first, double step, double last);
/// Side by side, or else on top of each other.
RealMatrix concatenated(const std::vector<RealMatrix>& parts, bool side_by_side);
RealMatrix subscripted(const RealMatrix& matrix, const Subscripts& subscripts);
/// Grows the target if need be. An empty `value` deletes rows or columns. Returns about how many numbers it wrote.
std::size_t assign_part(RealMatrix& target, const Subscripts& subscripts, const RealMatrix& value);
/// Nothing if there is no such function.
std::optional<RealMatrix> call_function(std::string_view name, const std::vector<RealMatrix>& arguments);

}  // namespace feedermarket::readers
