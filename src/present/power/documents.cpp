#include <algorithm>

#include "base/text.hpp"
#include "present/formats/record_json.hpp"
#include "present/power/power.hpp"

namespace feedermarket {
namespace {

std::string in_one_cell(const std::vector<std::string>& names) { return joined({names.begin(), names.end()}, "; "); }

void write_concentration(CsvWriter& csv, const MarketPower& power) {
  csv.row("time", "hhi_available", "hhi_sold");
  for (std::size_t t = 0; t < power.periods.size(); ++t) {
    csv.row(power.periods[t], power.hhi_available.at(t), power.hhi_sold.at(t));
  }
}

void write_owners(CsvWriter& csv, const MarketPower& power) {
  csv.row("owner", "retailers", "available_mwh", "energy_mwh", "revenue", "profit", "pivotal_periods",
          "flexible_parties");
  for (const OwnerPower& owner : power.owners) {
    csv.row(owner.name, in_one_cell(owner.retailers), owner.available_mwh, owner.energy_mwh, owner.revenue,
            owner.profit, owner.pivotal_periods.size(), in_one_cell(owner.flexible_parties));
  }
}

void write_residual_supply(CsvWriter& csv, const MarketPower& power) {
  csv.row("time", "owner", "rsi", "local_rsi", "pivotal");
  for (int t = 0; t < std::ssize(power.periods); ++t) {
    for (const OwnerPower& owner : power.owners) {
      const bool known = std::ranges::count(owner.undecided_periods, t) == 0;
      const bool pivotal = std::ranges::count(owner.pivotal_periods, t) > 0;
      csv.row(power.periods[t], owner.name, owner.rsi.at(t), owner.local_rsi.at(t),
              known ? std::optional(pivotal) : std::nullopt);
    }
  }
}

void write_gains(CsvWriter& csv, const MarketPower& power) {
  csv.row("owner", "deviation_weight", "strategy", "retailers", "amount", "largest_tried", "gain", "cost_to_loads",
          "gap");
  for (const Gain& gain : power.gains) {
    csv.row(gain.owner, gain.deviation_weight, name_of(gain.strategy), in_one_cell(gain.retailers), gain.amount,
            gain.largest_tried, gain.gain, gain.cost_to_loads, gain.gap);
  }
}

void write_identical(CsvWriter& csv, const MarketPower& power) {
  csv.row("group", "name");
  for (std::size_t k = 0; k < power.identical_intervals.size(); ++k) {
    for (const std::string& name : power.identical_intervals[k]) csv.row(k + 1, name);
  }
}

}  // namespace

void write_documents(Documents& out, const MarketPower& power, const WriteOptions& options) {
  out.json("power.json", [&](JsonWriter& json) { write_document(json, power); });
  out.csv("power_owners.csv", [&](CsvWriter& csv) { write_owners(csv, power); });
  out.csv("power_concentration.csv", [&](CsvWriter& csv) { write_concentration(csv, power); });
  out.csv("power_residual_supply.csv", [&](CsvWriter& csv) { write_residual_supply(csv, power); });
  out.csv("power_gains.csv", [&](CsvWriter& csv) { write_gains(csv, power); });
  out.csv("power_identical_intervals.csv", [&](CsvWriter& csv) { write_identical(csv, power); });
  if (options.report) out.file("power.html", [&](Sink& sink) { write_page(sink, power); });
}

}  // namespace feedermarket
