#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "read/network/opendss/object.hpp"

namespace feedermarket::readers::dss {

/// A solved circuit, for controls to look at.
struct Snapshot {
  const Circuit& circuit;
  const Voltages& volts;

  /// Null if the object is disabled, or has no conductors.
  [[nodiscard]] const CircuitElement* element(const Entry& entry) const;
};

struct Action {
  double delay_seconds = 0;
  std::function<void()> take;
};

class Control {
 public:
  Control() = default;
  Control(const Control&) = default;
  Control& operator=(const Control&) = default;
  virtual ~Control() = default;

  /// Tells the element that it moves, once the script has ended.
  virtual void claim() {}
  /// What it wants to do at this power flow, if anything. `place` is for a refusal.
  virtual std::optional<Action> sample(const Snapshot& snapshot, const std::string& place) = 0;
};

}  // namespace feedermarket::readers::dss
