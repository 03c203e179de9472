#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <vector>

class Highs;

namespace feedermarket {

/// A linear program in non-negative variables that grows and is solved again from its last basis. It is the one place
/// that calls HiGHS. Every method throws SolveError if HiGHS reports an error.
class LinearProgram {
 public:
  /// The non-zero entries of a row or a variable.
  struct Entries {
    std::vector<int> index;
    std::vector<double> value;

    void add(std::ptrdiff_t at, double entry);
  };

  enum class Outcome {
    optimal,
    infeasible,
    stopped,  ///< `should_stop` said so.
    failed,   ///< Rounding or the limit on iterations kept it from an answer.
  };

  /// `should_stop` is asked before a solve and now and then during it, on the calling thread.
  explicit LinearProgram(std::function<bool()> should_stop);
  ~LinearProgram();
  LinearProgram(const LinearProgram&) = delete;
  LinearProgram& operator=(const LinearProgram&) = delete;

  /// Returns its index.
  int add_variable(double cost, bool allowed, const Entries& entries);
  void add_row(double low, double high, const Entries& entries);
  void set_cost(int variable, double cost);
  /// A variable that is not allowed is held at 0.
  void set_allowed(int variable, bool allowed);

  [[nodiscard]] Outcome solve();
  [[nodiscard]] double objective() const;
  [[nodiscard]] const std::vector<double>& values() const;
  [[nodiscard]] const std::vector<double>& row_prices() const;

 private:
  Outcome run();

  std::function<bool()> should_stop_;
  std::atomic<bool> is_stopping_ = false;
  std::unique_ptr<Highs> highs_;
};

}  // namespace feedermarket
