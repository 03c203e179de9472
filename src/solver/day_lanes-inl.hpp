// Which periods of a day a batch has in its lanes. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_DAY_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_DAY_LANES_INL
#undef FEEDERMARKET_DAY_LANES_INL
#else
#define FEEDERMARKET_DAY_LANES_INL
#endif

#include <numeric>

#include "solver/lanes-inl.hpp"
#include "solver/period_batch.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// Spare lanes repeat the last period.
class DayLanes {
 protected:
  DayLanes(std::span<const int> periods, PortValues& ports)
      : ports_(ports), count_(static_cast<int>(periods.size())), periods_(padded(periods)) {}

  static std::array<int, kLanes> padded(std::span<const int> periods) {
    std::array<int, kLanes> all{};
    for (std::size_t lane = 0; lane < all.size(); ++lane) all[lane] = periods[std::min(lane, periods.size() - 1)];
    return all;
  }

  [[nodiscard]] int entry(int lane, int port) const { return periods_[lane] * ports_.ports + port; }

  [[nodiscard]] HWY_INLINE Real read(std::span<const double> entries, int port) const {
    return gather([&](int lane) { return entries[entry(lane, port)]; });
  }

  HWY_INLINE void write(Real value, int port, std::vector<double>& entries) const {
    const LaneValues values = values_of(value);
    for (int lane = 0; lane < count_; ++lane) entries[entry(lane, port)] = values[lane];
  }

  [[nodiscard]] HWY_INLINE double sum(Real value) const {
    const LaneValues values = values_of(value);
    return std::accumulate(values.begin(), values.begin() + count_, 0.0);
  }

  static HWY_INLINE double most(Real value) { return std::ranges::max(values_of(value)); }

  void clear_rows(BandMatrix& band) const {
    for (int lane = 0; lane < count_; ++lane) band.clear_rows(entry(lane, 0), entry(lane, ports_.ports));
  }

  /// For two ports, a not after b.
  HWY_INLINE void write(Real value, int a, int b, BandMatrix& band) const {
    const LaneValues values = values_of(value);
    for (int lane = 0; lane < count_; ++lane) band.row(entry(lane, a))[b - a] = values[lane];
  }

  PortValues& ports_;
  int count_;
  std::array<int, kLanes> periods_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
