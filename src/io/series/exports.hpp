#pragma once

#include <optional>
#include <string>

#include "io/series/times.hpp"

namespace feedermarket::io {

/// Which series of a file is wanted.
struct SeriesChoice {
  std::string column;
  std::string node;
  TimeSettings time;
};

/// The series of a market operator's export, or nothing if the sheet is not one.
std::optional<Track> read_export(const SheetPointer& sheet, const SeriesChoice& choice);

}  // namespace feedermarket::io
