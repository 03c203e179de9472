#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "read/case/series_reader.hpp"
#include "read/network/bus_finder.hpp"

// The tables that stand in for parts of a case file.
namespace feedermarket::readers {

/// The keys of [[retailer]], which are also the columns of an offers table.
const Words& retailer_keys();

/// The columns that a table of periods may have for a retailer.
inline Words retailer_period_columns() { return {"bid_min", "bid_max", "available_mw"}; }

/// Each row as if it were a table of the case file with these keys, such as a [[retailer]].
std::vector<Value> read_offers_table(Files& files, const std::string& name, const Words& keys, Remarks& remarks,
                                     Faults& faults);

/// The series of one retailer or bus in a table with a row for each period, by column. Empty columns are left out.
struct ColumnGroup {
  std::string place;   ///< Of its first row.
  bool by_id = false;  ///< For a bus: its name is not given.
  std::map<std::string, std::shared_ptr<const TimedColumn>, std::less<>> timed_columns;
};

struct PeriodTableReader {
  Files& files;
  SeriesReader& series;
  Remarks& remarks;
  Faults& faults;

  /// `[offers] periods_file`, by name. `more_columns` are those that parties other than retailers may have.
  [[nodiscard]] std::map<std::string, ColumnGroup> offers(const Section& section, const Words& more_columns) const;
  /// `[load] file`, by bus id.
  [[nodiscard]] std::map<std::string, ColumnGroup> loads(const Section& section, const BusFinder& buses) const;
};

}  // namespace feedermarket::readers
