#include "support/inputs.hpp"

namespace feedermarket::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using MarketKeys = Inputs;

const std::string kOneOffer =
    "price = [40, 50]\n[[retailer]]\nname = 'A'\nbus = 2\ncapacity_mw = 1\nbid_min = [10, 20]\nbid_max = [25, 30]\n";

TEST_F(MarketKeys, AreReadFromTheCaseAndFromOverrides) {
  EXPECT_FALSE(load(kOneOffer).market.uplift_max);
  const std::string text = kOneOffer + "[market]\nbid_floor = 10\nbid_cap = 30\nuplift_max = 7\n";
  const MarketRules rules = load(text).market;
  EXPECT_EQ(rules.bid_floor, 10);
  EXPECT_EQ(rules.bid_cap, 30);
  EXPECT_EQ(rules.uplift_max, 7);
  EXPECT_EQ(load(text, {.overrides = {"market.uplift_max*=2"}}).market.uplift_max, 14);
  EXPECT_EQ(load(kOneOffer, {.overrides = {"market.uplift_max=inf"}}).market.uplift_max, kNoLimit);
}

TEST_F(MarketKeys, RefuseBidsOutsideThemAndValuesThatMakeNoSense) {
  const auto fault = [&](const std::vector<std::string>& overrides) {
    return load_fault(kOneOffer, {.overrides = overrides});
  };
  EXPECT_THAT(fault({"market.bid_floor=15"}),
              AllOf(HasSubstr("market.bid_floor 15 is above bid_min 10"), HasSubstr("(retailer A, 1)")));
  EXPECT_THAT(fault({"market.bid_cap=28"}),
              AllOf(HasSubstr("bid_max 30 is above market.bid_cap 28"), HasSubstr("(retailer A, 2)")));
  EXPECT_THAT(fault({"market.bid_floor=9", "market.bid_cap=8"}), HasSubstr("bid_floor 9 is above market.bid_cap 8"));
  EXPECT_THAT(fault({"market.uplift_max=-1"}), HasSubstr("market.uplift_max is -1; give at least 0"));
  EXPECT_THAT(fault({"market.uplift_max*=2"}), HasSubstr("uplift_max is missing"));
}

TEST_F(MarketKeys, DoubtfulOffersDrawAWarning) {
  const auto warnings = [&](const std::string& change) { return load(kOneOffer, {.overrides = {change}}).warnings; };
  // The feeder's load is 1.5 MW.
  EXPECT_THAT(warnings("retailer.A.capacity_mw=149"), IsEmpty());
  EXPECT_THAT(warnings("retailer.A.capacity_mw=150"), ElementsAre(HasSubstr("if it is in kW, give 0.15 (retailer A)")));
  EXPECT_THAT(warnings("retailer.A.kind=Battery"), ElementsAre(HasSubstr("it will never charge")));
}

}  // namespace
}  // namespace feedermarket::test
