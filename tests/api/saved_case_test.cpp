#include <gmock/gmock.h>

#include "feedermarket/feedermarket.hpp"
#include "support/scratch.hpp"
#include "support/village.hpp"

namespace feedermarket {
namespace {

using test::Scratch;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

class SavedCase : public testing::Test {
 protected:
  SavedCase() {
    day_.origin = {.date = "2025-06-18", .overrides = {"load.scale*=2"}, .files = {{"secret.toml", "ab"}}};
    day_.retailers[0].source = "secret.csv:2";
    day_.substation.import_max_mw = {kNoLimit, 5, 1.0 / 3};
    day_.market.uplift_max = kNoLimit;
    write_case(day_, file_);
  }

  Case day_ = test::village();
  Scratch scratch_;
  std::filesystem::path file_ = scratch_.path() / "day.json";
};

TEST_F(SavedCase, ReadsBackToTheSameBytesAndNamesNoFile) {
  const Case loaded = load_case(file_, {.date = "2025-06-18"});
  EXPECT_EQ(loaded.substation.import_max_mw, day_.substation.import_max_mw);
  EXPECT_EQ(loaded.substation.q_min_mvar, Series{-kNoLimit});
  EXPECT_EQ(loaded.market.uplift_max, kNoLimit);
  write_case(loaded, scratch_.path() / "again.json");
  EXPECT_EQ(scratch_.read("again.json"), scratch_.read("day.json"));
  EXPECT_THAT(scratch_.read("day.json"), Not(HasSubstr("secret")));
  EXPECT_EQ(read_network(file_).lines.at(2).s_max_mva, 1);
}

TEST_F(SavedCase, AnOverrideLiftsATransformersRating) {
  day_.network.lines[0].i_max_from_ka = 0.5;
  write_case(day_, scratch_.path() / "rated.json");
  EXPECT_EQ(load_case(scratch_.path() / "rated.json").network.lines[0].i_max_from_ka, 0.5);
  const Case lifted = load_case(scratch_.path() / "rated.json", {.overrides = {"network.s_max_mva=inf"}});
  EXPECT_EQ(lifted.network.lines[0].i_max_from_ka, kNoLimit);
}

TEST_F(SavedCase, TakesTheOverridesOfACaseFile) {
  const Case changed =
      load_case(file_, {.overrides = {"retailer.*.min_revenue*=2", "retailer.Gas.bid_min=[70,71,72]",
                                      "retailer.Wind.admission=never", "load.scale*=2", "network.p_max_mw=9",
                                      "network.line.2-4.s_max_mva*=3", "capacitor.4.q_max_mvar=0.1",
                                      "substation.v_pu=1.02", "market.uplift_max=7", "objective.carbon_price=80"}});
  EXPECT_EQ(changed.retailers[3].min_revenue, 2 * 987.65);
  EXPECT_EQ(changed.retailers[2].bid_min, (Series{70, 71, 72}));
  EXPECT_EQ(changed.retailers[0].admission, Admission::never);
  EXPECT_EQ(changed.load_scale, (Series{2, 0.6, 0.8}));
  EXPECT_EQ(changed.network.lines[0].p_max_mw, 9);
  EXPECT_EQ(changed.network.lines[2].s_max_mva, 3);
  EXPECT_EQ(changed.capacitors.at(1).bus, "4");
  EXPECT_EQ(changed.network.buses[0].root_v_pu, 1.02);
  EXPECT_EQ(changed.market.uplift_max, 7);
  EXPECT_EQ(changed.objective.carbon_price, 80);
  EXPECT_NE(load_case(file_, {.overrides = {"forecast_error.load=0.1", "forecast_error.draw=1"}}).load_scale,
            day_.load_scale);
}

TEST_F(SavedCase, RefusesByNameWhatOnlyACaseFileCanDo) {
  const auto expect_refusal = [&](const LoadOptions& options, const std::string& says) {
    EXPECT_THAT([&] { load_case(file_, options); }, ThrowsMessage<InputError>(HasSubstr(says)));
  };
  expect_refusal({.date = "2025-06-19"}, "holds one day, here 2025-06-18");
  expect_refusal({.overrides = {"series.file=x.csv"}}, "unknown key series in a saved case");
  expect_refusal({.overrides = {"substation.price=spot"}}, "a saved case has no columns");
  expect_refusal({.overrides = {"substation.price.times=2"}}, "a saved case has no columns");
  expect_refusal({.overrides = {"retailer.Gas.min_revnue=1"}}, "did you mean min_revenue");
  expect_refusal({.overrides = {"network.line.1-4.p_max_mw=1"}}, "no line joins buses 1 and 4");
  expect_refusal({.overrides = {"network.v_min_pu*=1.1"}}, "v_min_pu is missing");
  expect_refusal({.overrides = {"retailer.Gas.bid_min=100"}}, "bid_max");
}

TEST_F(SavedCase, ADamagedOneIsRefusedByPlace) {
  const std::string sound = scratch_.read("day.json");
  const auto expect_refusal = [&](const std::string& from, const std::string& to, const std::string& says) {
    scratch_.write("day.json", std::string(sound).replace(sound.find(from), from.size(), to));
    EXPECT_THAT([&] { load_case(file_); }, ThrowsMessage<InputError>(HasSubstr(says)));
  };
  expect_refusal("\"format\": 1", "\"format\": 2", "has format 2");
  expect_refusal("\"loads\"", "\"turbines\": [], \"loads\"", "turbines is not a member that this release knows");
  expect_refusal("\"x_pu\": 0.02,", "", "network.lines[2].x_pu is missing");
  expect_refusal("\"capacity_mw\": 1.5", "\"capacity_mw\": null", "retailers[0].capacity_mw is not a number");
  expect_refusal("\"capacity_mw\": 1.5", "\"capacity_mw\": -1", "capacity_mw");
  expect_refusal("[", std::string(std::size_t{1} << 25U, '['), "values in a saved case");
  expect_refusal("\"network\"", "\"net\"", "this is not a case file");
}

TEST_F(SavedCase, ReplacesOnlyAnotherSavedCase) {
  day_.name = "Changed";
  write_case(day_, file_);
  EXPECT_EQ(load_case(file_).name, "Changed");
  scratch_.write("mine.json", "{}");
  EXPECT_THROW(write_case(day_, scratch_.path() / "mine.json"), InputError);
  EXPECT_THROW(write_case(day_, scratch_.path() / "case.toml"), InputError);
  EXPECT_EQ(scratch_.read("mine.json"), "{}");
  EXPECT_EQ(scratch_.contents().size(), 2);
}

}  // namespace
}  // namespace feedermarket
