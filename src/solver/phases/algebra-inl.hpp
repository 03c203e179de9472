// Complex numbers and small matrices, with one of each for every problem of a batch.
#if defined(FEEDERMARKET_PHASES_ALGEBRA_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_ALGEBRA_INL
#undef FEEDERMARKET_PHASES_ALGEBRA_INL
#else
#define FEEDERMARKET_PHASES_ALGEBRA_INL
#endif

#include <array>
#include "circuit/circuit.hpp"
#include "solver/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

using solver::HWY_NAMESPACE::any;
using solver::HWY_NAMESPACE::gather;
using solver::HWY_NAMESPACE::kLanes;
using solver::HWY_NAMESPACE::LaneValues;
using solver::HWY_NAMESPACE::Mask;
using solver::HWY_NAMESPACE::Real;
using solver::HWY_NAMESPACE::real_of;
using solver::HWY_NAMESPACE::select;
using solver::HWY_NAMESPACE::values_of;

struct Phasor {
  Real re, im;
};

HWY_INLINE Phasor phasor(Complex value) { return {value.real(), value.imag()}; }
HWY_INLINE Phasor operator+(Phasor a, Phasor b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Phasor operator-(Phasor a, Phasor b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Phasor operator-(Phasor a) { return {-a.re, -a.im}; }
HWY_INLINE Phasor operator*(Real a, Phasor b) { return {a * b.re, a * b.im}; }
HWY_INLINE Phasor operator*(Phasor a, Phasor b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
HWY_INLINE void operator+=(Phasor& a, Phasor b) { a = a + b; }
HWY_INLINE Phasor conj(Phasor a) { return {a.re, -a.im}; }
HWY_INLINE Real dot(Phasor a, Phasor b) { return a.re * b.re + a.im * b.im; }
HWY_INLINE Real size_of(Phasor a) { return max(abs(a.re), abs(a.im)); }

/// A real 2 by 2 matrix, by rows. It acts on a phasor's two parts.
struct Square {
  Phasor top, bottom;
};

HWY_INLINE Square times(Phasor a) { return {{a.re, -a.im}, {a.im, a.re}}; }
HWY_INLINE Square outer(Phasor a, Phasor b) { return {a.re * b, a.im * b}; }
HWY_INLINE Square transposed(const Square& m) { return {{m.top.re, m.bottom.re}, {m.top.im, m.bottom.im}}; }
HWY_INLINE Square operator+(const Square& a, const Square& b) { return {a.top + b.top, a.bottom + b.bottom}; }
HWY_INLINE Square operator*(Real a, const Square& m) { return {a * m.top, a * m.bottom}; }

/// The four real numbers of an unknown: its value's two parts and then its multiplier's. In a residual they are the
/// Lagrangian's gradient and then the equation.
inline constexpr int kWidth = 4;
using Quad = std::array<Real, kWidth>;
using Block = std::array<Quad, kWidth>;

enum Half { kValue = 0, kMultiplier = 2, kGradient = kValue, kEquation = kMultiplier };

HWY_INLINE Quad zero_quad() { return {0.0, 0.0, 0.0, 0.0}; }
HWY_INLINE Phasor half_of(const Quad& quad, Half half) { return {quad[half], quad[half + 1]}; }
HWY_INLINE void add_to(Quad& quad, Half half, Phasor term) {
  quad[half] += term.re;
  quad[half + 1] += term.im;
}
HWY_INLINE void add_to(Quad& quad, Real factor, const Quad& term) {
  for (int k = 0; k < kWidth; ++k) quad[k] += factor * term[k];
}
HWY_INLINE Real dot(const Quad& a, const Quad& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]; }

HWY_INLINE Phasor across(const Quad* quads, Half half, NodePair pair) {
  const Phasor from = pair.from == kGround ? Phasor{0.0, 0.0} : half_of(quads[pair.from], half);
  return pair.to == kGround ? from : from - half_of(quads[pair.to], half);
}
HWY_INLINE void add_across(Quad* quads, Half half, NodePair pair, Phasor term) {
  if (pair.from != kGround) add_to(quads[pair.from], half, term);
  if (pair.to != kGround) add_to(quads[pair.to], half, -term);
}

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
