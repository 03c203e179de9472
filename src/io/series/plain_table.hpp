#pragma once

#include "io/series/choice.hpp"
#include "io/series/track.hpp"
#include "io/table/table.hpp"

namespace feedermarket::io {

/// A column of a table in no publisher's layout. Without `needs_values`, just its times.
Track read_plain_table(const SheetPointer& sheet, const SeriesChoice& choice, bool needs_values);

/// A column's values at these times.
Track track_of_column(const Table& table, int column, std::string subject, Times times);

}  // namespace feedermarket::io
