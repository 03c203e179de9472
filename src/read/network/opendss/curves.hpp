#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/network/opendss/object.hpp"

namespace feedermarket::readers::dss {

struct ShapeProperties {
  bool is_in_kw = false;  ///< `useactual`. Otherwise it holds factors, which a snapshot ignores.
  std::string p_text;     ///< As typed, since most are never needed.
  std::string q_text;
  bool is_in_a_file = false;
};

class LoadShape : public ObjectWith<ShapeProperties> {
 public:
  void set(const Value& value, Library& library) override;
  /// The kW and kvar at its peak, if it is in kW. `use` is the value that names it.
  [[nodiscard]] std::optional<Complex> peak_kva(const Value& use) const;
};

struct CurveProperties {
  std::vector<double> xs;
  std::vector<double> ys;
};

/// An XYcurve.
class Curve : public ObjectWith<CurveProperties> {
 public:
  void set(const Value& value, Library& library) override;
  /// In straight lines between its points, and beyond them. It needs at least one.
  [[nodiscard]] double at(double x) const;
};

}  // namespace feedermarket::readers::dss
