#include "misdp/choices.hpp"

#include <algorithm>

#include "feedermarket/errors.hpp"

namespace feedermarket::misdp {
namespace {

void fix(Choice& choice, const Day& day, const std::string& name, const std::vector<GivenBid>& given) {
  const auto found = std::ranges::find(given, name, &GivenBid::name);
  if (found == given.end() || (found->bid.size() != 1 && std::ssize(found->bid) != day.periods())) {
    throw InputError("retailer " + name + " lacks a given bid; give it one for each period");
  }
  for (int t = 0; t < day.periods(); ++t) {
    const double bid = at(found->bid, t);
    if (!(bid >= choice.bid_low[t] && bid <= choice.bid_high[t])) {
      throw InputError("the bid given for retailer " + name + " at " + day.input.periods[t] +
                       " is outside its interval; give one between bid_min and bid_max");
    }
    choice.bid_low[t] = choice.bid_high[t] = bid;
  }
  choice.may_be_in = found->admitted;
  choice.may_be_out = !found->admitted;
}

Choice choice_of(const Day& day, int i, const ClearOptions& options) {
  const Retailer& retailer = day.input.retailers[i];
  Choice choice{.may_be_in = retailer.admission != Admission::never,
                .has_condition = options.conditions && day.has_condition(i)};
  choice.may_be_out = !choice.may_be_in || (choice.has_condition && retailer.admission == Admission::automatic);
  for (int t = 0; t < day.periods(); ++t) {
    choice.bid_low.push_back(options.bids == Bids::highest ? day.bid_max(i, t) : day.bid_min(i, t));
    choice.bid_high.push_back(options.bids == Bids::lowest ? day.bid_min(i, t) : day.bid_max(i, t));
  }
  if (options.bids == Bids::given) fix(choice, day, retailer.name, options.given);
  return choice;
}

}  // namespace

std::vector<Choice> choices_of(const Day& day, const ClearOptions& options) {
  std::vector<Choice> choices;
  choices.reserve(day.retailers());
  for (int i = 0; i < day.retailers(); ++i) choices.push_back(choice_of(day, i, options));
  return choices;
}

}  // namespace feedermarket::misdp
