#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/result.hpp"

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
};

struct RetailerDay {
  double energy_mwh = 0;
  double available_mwh = 0;
  double revenue = 0;
  double required_revenue = 0;
  std::int64_t reason = 0;  ///< A Reason: none if it was admitted.

  [[nodiscard]] bool admitted() const { return static_cast<Reason>(reason) == Reason::none; }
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

/// What a study keeps of one run.
struct DayRecord {
  std::string status;  ///< A result's, or how the day failed.
  std::string reason;  ///< Empty if it cleared.
  DayFigures figures;
  std::vector<RetailerDay> retailers;
  std::vector<BusDay> buses;
  std::vector<LimitDay> limits;
  std::vector<std::string> warnings;

  [[nodiscard]] bool cleared() const { return reason.empty(); }
};

DayRecord record_of(const Result& result);

/// The bytes hold every bit of each number, so a resumed or distributed study adds up exactly as a local one.
std::string pack(const DayRecord& record);
DayRecord unpack(std::string_view bytes);

}  // namespace feedermarket::studies
