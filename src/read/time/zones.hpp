#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "read/time/clock.hpp"

// Time zones as files name them.
namespace feedermarket::readers {

/// A zone that a header or a comment names for a whole column.
struct StatedZone {
  std::string name;  ///< For messages.
  Clock clock;
  /// Some write "CET" or "CST" for the wall clock, summer time included, and others for one offset all year. `clock` is
  /// the usual meaning, and this is the other.
  std::optional<Clock> other_meaning;
  bool is_wall_clock = false;  ///< Whether `clock` follows summer time.
};

/// Finds "Europe/Berlin", "UTC+1", "CET/CEST", "EPT" or "Eastern Standard Time" in any text.
std::optional<StatedZone> zone_in(std::string_view text);

/// The bracket or word that ends a stamp, if it names a zone: " Europe/Berlin", "(CET/CEST)". Otherwise empty.
std::string_view zone_at_end(std::string_view stamp);

/// Whether a word in lower case is a zone's abbreviation.
bool is_zone_word(std::string_view word);

/// The offset that an abbreviation in lower case means on a single stamp.
std::optional<Seconds> offset_of_zone_word(std::string_view word);

}  // namespace feedermarket::readers
