#pragma once

#include <functional>
#include <optional>

#include "base/deadline.hpp"
#include "misdp/single_level.hpp"

namespace feedermarket::misdp {

/// A point of the MISDP at the given bids and admissions, made of each period's least-gap solution. It may break the
/// gap limit. Empty if a period has no solution, time runs out or `keep_going` says no.
std::optional<conic::Point> start_at(const SingleLevel& misdp, const std::vector<GivenBid>& bids,
                                     const Deadline& deadline, const std::function<bool()>& keep_going);

}  // namespace feedermarket::misdp
