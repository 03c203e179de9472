#pragma once

#include <optional>
#include <span>
#include <vector>

#include "clearing/lower_level.hpp"
#include "clearing/region.hpp"

namespace feedermarket {

/// One of a region's unknowns: a retailer's active power, or all the reactive power at a terminal.
struct Injection {
  int root = 0;  ///< Of its tree.
  Power power = Power::active;
  int retailer = kNoRetailer;  ///< For active power.
  double usable = 0;           ///< About the most that the network can take there, in MW or MVAr.
};

/// The constraint of the relaxation that stands for one branch's losses.
struct Cone {
  int id = 0;
  double impedance_pu = 0;
};

/// A period's problem, with at most one thing changed.
struct WitnessQuery : PeriodQuery {
  int held_retailer = kNoRetailer;  ///< Its output is held at `held_mw`, which may lie outside its range.
  double held_mw = 0;
  int loosened_cone = -1;  ///< Its squared current is what its flow needs plus `cone_slack`, which may be negative.
  double cone_slack = 0;
};

/// A period's problem, with each injection kept within a region's outputs.
struct RegionQuery : PeriodQuery {
  const Region* region = nullptr;
};

/// What the dispatches in a region cost at least.
struct RegionFloor {
  double least = -kNoLimit;
  bool burns_nothing = false;  ///< A power flow attains it, so the relaxation has no false losses.
  /// By injection, and empty if the relaxation was not solved. Any dispatch in the region costs at least
  /// `least` + the sum of  slope * (its output - this output),  and no term of that sum is negative.
  std::vector<double> outputs;
  std::vector<double> slopes;
};

/// What a lower level can say of all the clearings in a box at once. Costs are for an hour.
class Proofs {
 public:
  Proofs() = default;
  Proofs(const Proofs&) = delete;
  Proofs& operator=(const Proofs&) = delete;
  virtual ~Proofs() = default;

  [[nodiscard]] virtual const std::vector<Injection>& injections() const = 0;
  /// The place of a retailer's active power among them.
  [[nodiscard]] virtual int injection_of(int retailer) const = 0;
  [[nodiscard]] virtual std::vector<Cone> cones() const = 0;

  /// Whether the next three hold. They do not where demand is flexible. A region then holds the clearings at any demand
  /// that stores, flexible loads and shedding could make, and so bounds prices but not costs.
  [[nodiscard]] virtual bool bounds_costs() const = 0;
  /// A feasible dispatch for each query, and a cheap one, or nothing where none was found. It need not be optimal.
  virtual std::vector<std::optional<Dispatch>> find_witnesses(std::span<const WitnessQuery> queries) = 0;
  virtual std::vector<RegionFloor> find_floors(std::span<const RegionQuery> queries) = 0;
  /// What period t costs with no retailers, which no clearing exceeds. Infinite if they are needed.
  virtual double most_cost(int t) = 0;

  // The rest take no solve, and are safe on several threads.

  /// Regions that together hold every clearing of one tree for every choice in a box. They are not yet narrowed.
  [[nodiscard]] virtual std::vector<Region> first_regions(const Box& box, int root) const = 0;
  /// Narrows a region's prices by its outputs, and its outputs by its prices. Returns false if it holds no clearing.
  virtual bool narrow(const Box& box, Region& region) const = 0;
  /// About how many clearings take as long as narrow() does.
  [[nodiscard]] virtual int narrowing_work() const = 0;
};

}  // namespace feedermarket
