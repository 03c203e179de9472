#pragma once

#include <string>
#include <vector>

#include "feedermarket/result.hpp"
#include "feedermarket/study.hpp"

namespace feedermarket::studies {

struct DayFigures {
  double periods = 0;
  double hours = 0;
  Objective objective;
  Settlement settlement;
  double wholesale_price_hours = 0;  ///< Price times hours, so that days add up.
  double load_mwh = 0;
  double import_mwh = 0;
  double loss_mwh = 0;
  double slack_cone_periods = 0;
  double shed_mwh = 0;
};

struct RetailerDay {
  double energy_mwh = 0;
  double available_mwh = 0;
  double revenue = 0;
  double required_revenue = 0;
  Reason reason = Reason::none;
  double uplift = 0;
  /// What it did not sell while admitted, by cause. NaN where an old journal does not say.
  double curtailed_by_network_mwh = 0;
  double curtailed_by_price_mwh = 0;

  [[nodiscard]] bool admitted() const { return reason == Reason::none; }
  [[nodiscard]] double left_out_mwh() const { return admitted() ? 0 : available_mwh; }
};

/// The prices are times hours.
struct BusDay {
  double load_mwh = 0;
  double loads_pay = 0;
  double dlmp = 0;
  double dlmp_energy = 0;
  double dlmp_loss = 0;
  double dlmp_congestion = 0;
  double dlmp_voltage = 0;
  double v_min_pu = kNoLimit;
  double v_max_pu = 0;
  double hours_at_v_min = 0;
  double hours_at_v_max = 0;
};

struct LimitDay {
  std::string name;
  double hours = 0;
  double worth = 0;
};

/// A limit that binds, and what changed when the day was cleared again with it eased. See StudyEasing.
struct EasingDay {
  std::string name;
  bool measured = false;  ///< If not, the rest is 0.
  double step = 0;
  double saving = 0;
  double saving_error = 0;
  double loads_save = 0;
};

/// What a study keeps of one run.
struct DayRecord {
  std::string status;  ///< A result's, or how the day failed.
  std::string reason;  ///< Empty if it cleared.
  DayFigures figures;
  std::vector<RetailerDay> retailers;
  std::vector<BusDay> buses;
  std::vector<LimitDay> limits;
  std::vector<std::string> warnings;
  std::vector<EasingDay> easings;
  std::vector<StudyFlexibleParty> flexible_parties;

  [[nodiscard]] bool cleared() const { return reason.empty(); }
};

/// All but the easings.
DayRecord record_of(const Case& market_case, const Result& result);

}  // namespace feedermarket::studies
