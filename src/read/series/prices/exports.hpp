#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "read/series/choice.hpp"
#include "read/series/timed_column.hpp"
#include "read/table/table.hpp"

// The files in which market operators publish prices.
namespace feedermarket::readers {

/// The series of an export with a row for each period, or nothing if the sheet is not one.
std::optional<TimedColumn> read_export(const SheetPointer& sheet, const SeriesChoice& choice);

/// The series of one of OMIE's files, or nothing if the sheet is not one.
std::optional<TimedColumn> read_omie(const Sheet& sheet, const SeriesChoice& choice);

/// Whether a file is meant to be a market document of ENTSO-E, which is XML.
bool is_entsoe_document(Files& files, const std::string& name);
TimedColumn read_entsoe_document(std::string_view bytes, const std::string& name, const SeriesChoice& choice);

/// The name of one of ENTSO-E's series, from its area and sequence in any of their spellings. Sequence 1 is the coupled
/// auction, so the area's name alone stands for it: "BZN|AT Sequence Sequence 1" is "AT".
std::string entsoe_node(std::string_view area_and_sequence);

/// The node that `wanted` means among those of an ENTSO-E file. If none is named, further sequences are passed over.
std::string choose_entsoe_node(std::set<std::string> nodes, std::string_view wanted, std::string_view file);

/// The day of the coupled European auction runs in this zone.
inline constexpr std::string_view kEuropeanMarketZone = "Europe/Brussels";

}  // namespace feedermarket::readers
