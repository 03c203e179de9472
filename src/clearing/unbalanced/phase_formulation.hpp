#pragma once

#include <optional>
#include "clearing/lower_level.hpp"
#include "clearing/unbalanced/network_grid.hpp"
#include "model/sheddable.hpp"

namespace feedermarket {

/// A day on an unbalanced feeder as the kernel's problems, and what their parts stand for.
class PhaseFormulation {
 public:
  explicit PhaseFormulation(const Day& its_day);

  /// What the first draws are: a load of the circuit, or the case's own at a terminal.
  struct Demand {
    Sheddable of;                      ///< All that is listed under its terminal.
    std::optional<Complex> rated_mva;  ///< Empty for the case's own.
  };
  struct LimitTag {
    LimitKind kind = LimitKind::v_min_pu;
    int node = 0;  ///< For a line, the one that it feeds.
  };
  static constexpr int kNoControl = phases::kNoControl;

  [[nodiscard]] const phases::Plan& plan() const { return *plan_; }
  [[nodiscard]] const phases::Grid& grid() const { return plan_->grid; }
  [[nodiscard]] phases::Problem problem_for(const PeriodQuery& query) const;
  /// In the case's units.
  [[nodiscard]] double limit_of(LimitTag tag, int t) const;
  /// A limit's quantity in the kernel for a value in the case's units, and the other way round.
  [[nodiscard]] double quantity_for(LimitTag tag, double value) const;
  [[nodiscard]] double value_for(LimitTag tag, double quantity) const;

  const Day& day;
  const Circuit& circuit;
  const std::vector<Adjustment> adjustments;
  NetworkGrid network;              ///< Its grid is moved into the plan.
  std::vector<NodePair> terminals;  ///< By node of the feeder, as unknowns.
  std::vector<double> base_kv;
  std::vector<int> control_of_injector;         ///< kNoControl if it is always 0.
  std::vector<std::pair<Sheddable, int>> cuts;  ///< With their controls.
  std::vector<Demand> demands;
  std::vector<LimitTag> tags;  ///< By limit.

 private:
  [[nodiscard]] std::vector<double> usable_mw() const;
  int add_control(double usable, bool is_last_resort);
  void add_draw(phases::Draw draw, Complex slope);
  void add_demands(const std::vector<double>& usable);
  void add_injectors(const std::vector<double>& usable);
  void add_limits();
  void fill_demands(int t, phases::Problem& problem) const;

  std::vector<Complex> slopes_;  // By draw, where they are the same all day.
  std::optional<phases::Plan> plan_;
};

}  // namespace feedermarket
