#pragma once

#include <memory>
#include <string>
#include <vector>

#include "service/market/gate.hpp"

namespace feedermarket::service {

/// An asset that a participant held at the gate.
struct Entry {
  const Asset* asset = nullptr;
  std::int64_t user = 0;
  std::string participant;
  std::string receipt_sha256;  ///< Empty unless an offer of its own is in the case.
  std::string why_not_used;    ///< For a standing offer that does not fit the day.
};

/// A closed day, with all that goes into its clearing.
struct Auction {
  StoredDay day;
  std::shared_ptr<const BlankDay> blank;
  Case market_case;
  std::vector<Entry> entries;
};

/// Stores every statement and marks the day as published, in one change. Does nothing, and returns false, if the day's
/// terms are no longer those that were cleared.
bool publish(Market& market, const Auction& auction, const Result& result);

}  // namespace feedermarket::service
