#include <algorithm>

#include "present/compare/compare.hpp"
#include "present/formats/record_json.hpp"

namespace feedermarket {
namespace {

void write_patterns(CsvWriter& csv, const Comparison& comparison) {
  csv.row("bids", "status", "total", "gap", "loads_pay", "retailers_receive", "renewable_share", "uplift",
          "storage_receives", "flexible_loads_pay", "lost_load");
  for (const BidPattern& pattern : comparison.patterns) {
    csv.row(name_of(pattern.bids), name_of(pattern.status), pattern.total, pattern.gap, pattern.loads_pay,
            pattern.retailers_receive, pattern.renewable_share, pattern.uplift, pattern.storage_receives,
            pattern.flexible_loads_pay, pattern.lost_load);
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

}  // namespace

void write_documents(Documents& out, const Comparison& comparison, const WriteOptions& options) {
  out.json("compare.json", [&](JsonWriter& json) { write_document(json, comparison); });
  out.csv("compare.csv", [&](CsvWriter& csv) { write_patterns(csv, comparison); });
  out.csv("compare_retailers.csv", [&](CsvWriter& csv) { write_retailers(csv, comparison); });
  out.csv("compare_prices.csv", [&](CsvWriter& csv) { write_prices(csv, comparison); });
  if (options.report) out.file("compare.html", [&](Sink& sink) { write_page(sink, comparison); });
}

}  // namespace feedermarket
