#pragma once

#include <array>

#include "circuit/matrix.hpp"

namespace feedermarket {

/// How a load's power follows its voltage. The models and their numbers are those of OpenDSS.
struct LoadResponse {
  enum class Model {
    constant_power = 1,
    constant_impedance,
    quadratic_q,
    exponential,
    constant_current,
    fixed_q,
    fixed_reactance,
    zip,
    generator,  ///< Constant power within its band, and an impedance outside it.
  };
  static constexpr int kZipCutOff = 6;

  Model model = Model::constant_power;
  /// A load keeps to its model from v_min_pu to v_max_pu, and is an impedance under v_low_pu.
  double v_low_pu = 0.5;
  double v_min_pu = 0.95;
  double v_max_pu = 1.05;
  double p_exponent = 1;
  double q_exponent = 2;
  /// The shares of impedance, current and power in P, the same in Q, and the voltage at which it cuts off.
  std::array<double, kZipCutOff + 1> zip{};

  /// What it takes at `v_pu` of its rated voltage.
  [[nodiscard]] Complex power(Complex rated, double v_pu) const;
  /// The same model, kept to at any voltage.
  [[nodiscard]] LoadResponse without_band() const;
};

}  // namespace feedermarket
