#pragma once

#include <vector>

#include "read/network/opendss/builder.hpp"

namespace feedermarket::readers::dss {

struct Winding {
  bool is_delta = false;
  double kv = 12.47;
  double kva = 1000;
  double r_percent = 0.2;
  double tap = 1;
  double least_tap = 0.9;
  double most_tap = 1.1;
  int tap_steps = 32;
  Complex neutral_ohm{-1, 0};

  [[nodiscard]] double tap_step() const { return (most_tap - least_tap) / tap_steps; }
};

/// Percentages are on the first winding's rating.
struct TransformerProperties {
  int phases = kMostPhases;
  std::vector<Winding> windings = std::vector<Winding>(2);
  std::vector<double> x_percent{7, 35, 30};  ///< Between windings 1 and 2, 1 and 3, and so on, and then 2 and 3.
  double no_load_loss_percent = 0;
  bool low_side_leads = false;
};

/// A Transformer, or an XfmrCode.
class Transformer : public ObjectWith<TransformerProperties> {
 public:
  void set(const Value& value, Library& library) override;
  void add_to(Builder& builder) const override;

  /// Across one phase of a winding, at a tap of 1.
  [[nodiscard]] double rated_volts(int winding) const;
  /// The nodes of one phase of a winding, from that winding's conductors.
  [[nodiscard]] NodePair coil(int winding, int phase, const std::vector<int>& nodes) const;

  std::optional<int> regulated_winding;  ///< The one that a RegControl moves.

 private:
  void set_winding(const Value& value, std::string_view name, std::size_t k);
  [[nodiscard]] double phase_va() const { return kKilo * windings[0].kva / phases; }
  /// Between the first winding and each of the others, with one volt on each.
  [[nodiscard]] Matrix short_circuit_ohms() const;
  void add_groundings(int winding, const std::vector<int>& nodes, std::vector<Admittance>& parts) const;

  std::vector<Connection> buses_ = std::vector<Connection>(kMostConductors);
  std::size_t chosen_ = 0;
  double magnetising_percent_ = 0;
  double anti_float_ppm_ = 1;
};

}  // namespace feedermarket::readers::dss
