#include "analysis/files.hpp"

#include <algorithm>

#include "analysis/fields.hpp"
#include "model/names.hpp"
#include "output/record_json.hpp"

namespace feedermarket {
namespace {

std::string joined(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : "; ") + name;
  return text;
}

void write_patterns(CsvWriter& csv, const Comparison& comparison) {
  csv.row("bids", "status", "total", "gap", "loads_pay", "retailers_receive", "renewable_share", "uplift");
  for (const BidPattern& pattern : comparison.patterns) {
    csv.row(name_of(pattern.bids), name_of(pattern.status), pattern.total, pattern.gap, pattern.loads_pay,
            pattern.retailers_receive, pattern.renewable_share, pattern.uplift);
  }
}

void write_retailers(CsvWriter& csv, const Comparison& comparison) {
  csv.row("bids", "name", "admitted", "energy_mwh", "available_mwh", "revenue", "required_revenue", "uplift");
  for (const BidPattern& pattern : comparison.patterns) {
    for (const PatternRetailer& retailer : pattern.retailers) {
      csv.row(name_of(pattern.bids), retailer.name, retailer.admitted, retailer.energy_mwh, retailer.available_mwh,
              retailer.revenue, retailer.required_revenue, retailer.uplift);
    }
  }
}

void write_prices(CsvWriter& csv, const Comparison& comparison) {
  csv.row("bids", "time", "wholesale_price", "dlmp_min", "dlmp_mean", "dlmp_max");
  for (const BidPattern& pattern : comparison.patterns) {
    for (std::size_t t = 0; t < comparison.periods.size(); ++t) {
      csv.row(name_of(pattern.bids), comparison.periods[t], comparison.wholesale_price.at(t), pattern.dlmp_min.at(t),
              pattern.dlmp_mean.at(t), pattern.dlmp_max.at(t));
    }
  }
}

void write_concentration(CsvWriter& csv, const MarketPower& power) {
  csv.row("time", "hhi_available", "hhi_sold");
  for (std::size_t t = 0; t < power.periods.size(); ++t) {
    csv.row(power.periods[t], power.hhi_available.at(t), power.hhi_sold.at(t));
  }
}

void write_owners(CsvWriter& csv, const MarketPower& power) {
  csv.row("owner", "retailers", "available_mwh", "energy_mwh", "revenue", "profit", "pivotal_periods");
  for (const OwnerPower& owner : power.owners) {
    csv.row(owner.name, joined(owner.retailers), owner.available_mwh, owner.energy_mwh, owner.revenue, owner.profit,
            owner.pivotal_periods.size());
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
    csv.row(gain.owner, gain.deviation_weight, name_of(gain.strategy), joined(gain.retailers), gain.amount,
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

void write_json(JsonWriter& json, const Comparison& comparison) { write_document(json, comparison); }
void write_json(JsonWriter& json, const MarketPower& power) { write_document(json, power); }

void for_each_table(const Comparison& comparison, const TableVisitor& visit) {
  visit("compare.csv", [&](CsvWriter& csv) { write_patterns(csv, comparison); });
  visit("compare_retailers.csv", [&](CsvWriter& csv) { write_retailers(csv, comparison); });
  visit("compare_prices.csv", [&](CsvWriter& csv) { write_prices(csv, comparison); });
}

void for_each_table(const MarketPower& power, const TableVisitor& visit) {
  visit("power_owners.csv", [&](CsvWriter& csv) { write_owners(csv, power); });
  visit("power_concentration.csv", [&](CsvWriter& csv) { write_concentration(csv, power); });
  visit("power_residual_supply.csv", [&](CsvWriter& csv) { write_residual_supply(csv, power); });
  visit("power_gains.csv", [&](CsvWriter& csv) { write_gains(csv, power); });
  visit("power_identical_intervals.csv", [&](CsvWriter& csv) { write_identical(csv, power); });
}

}  // namespace feedermarket
