#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "service/market/market.hpp"

// A day's state, and the one rule that says which offer counts.
namespace feedermarket::service {

inline constexpr const char* kOpen = "open";
inline constexpr const char* kClosed = "closed";
inline constexpr const char* kPublished = "published";
inline constexpr const char* kFailed = "failed";

struct StoredDay {
  std::string date;
  std::int64_t case_id = 0;
  Instant gate;
  std::string state;  ///< Closed from the gate on, even before that is written down.
  std::int64_t revision = 0;
  std::string reason;      ///< Why it failed. It may tell of offers, so it is for the operator alone.
  std::string periods;     ///< As JSON.
  std::string terms;       ///< As JSON: what the operator has given, but for the gate.
  std::int64_t tries = 0;  ///< Clearings of these terms that began and have not come back.
};

std::optional<StoredDay> find_day(Connection& db, const std::string& date, Instant time);
/// These throw a Refusal if there is no such day, or it is in another state.
StoredDay require_day(Connection& db, const std::string& date, Instant time);
StoredDay require_published_day(Connection& db, const std::string& date);

/// The number of the offer in force for a day, among those that came before `gate`. That is the day's own, or else the
/// standing one. A withdrawal for the day also keeps the standing offer out of it.
std::optional<std::int64_t> offer_in_force(Connection& db, const std::string& date, const std::string& asset,
                                           std::int64_t user, Instant gate);

bool has_passed_gate(Connection& db, Instant time);
/// Closes each open day whose gate has passed, and fixes its entries.
void close_passed_gates(const Change& change);

}  // namespace feedermarket::service
