#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/series/time_columns.hpp"

namespace feedermarket::readers {

/// The text of each row's stamp, put together from its columns so that `parse_stamp` can read it. A count of hours or
/// periods is no part of it.
class StampTexts {
 public:
  StampTexts(const Table& table, const std::vector<int>& rows, const TimeColumns& columns);

  [[nodiscard]] std::string of(int row) const;
  /// The zone that every stamp ends in, where a single stamp cannot carry it.
  [[nodiscard]] std::optional<StatedZone> zone() const { return zone_in(zone_text_); }

 private:
  [[nodiscard]] std::string date_of_row(int row) const;
  [[nodiscard]] std::string clock_of_row(int row) const;
  [[nodiscard]] std::string common_zone_text(const std::vector<int>& rows) const;
  [[nodiscard]] bool dashes_make_ranges(const std::vector<int>& rows) const;

  const Sheet& sheet_;
  const TimeColumns& columns_;
  std::string zone_text_;
  bool are_ranges_ = false;
};

}  // namespace feedermarket::readers
