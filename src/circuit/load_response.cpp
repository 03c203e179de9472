#include "circuit/load_response.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

using Model = LoadResponse::Model;

constexpr double kCutOffSteepness = 500;

/// The share of its rated power that a load takes, if that goes with v^exponent within its band. Under the band its
/// current falls in a straight line to that of an impedance.
double banded_share(const LoadResponse& load, double v, int exponent) {
  const auto within = [exponent](double voltage) { return exponent == 0 ? 1 : voltage; };
  if (v > load.v_max_pu) return within(load.v_max_pu) * v * v / (load.v_max_pu * load.v_max_pu);
  if (v > load.v_min_pu) return within(v);
  const double way_up = (v - load.v_low_pu) / (load.v_min_pu - load.v_low_pu);
  return v * std::lerp(load.v_low_pu, within(load.v_min_pu) / load.v_min_pu, way_up);
}

double zip_share(const LoadResponse& load, double v, int first) {
  const double cut_off_pu = load.zip[LoadResponse::kZipCutOff];
  const double share_on = cut_off_pu > 0 ? (1 + std::tanh(kCutOffSteepness * (v - cut_off_pu))) / 2 : 1;
  return share_on * (load.zip[first] * v * v + load.zip[first + 1] * banded_share(load, v, 1) +
                     load.zip[first + 2] * banded_share(load, v, 0));
}

}  // namespace

Complex LoadResponse::power(Complex rated, double v_pu) const {
  const auto shares = [rated](double of_p, double of_q) { return Complex(of_p * rated.real(), of_q * rated.imag()); };
  const double squared = v_pu * v_pu;
  const double past_band = std::pow(v_pu / std::clamp(v_pu, v_min_pu, std::max(v_min_pu, v_max_pu)), 2);
  const bool is_in_band = v_pu > v_min_pu && v_pu <= v_max_pu;
  if (model == Model::generator) return rated * past_band;
  if (v_pu <= v_low_pu || model == Model::constant_impedance) return rated * squared;
  if (model == Model::constant_current) return rated * banded_share(*this, v_pu, 1);
  if (model == Model::fixed_q) return shares(past_band, is_in_band ? 1 : squared);
  if (model == Model::fixed_reactance) return shares(past_band, squared);
  if (model == Model::zip) return shares(zip_share(*this, v_pu, 0), zip_share(*this, v_pu, 3));
  if (model == Model::quadratic_q && is_in_band) return shares(1, squared);
  if (model == Model::exponential && is_in_band) return shares(std::pow(v_pu, p_exponent), std::pow(v_pu, q_exponent));
  return rated * banded_share(*this, v_pu, 0);
}

LoadResponse LoadResponse::without_band() const {
  LoadResponse kept = *this;
  kept.v_low_pu = 0;
  kept.v_min_pu = 0;
  kept.v_max_pu = HUGE_VAL;
  kept.zip[kZipCutOff] = 0;
  return kept;
}

}  // namespace feedermarket
