#pragma once

#include <cstddef>

namespace feedermarket {

inline constexpr std::size_t kRoomForANumber = 48;

/// Writes the shortest digits that read back as the same number, as std::to_chars does, but never "-0". Returns their
/// end. It may use all of the room for a number.
char* write_number(char* out, double value);

}  // namespace feedermarket
