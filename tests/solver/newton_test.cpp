// The kernel's Newton step, by elimination on the tree, against a dense solve of the same optimality conditions.
// The conditions are written out here from the Lagrangian and differentiated numerically, so they share no formula
// with the kernel.
#include <gtest/gtest.h>

#include <Eigen/LU>

#include "clearing/balanced/cuts.hpp"
#include "clearing/balanced/formulation.hpp"
#include "solver/newton-inl.hpp"
#include "solver/start-inl.hpp"
#include "support/random_market.hpp"

namespace feedermarket::solver {
namespace {

namespace simd = HWY_NAMESPACE;
using Vector = Eigen::Matrix<long double, Eigen::Dynamic, 1>;
using Matrix = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

double first(simd::Real value) { return simd::values_of(value)[0]; }

/// With slacks t and multipliers z in place of bounds: cost + prices * shortfalls + y * voltage equations + z * excess.
/// The step for mu = 0 solves  gradient = 0,  but  excess + t = 0  and  t z = 0  for the inequalities.
class DenseSystem {
 public:
  enum Unknown { kP, kQ, kV, kPriceP, kPriceQ, kY, kSlack, kPerNode };

  DenseSystem(const Layout& layout, const simd::Iterate& at, bool relaxed)
      : layout_(layout), at_(at), relaxed_(relaxed) {
    const Eigen::Index nodes = std::ssize(layout.nodes);
    first_share_ = kPerNode * nodes;
    first_z_ = first_share_ + std::ssize(layout.tree.injections);
    std::vector<const simd::Barrier*> barriers;
    for (std::size_t k = 0; k < layout.tree.injections.size(); ++k)
      barriers.insert(barriers.end(), {&at.injections[k].lower, &at.injections[k].upper});
    for (int j = 0; j < nodes; ++j) {
      for (int k = layout.nodes[j].first_limit; k < layout.nodes[j].end_limit; ++k) barriers.push_back(&at.limits[k]);
      if (relaxed) barriers.insert(barriers.end(), {&at.cones[j].slack, &at.cones[j].cut});
    }
    point_.setZero(first_z_ + std::ssize(barriers));
    s_.resize(std::ssize(barriers));
    for (int j = 0; j < nodes; ++j) {
      const simd::NodeState& node = at.nodes[j];
      point_.segment(index(j, kP), 5) << first(node.p), first(node.q), first(node.v), first(node.price_p),
          first(node.price_q);
      if (relaxed) point_[index(j, kSlack)] = first(at.cones[j].slack.s);
    }
    for (Eigen::Index k = first_share_; k < first_z_; ++k) point_[k] = first(at.injections[k - first_share_].lower.s);
    for (int k = 0; k < s_.size(); ++k) s_[k] = first(barriers[k]->s), point_[first_z_ + k] = first(barriers[k]->z);
    // The kernel has no unknown y: it takes the one that makes the Lagrangian stationary in v.
    for (int j = static_cast<int>(nodes) - 1; j >= 0; --j) point_[index(j, kY)] += slope(point_, index(j, kV));
  }

  static Eigen::Index index(int node, Unknown unknown) { return Eigen::Index{node} * kPerNode + unknown; }

  [[nodiscard]] double slack_residual(int node) const {
    return static_cast<double>(slope(point_, index(node, kSlack)));
  }

  [[nodiscard]] Vector step() const {
    const Eigen::Index size = point_.size();
    Matrix hessian(size, size);
    Vector gradient(size);
    for (Eigen::Index a = 0; a < size; ++a) {
      gradient[a] = slope(point_, a);
      for (Eigen::Index b = 0; b <= a; ++b)
        hessian(a, b) = hessian(b, a) = (slope(moved(point_, b, 1), a) - slope(moved(point_, b, -1), a)) / (2 * kStep);
    }
    for (int k = 0; k < s_.size(); ++k) {
      const long double range = k < 2 * (first_z_ - first_share_) ? first(at_.injections[k / 2].range) : 1;
      hessian(first_z_ + k, first_z_ + k) -= range * s_[k] / point_[first_z_ + k];
    }
    for (int j = 0; j < std::ssize(layout_.nodes) && !relaxed_; ++j) {
      const Eigen::Index slack = index(j, kSlack);
      hessian.row(slack).setZero(), hessian(slack, slack) = 1, gradient[slack] = 0;
    }
    return hessian.partialPivLu().solve(-gradient);
  }

 private:
  static constexpr long double kStep = 1e-5;

  static Vector moved(Vector point, Eigen::Index k, int sign) { return point[k] += sign * kStep, point; }
  [[nodiscard]] long double slope(const Vector& point, Eigen::Index k) const {
    return (lagrangian(moved(point, k, 1).data()) - lagrangian(moved(point, k, -1).data())) / (2 * kStep);
  }

