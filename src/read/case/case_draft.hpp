#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "read/case/case_file.hpp"
#include "read/case/case_tables.hpp"

namespace feedermarket::readers {

/// A case while it is being read.
struct CaseDraft {
  // As an aggregate, GCC 15 destroys parts of `market_case` twice if making `series` throws.
  CaseDraft(Files& files, const Section& series_table, Remarks& remarks, Faults& found)
      : series(files, series_table, remarks, found), faults(found) {}

  Case market_case;
  SeriesReader series;
  Faults& faults;
  std::optional<BusFinder> buses;  ///< Once the network is read.
  std::vector<Binding> bindings;
  std::vector<std::string> confusable;  ///< Bus ids that are the number in another bus's name.

  /// Ties a key to a series of the case. Unless it is required, its default is what the target holds now.
  void bind(const Section& from, std::string_view key, std::function<Series&(Case&)> target, bool required = false);
  /// The id that a section's `bus` or `bus_name` means.
  std::string read_bus(const Section& from);
  void warn_of_namesake(const std::string& id, std::string_view place);
  /// Reports what the table of periods gives a party in columns that are another kind's.
  void check_columns(const ColumnGroup& varying, const Words& own, std::string_view title);
  /// What to tell a user who gave an id that the network lacks.
  [[nodiscard]] std::string unknown_bus(const std::string& id) const;
};

/// Adds the retailers. `varying` is what the table of periods says of each.
void read_retailers(const std::vector<Value>& offers, std::map<std::string, ColumnGroup> varying, CaseDraft& draft);

}  // namespace feedermarket::readers
