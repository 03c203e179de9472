#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/result.hpp"
#include "feedermarket/write.hpp"

// What the summary, the statements and the pages say of a day. Each thing is worded once, so that they agree.
namespace feedermarket {

inline constexpr std::size_t kMostNamesShown = 4;

/// The day asked for, or else the one that all periods are in. Empty if there is neither.
std::string market_date(const Result& result);
/// "bus 18", or "bus 18 (Mill)".
std::string bus_label(const std::string& id, const std::string& name);

/// How a run departs from the market of its case file: fixed bids, no conditions, overrides, another method.
std::vector<std::string> run_notes(const Result& result, Audience audience);
std::vector<std::string> run_notes(const CaseOrigin& origin, Bids bids, bool conditions, Audience audience);

std::vector<std::string> names_falling_short(const Result& result);
/// "admitted", "left out: out of the money" and the like.
std::string outcome_text(const RetailerResult& retailer);
/// The rule by which a retailer was left out, with its own figures and no rival's.
std::string why_left_out(const Result& result, const RetailerResult& retailer);
/// What the revenue conditions cost the loads, uplift included.
std::string cost_of_conditions(const Result& result);
/// Who pays the uplift, and to whom. For a day that has some.
std::string uplift_note(const Result& result, Audience audience);

/// Sentences on prices that a reader could misread without. They reveal no offer.
std::vector<std::string> price_notes(const Result& result, Audience audience);

/// What was cut, and how taps move. Both are confidential.
std::vector<std::string> network_notes(const Result& result);

/// Its `buses` are then terminals.
inline bool is_unbalanced(const Result& result) { return result.objective.gap_if_global.has_value(); }
/// What an unbalanced day's gap would be, if that is less than the proven one. Otherwise empty.
std::string unproven_gap_note(const Objective& cost);

}  // namespace feedermarket
