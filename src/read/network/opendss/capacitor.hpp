#pragma once

#include <optional>
#include <vector>

#include "read/network/opendss/builder.hpp"

namespace feedermarket::readers::dss {

/// The buses of a capacitor or a reactor. With a second bus it is in series, and otherwise a shunt.
struct ShuntBuses {
  Connection from;
  Connection to;

  void set(const Value& value);
  /// Adds an element with this admittance in and between its phases.
  void add(Builder& builder, CircuitElement::Kind kind, const Wiring& wiring, Matrix siemens) const;
};

struct CapacitorProperties {
  struct Step {
    double kvar = 1200;                 ///< Of all phases together.
    std::optional<double> microfarads;  ///< Of each phase, in place of kvar.
    Complex series_ohm;
    bool is_on = true;
  };

  Wiring wiring;
  std::vector<Step> steps = std::vector<Step>(1);
  std::optional<Matrix> microfarads;
};

class Capacitor : public ObjectWith<CapacitorProperties> {
 public:
  void set(const Value& value, Library& library) override;
  void add_to(Builder& builder) const override;

 private:
  void set_step_count(int count);

  ShuntBuses buses_;
};

}  // namespace feedermarket::readers::dss
