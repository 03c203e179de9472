#pragma once

#include <string>
#include <string_view>

#include "analysis/study/record.hpp"

// A day's record as bytes, for the journal and for workers on other machines. Damaged bytes throw InputError.
namespace feedermarket::studies {

/// CBOR (RFC 8949): a map by member name, in which a list of records is a map of columns. A member that the bytes lack
/// keeps its default, so adding one needs no new format. Every bit of a number is kept, so a resumed or distributed
/// study adds up exactly as a local one.
std::string pack(const DayRecord& record);
DayRecord unpack(std::string_view bytes);

/// Reads a record as the first release wrote it.
DayRecord unpack_format_1(std::string_view bytes);

[[noreturn]] void refuse_damaged_record();

}  // namespace feedermarket::studies
