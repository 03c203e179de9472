#pragma once

#include "solver/problem.hpp"

namespace feedermarket::solver {

/// Decides when one problem's iterations end, and whether they found a solution.
class Verdict {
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

  void observe(const Errors& errors, const Settings& settings);

  [[nodiscard]] bool ended() const { return ended_; }
  [[nodiscard]] bool solved() const { return solved_; }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  bool ended_ = false;
  bool solved_ = false;
  int iterations_ = -1;
  int stalled_ = 0;
  double best_ = 1e300;
};

}  // namespace feedermarket::solver
