// The search on a lower level that can clear and bound, but prove nothing more.
#include <gmock/gmock.h>

#include "market/search/search.hpp"
#include "support/search_fixture.hpp"
#include "support/town.hpp"

namespace feedermarket::testing {
namespace {

class WithoutProofs final : public LowerLevel {
 public:
  explicit WithoutProofs(LowerLevel& inner) : inner_(inner) {}

  std::vector<PeriodOutcome> clear(std::span<const PeriodQuery> queries) override { return inner_.clear(queries); }
  ClearedDay clear_in_detail(std::span<const PeriodQuery> queries) override { return inner_.clear_in_detail(queries); }
  std::vector<PeriodBound> bound(std::span<const PeriodQuery> queries) override { return inner_.bound(queries); }
  std::vector<double> excess(std::span<const PeriodQuery> queries) override { return inner_.excess(queries); }
  Diagnosis diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) override {
    return inner_.diagnose(t, admitted, failed);
  }
  [[nodiscard]] bool proves_bounds() const override { return true; }
  Proofs* proofs() override { return nullptr; }
  [[nodiscard]] std::int64_t clearings() const override { return inner_.clearings(); }
  [[nodiscard]] std::string simd_name() const override { return inner_.simd_name(); }

 private:
  LowerLevel& inner_;
};

// A lacks 8, which takes a lift of 10 in all and costs 4.
TEST(WithoutProofs, TheSearchStillLiftsAndItsBoundIsTheFloor) {
  SearchFixture with(town(40));
  WithoutProofs lower_level(*with.lower_level);
  SearchState search(with.rules, lower_level, with.workers, with.deadline, with.options.gap);
  find_best_plan(search, 1);
  EXPECT_NEAR(search.best_total(), 28, 1e-4);
  EXPECT_NEAR(search.bound(), 24, 1e-6);
}

}  // namespace
}  // namespace feedermarket::testing