  [[nodiscard]] long double lagrangian(const long double* x) const {
    long double sum = 0;
    const long double* z = x + first_z_;
    for (int k = 0; k < std::ssize(layout_.tree.injections); ++k, z += 2) {
      const Injection& injection = layout_.tree.injections[k];
      const long double share = x[first_share_ + k];
      const double range = first(at_.injections[k].range);
      sum += (first(at_.injections[k].cost) - x[index(injection.node, injection.reactive ? kPriceQ : kPriceP)]) *
             range * share;
      sum += range * (z[1] * (share - 1) - z[0] * share);
    }
    for (int j = 0; j < std::ssize(layout_.nodes); ++j) sum += node_terms(x, j, z);
    return sum;
  }

  long double node_terms(const long double* x, int j, const long double*& z) const {
    const Layout::Node& node = layout_.nodes[j];
    const long double* own = x + index(j, kP);
    const long double* above = node.parent < 0 ? nullptr : x + index(node.parent, kP);
    const long double p = own[kP], q = own[kQ], v = own[kV];
    const long double u = node.ratio * (above != nullptr ? above[kV] : node.root_v);
    const long double l = (p * p + q * q) / u + own[kSlack];
    long double sum =
        above != nullptr ? above[kPriceP] * p + above[kPriceQ] * q : first(at_.nodes[node.above].price_p) * p;
    sum += own[kPriceP] * (first(at_.data[j].demand_p) + node.g * v - p + node.r * l);
    sum += own[kPriceQ] * (first(at_.data[j].demand_q) - node.b * v - q + node.x * l);
    sum += own[kY] * (u - 2 * (node.r * p + node.x * q) + node.z2 * l - v);
    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Limit& row = layout_.rows[k];
      const double max = first(at_.limits[k].max);
      const BranchState<long double> state{p, q, l, u};
      const long double squared = std::pow(row.first.of(state), 2) + std::pow(row.second.of(state), 2);
      const long double value = row.shape == Shape::voltage ? row.sign * v
                                : row.shape == Shape::plane ? row.first.of(state)
                                                            : (squared / max + max) / 2;
      sum += *z++ * (value - max);
    }
    if (!relaxed_) return sum;
    const simd::ConeState& cone = at_.cones[j];
    sum -= *z++ * own[kSlack];
    return sum + *z++ * (l + first(cone.cut_gradient.p) * p + first(cone.cut_gradient.q) * q - first(cone.cut.max));
  }

  const Layout& layout_;
  const simd::Iterate& at_;
  bool relaxed_;
  Eigen::Index first_share_;
  Eigen::Index first_z_;
  Vector point_;
  Vector s_;
};

template <bool kRelaxed>
void expect_dense_step(int seed) {
  Case market = testing::plain_market(seed, 5, 2, 1);
  std::vector<Line>& lines = market.network.lines;
  lines[0].s_max_mva = 2, lines[1].i_max_ka = 0.1, lines[2].q_max_mvar = 1, lines[3].tap = 1.02, lines[3].b_pu = 0.05;
  lines[3].s_max_mva = 2;
  lines[1].b_pu = 0.08;
  market.network.buses[2].shunt_g_mw = 0.03;
  const Day day(market);
  const Formulation formulation(day, Limits::all);
  const Layout& layout = formulation.layout();
  Problem problem;
  formulation.fill(0, std::vector{20.0, 30.0}, {1, 1}, problem);
  std::vector<NodeRanges> ranges = formulation.ranges(0, problem);
  ASSERT_TRUE(narrow_ranges(day.feeder, ranges, 2));
  add_current_cuts(layout, ranges, problem);

  Arena arena;
  simd::Iterate at(layout, kRelaxed, arena);
  simd::Batch batch;
  batch.fill(&problem);
  simd::Starter(layout, batch, {}, at).start(kRelaxed);
  simd::NewtonSystem<kRelaxed> system(layout, at, false, arena);
  system.factor_and_reduce(-HUGE_VAL);
  // A relaxed cone bends by its own multiplier, which equals the worth of l only once that residual is 0.
  const DenseSystem unsettled(layout, at, kRelaxed);
  for (int j = 0; kRelaxed && j < day.feeder.size(); ++j) at.cones[j].slack.z += unsettled.slack_residual(j);
  system.factor_and_reduce(-HUGE_VAL);
  const Vector dense = DenseSystem(layout, at, kRelaxed).step();
  system.back_substitute();

  for (int j = 0; j < day.feeder.size(); ++j) {
    const auto& step = system.step(j);
    const std::array found{step.active.flow, step.reactive.flow, step.v, step.active.price, step.reactive.price};
    for (int k = 0; k < 5; ++k) {
      const auto expected = static_cast<double>(dense[DenseSystem::index(j, DenseSystem::Unknown(k))]);
      EXPECT_NEAR(first(found[k]), expected, 1e-6) << "seed " << seed << ", node " << j << ", unknown " << k;
    }
  }
  EXPECT_GT(dense.norm(), 0.1);
}

TEST(TreeSolve, EqualsDenseAlgebraWithTightCones) {
  for (int seed = 0; seed < 3; ++seed) expect_dense_step<false>(seed);
}

TEST(TreeSolve, EqualsDenseAlgebraWithRelaxedCones) {
  for (int seed = 3; seed < 5; ++seed) expect_dense_step<true>(seed);
}

}  // namespace
}  // namespace feedermarket::solver
