#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "clearing/outcomes.hpp"
#include "model/day.hpp"

namespace feedermarket {

/// One member of every period's report, read the other way: by row.
template <typename Entry>
class ByRow {
 public:
  ByRow(const ClearedDay& cleared, std::vector<Entry> PeriodReport::* member) {
    periods_.reserve(cleared.size());
    for (const ClearedPeriod& period : cleared) {
      const std::vector<Entry>& entries = *period.report.*member;
      periods_.push_back(entries.empty() ? nullptr : entries.data());
    }
  }

  /// It is 0 in a period whose member is empty.
  template <typename Projection = std::identity>
  Series operator()(int row, const Projection& projection = {}) const {
    Series series(periods_.size());
    for (std::size_t t = 0; t < series.size(); ++t) {
      if (periods_[t] != nullptr) series[t] = std::invoke(projection, periods_[t][row]);
    }
    return series;
  }

 private:
  std::vector<const Entry*> periods_;
};

/// Makes the rows of a result's buses and lines.
struct NetworkRows {
  const Day& day;
  const ClearedDay& cleared;
  ByRow<double> squared_v_pu{cleared, &PeriodReport::squared_v_pu};
  ByRow<double> dlmp{cleared, &PeriodReport::dlmp};
  ByRow<double> dlmp_q{cleared, &PeriodReport::dlmp_q};
  ByRow<double> dlmp_energy{cleared, &PeriodReport::dlmp_energy};
  ByRow<double> dlmp_loss{cleared, &PeriodReport::dlmp_loss};
  ByRow<double> dlmp_congestion{cleared, &PeriodReport::dlmp_congestion};
  ByRow<double> dlmp_voltage{cleared, &PeriodReport::dlmp_voltage};
  ByRow<double> load_mw{cleared, &PeriodReport::load_mw};
  ByRow<double> generation_mw{cleared, &PeriodReport::generation_mw};
  ByRow<double> load_price{cleared, &PeriodReport::load_price};
  ByRow<double> generation_price{cleared, &PeriodReport::generation_price};
  ByRow<double> cut_load_mw{cleared, &PeriodReport::cut_load_mw};
  ByRow<double> curtailed_mw{cleared, &PeriodReport::curtailed_mw};
  ByRow<LineFlow> flows{cleared, &PeriodReport::lines};

  [[nodiscard]] BusResult bus(int j) const {
    const Node& node = day.feeder.nodes[j];
    BusResult row{.id = day.bus(j).id,
                  .name = day.bus(j).name,
                  .parent = node.parent < 0 ? "" : day.bus(node.parent).id,
                  .position = day.bus(j).position,
                  .v_pu = squared_v_pu(
                      j, [](double squared) { return std::sqrt(squared); }),
                  .dlmp = dlmp(j),
                  .dlmp_q = dlmp_q(j),
                  .dlmp_energy = day.is_unbalanced() ? dlmp_energy(j) : dlmp(node.root),
                  .dlmp_loss = dlmp_loss(j),
                  .dlmp_congestion = dlmp_congestion(j),
                  .dlmp_voltage = dlmp_voltage(j)};
    day.is_unbalanced() ? add_reported_loads(j, row) : add_given_loads(j, row);
    if (!day.may_shed()) return row;
    row.curtailed_mw = curtailed_mw(j);
    row.shed_mw = cut_load_mw(j);
    for (int t = 0; t < day.periods(); ++t) row.shed_mw[t] -= row.curtailed_mw[t];
    return row;
  }

  void add_given_loads(int j, BusResult& row) const {
    row.load_mw.resize(day.periods());
    row.generation_mw.resize(day.periods());
    for (int t = 0; t < day.periods(); ++t) {
      row.load_mw[t] = day.load_mw(j, t);
      row.generation_mw[t] = day.generation_mw(j, t);
    }
  }

  void add_reported_loads(int j, BusResult& row) const {
    row.load_mw = load_mw(j);
    row.generation_mw = generation_mw(j);
    if (Series price = load_price(j); price != row.dlmp) row.load_price = std::move(price);
    if (Series price = generation_price(j); price != row.dlmp) row.generation_price = std::move(price);
  }

  [[nodiscard]] LineResult line(int k) const {
    return {day.input.network.lines[k].from,
            day.input.network.lines[k].to,
            flows(k, &LineFlow::p_mw),
            flows(k, &LineFlow::q_mvar),
            flows(k, &LineFlow::loss_mw),
            day.has_limit(k) ? flows(k, &LineFlow::loading_percent) : Series{},
            day.taps(k)};
  }
};

}  // namespace feedermarket
