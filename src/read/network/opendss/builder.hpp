#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "read/network/opendss/object.hpp"

namespace feedermarket::readers::dss {

/// A bus as an element names it: "675", or "675.2.0".
struct Connection {
  std::string bus;
  std::vector<int> nodes;
};
Connection connection_of(const Value& value);

/// How a load or a shunt is wired between its conductors.
struct Wiring {
  int phases = kMostPhases;
  bool is_delta = false;
  double kv = 12.47;  ///< Line to line for a wye of several phases, and otherwise across each phase.

  /// Takes `phases`, `conn` and `kv`.
  void set(const Value& value);
  [[nodiscard]] int conductors() const { return is_delta && phases >= kMostPhases ? phases : phases + 1; }
  [[nodiscard]] double phase_volts() const;
  [[nodiscard]] std::vector<NodePair> pairs(const std::vector<int>& nodes) const;
};

/// A row for each pair of nodes.
Admittance admittance_between(const std::vector<NodePair>& pairs, Matrix siemens);
std::vector<NodePair> conductors_between(const std::vector<int>& from, const std::vector<int>& to);
/// A neutral's impedance to the ground. It has none if the resistance is negative.
std::vector<Admittance> neutral_grounding(int node, Complex ohms);

/// Makes a Circuit of a library's enabled objects. Its functions act for the object that is being added.
class Builder {
 public:
  explicit Builder(const Library& library);

  /// The nodes at an end of the object. Conductors that `connection` does not list are on nodes 1, 2, 3 if they are
  /// phases, and otherwise on the ground.
  std::vector<int> connect(int end, const Connection& connection, int phases, int conductors);
  CircuitElement& add_element(CircuitElement::Kind kind, std::vector<std::vector<int>> ends,
                              std::vector<Admittance> parts);
  /// A copy of `total` for each phase, with its share of the power. Returns the conductors' nodes.
  std::vector<int> add_load(const Connection& connection, const Wiring& wiring, CircuitLoad total);
  [[nodiscard]] Matrix inverse(const Matrix& ohms) const;
  [[noreturn]] void refuse(std::string_view text) const;

  [[nodiscard]] const Library& library() const { return library_; }
  Circuit circuit;

 private:
  int node_at(const std::string& bus, int number);

  const Library& library_;
  const Entry* entry_ = nullptr;
  std::map<std::string, int> bus_of_;
  std::map<std::pair<int, int>, int> node_of_;
};

/// A negative power factor gives the opposite sign to the active power's.
double kvar_at(double kw, double power_factor);
/// `otherwise` if there is no power.
double power_factor_of(double kw, double kvar, double otherwise);

}  // namespace feedermarket::readers::dss
