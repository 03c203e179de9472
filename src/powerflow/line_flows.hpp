#pragma once

#include <complex>
#include <vector>

#include "powerflow/power_flow.hpp"

namespace feedermarket {

/// Reads the lines' flows from states of one feeder. It keeps what it needs side by side, since a large network's own
/// rows do not stay in the cache from one period to the next. It refers to both, which must outlive it.
class LineFlows {
 public:
  LineFlows(const Network& network, const Feeder& feeder);

  /// See line_flows().
  [[nodiscard]] std::vector<LineFlow> at(const FlowState& state) const;

 private:
  struct Closed {
    int line = 0;
    int node = 0;  ///< The one that it feeds.
    int from = 0;  ///< The nodes at its ends.
    int to = 0;
    double inverse_squared_tap = 1;
    std::complex<double> share;
    std::complex<double> impedance;  ///< Of its whole branch.
    std::complex<double> half_shunt;
  };
  struct Dangling {
    int line = 0;
    int node = 0;
  };

  /// A limit on a line. The square of the share in use is  |form|^2 + |other_form|^2,  or for a current the form
  /// itself.
  struct Rating {
    int line = 0;
    int node = 0;
    int parent = 0;
    bool is_of_current = false;
    BranchForm form;  ///< With the parent's own squared voltage as u.
    BranchForm other_form;
  };

  void add_rating(int node, const BranchLimit& limit);

  const Network& network_;
  const Feeder& feeder_;
  std::vector<Closed> closed_;
  std::vector<Dangling> dangling_;
  std::vector<Rating> ratings_;
};

}  // namespace feedermarket
