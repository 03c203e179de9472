#pragma once

#include "service/base/json.hpp"
#include "service/market/call.hpp"

// The intake of offers. A call's date may be kStanding.
namespace feedermarket::service {

Json submit_offer(const Call& call);
Json show_offer(const Call& call);
Json withdraw_offer(const Call& call);

/// Which assets have an offer for a day, and nothing of what it is.
Json list_submissions(const Call& call);

/// The day that an offer is for, before any offer. Throws a Refusal unless the caller holds the asset.
struct OfferedDay {
  std::shared_ptr<const BlankDay> blank;
  const Rulebook* rulebook = nullptr;
  const Asset* asset = nullptr;
};
OfferedDay offered_day(const Call& call);

}  // namespace feedermarket::service
