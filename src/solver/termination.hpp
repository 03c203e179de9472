#pragma once

#include "solver/problem.hpp"

namespace feedermarket::solver {

/// Decides when one problem's iterations end, and why.
class Termination {
 public:
  /// So low that a price stays right to six digits even where a bid ties with it, and errors go as its square root.
  static constexpr double kMuTolerance = 1e-13;

  /// All relative: to flows and voltages, and to the largest price.
  struct Errors {
    double primal = 0;
    double dual = 0;
    double mu = 0;
    double largest_price = 0;  ///< In price scales.
  };

  /// The tolerances of Stop::converged. It is false if any error is not a number.
  static bool are_tolerances_met(const Errors& errors);

  void observe(const Errors& errors, const Settings& settings);

  [[nodiscard]] Stop stop() const { return stop_; }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  Stop stop_ = Stop::running;
  int iterations_ = -1;
  int iterations_without_gain_ = 0;
  double best_error_ = 1e300;
};

}  // namespace feedermarket::solver
