#include <gmock/gmock.h>

#include <Eigen/Dense>

#include "solver/band.hpp"
#include "support/dice.hpp"

namespace feedermarket::solver {
namespace {

// The sizes lie on both sides of each block's.
TEST(Band, SolvesItsSystemAndCountsNegativeEigenvalues) {
  testing::Dice dice(1);
  std::vector<double> memory;
  for (const int width : {1, 2, 3, 5, 16, 17, 24, 41}) {
    const int size = 3 * width + 2;
    BandMatrix band(size, width, memory);
    band.clear_rows(0, size);
    Eigen::MatrixXd upper = Eigen::MatrixXd::Zero(size, size);
    std::vector<double> values(band.padded_size());
    for (int i = 0; i < size; ++i) {
      upper(i, i) = (dice.chance(0.3) ? -1 : 1) * (2.0 * width + 1);
      for (int j = i + 1; j <= std::min(i + width, size - 1); ++j) upper(i, j) = dice.uniform(-1, 1);
      for (int j = i; j <= std::min(i + width, size - 1); ++j) band.row(i)[j - i] = upper(i, j);
      values[i] = dice.uniform(-1, 1);
    }
    const Eigen::VectorXd right_side = Eigen::Map<Eigen::VectorXd>(values.data(), size);

    // With so heavy a diagonal, its signs are the eigenvalues'.
    EXPECT_EQ(band.factor(std::vector<double>(size, 1e-12)), (upper.diagonal().array() < 0).count()) << width;
    band.solve(values);
    const Eigen::VectorXd solution = Eigen::Map<Eigen::VectorXd>(values.data(), size);
    const Eigen::MatrixXd dense = upper.selfadjointView<Eigen::Upper>();
    EXPECT_LT((dense * solution - right_side).norm(), 1e-13) << width;
  }
}

}  // namespace
}  // namespace feedermarket::solver
