#include "clearing/balanced/regions/simplex.hpp"

#include <algorithm>
#include <cmath>

#include "feedermarket/network.hpp"

namespace feedermarket {
namespace {

constexpr int kMostPivots = 100;
constexpr double kRounding = 1e-10;  // as a share of the terms that were added up

/// The revised simplex method, from x = 0. The variables that follow the real ones are the rows' slacks.
class Simplex {
 public:
  Simplex(const std::vector<double>& gains, const std::vector<Inequality>& rows)
      : gains_(gains), rows_(rows), inverse_(rows.size(), std::vector<double>(rows.size())), prices_(rows.size()) {
    for (std::size_t r = 0; r < rows.size(); ++r) {
      inverse_[r][r] = 1;
      values_.push_back(std::max(rows[r].most, 0.0));
    }
  }

  // The answer is read from the rows' prices, once they cover every gain. So it is a bound whatever the pivots did.
  double solve() {
    for (int pivot = 0; pivot < kMostPivots; ++pivot) {
      if (!choose_entering()) return priced_limits();
      if (!exchange()) break;
    }
    return kNoLimit;
  }

 private:
  bool choose_entering() {
    column_.assign(rows_.size(), 0);
    const double largest_price = rows_.empty() ? 0 : std::ranges::max(prices_);
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (prices_[r] < -kRounding * largest_price) {
        column_[r] = 1;
        net_gain_ = -prices_[r];
        return true;
      }
      prices_[r] = std::max(prices_[r], 0.0);
    }
    net_gain_ = 0;
    for (std::size_t k = 0; k < gains_.size(); ++k) {
      double net = gains_[k];
      double size = std::abs(net);
      for (std::size_t r = 0; r < rows_.size(); ++r) {
        net -= prices_[r] * rows_[r].weights[k];
        size += std::abs(prices_[r] * rows_[r].weights[k]);
      }
      if (net <= kRounding * size || net <= net_gain_) continue;
      net_gain_ = net;
      for (std::size_t r = 0; r < rows_.size(); ++r) column_[r] = rows_[r].weights[k];
    }
    return net_gain_ > 0;
  }

  bool exchange() {
    std::vector<double> direction(rows_.size());
    std::size_t leaving = rows_.size();
    double length = kNoLimit;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      double size = 0;
      for (std::size_t c = 0; c < rows_.size(); ++c) {
        direction[r] += inverse_[r][c] * column_[c];
        size += std::abs(inverse_[r][c] * column_[c]);
      }
      if (direction[r] <= kRounding * size || values_[r] >= length * direction[r]) continue;
      length = values_[r] / direction[r];
      leaving = r;
    }
    if (leaving == rows_.size()) return false;
    for (double& entry : inverse_[leaving]) entry /= direction[leaving];
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      prices_[r] += net_gain_ * inverse_[leaving][r];
      if (r == leaving) continue;
      values_[r] = std::max(values_[r] - length * direction[r], 0.0);
      for (std::size_t c = 0; c < rows_.size(); ++c) inverse_[r][c] -= direction[r] * inverse_[leaving][c];
    }
    values_[leaving] = length;
    return true;
  }

  [[nodiscard]] double priced_limits() const {
    double sum = 0;
    for (std::size_t r = 0; r < rows_.size(); ++r) sum += prices_[r] * rows_[r].most;
    return std::isnan(sum) ? kNoLimit : sum;
  }

  const std::vector<double>& gains_;
  const std::vector<Inequality>& rows_;
  std::vector<std::vector<double>> inverse_;  ///< Of the basis.
  std::vector<double> prices_;
  std::vector<double> values_;  ///< Of the basic variables.
  std::vector<double> column_;  ///< Of the entering variable.
  double net_gain_ = 0;
};

}  // namespace

double most_gain(const std::vector<double>& gains, const std::vector<Inequality>& rows) {
  const auto cannot_hold = [](const Inequality& row) {
    return row.most < 0 && std::ranges::all_of(row.weights, [](double weight) { return weight >= 0; });
  };
  return std::ranges::any_of(rows, cannot_hold) ? -kNoLimit : Simplex(gains, rows).solve();
}

}  // namespace feedermarket
