#pragma once

#include <span>
#include <vector>

namespace feedermarket {

/// A running mean of the master's weights. Where many conditions nearly bind, the master weighs only a few of them, and
/// others in each round. Columns made for those few then harm all the rest, and are of little use.
class SteadyWeights {
 public:
  /// `needy` lists the retailers who fall short at the lowest bids.
  explicit SteadyWeights(std::vector<int> needy) : needy_(std::move(needy)) {}

  /// Takes in the weights of one more round.
  void observe(std::span<const double> weights);
  /// The mean, and blends of it with the last weights. There are none before the second round.
  [[nodiscard]] const std::vector<std::vector<double>>& blends() const { return blends_; }

 private:
  std::vector<int> needy_;
  int rounds_ = 0;
  std::vector<double> mean_;
  std::vector<std::vector<double>> blends_;
};

}  // namespace feedermarket
