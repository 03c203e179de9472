#pragma once

namespace feedermarket {

/// The flows sent into a branch, its squared current, and the squared voltage at its start (see Node).
template <typename Number>
struct BranchState {
  Number p, q, l, u;
};

/// A linear function of a branch's state. The powers and the squared current at a line's ends are all such.
struct BranchForm {
  double p = 0;
  double q = 0;
  double l = 0;
  double u = 0;

  template <typename Number>
  [[nodiscard]] Number of(const BranchState<Number>& state) const {
    return p * state.p + q * state.q + l * state.l + u * state.u;
  }

  friend bool operator==(const BranchForm&, const BranchForm&) = default;
  friend BranchForm operator+(const BranchForm& a, const BranchForm& b) {
    return {a.p + b.p, a.q + b.q, a.l + b.l, a.u + b.u};
  }
  friend BranchForm operator*(double k, const BranchForm& a) { return {k * a.p, k * a.q, k * a.l, k * a.u}; }
};

}  // namespace feedermarket
