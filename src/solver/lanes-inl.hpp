// Arithmetic on one number for each problem of a batch. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_LANES_INL
#undef FEEDERMARKET_LANES_INL
#else
#define FEEDERMARKET_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Mask = hn::Mask<Tag>;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));

struct Real {
  Real() = default;
  HWY_INLINE Real(hn::Vec<Tag> vector) : raw(vector) {}
  HWY_INLINE Real(double value) : raw(hn::Set(Tag(), value)) {}

  hn::Vec<Tag> raw;
};

HWY_INLINE Real operator+(Real a, Real b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Real operator-(Real a, Real b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Real operator*(Real a, Real b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Real operator/(Real a, Real b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Real operator-(Real a) { return hn::Neg(a.raw); }
HWY_INLINE void operator+=(Real& a, Real b) { a = a + b; }
HWY_INLINE void operator-=(Real& a, Real b) { a = a - b; }
HWY_INLINE Mask operator<(Real a, Real b) { return hn::Lt(a.raw, b.raw); }
HWY_INLINE Mask operator>(Real a, Real b) { return hn::Gt(a.raw, b.raw); }
HWY_INLINE Real abs(Real a) { return hn::Abs(a.raw); }
HWY_INLINE Real sqrt(Real a) { return hn::Sqrt(a.raw); }
HWY_INLINE Real min(Real a, Real b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Real max(Real a, Real b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Real select(Mask mask, Real yes, Real no) { return hn::IfThenElse(mask, yes.raw, no.raw); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(Tag(), mask); }

using LaneValues = std::array<double, kLanes>;

HWY_INLINE LaneValues values_of(Real a) {
  LaneValues values;
  hn::StoreU(a.raw, Tag(), values.data());
  return values;
}

HWY_INLINE Real real_of(const LaneValues& values) { return hn::LoadU(Tag(), values.data()); }

/// The Real whose lanes are value(0), value(1), ...
template <typename Value>
HWY_INLINE Real gather(const Value& value) {
  LaneValues values;
  for (int lane = 0; lane < kLanes; ++lane) values[lane] = value(lane);
  return real_of(values);
}

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
