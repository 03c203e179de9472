#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/workers.hpp"
#include "clearing/outcomes.hpp"
#include "model/day.hpp"

namespace feedermarket {

/// One period at one choice of the operator's. It refers to the bids and the admission.
struct PeriodQuery {
  int period = 0;
  std::span<const double> bids;  ///< By retailer. A bound may put any cost here.
  const Admitted* admitted = nullptr;
  std::optional<double> import_price;  ///< In place of the day's dispatch price.
  /// This period in a clearing of the whole day. The reservoirs then keep to their schedules there, and so the period
  /// can be cleared alone.
  const Dispatch* reference = nullptr;
  bool reservoirs_are_free = false;  ///< With a reference: they supply what they can, at the reference's prices.
};

inline bool is_whole_day(const Day& day, std::span<const PeriodQuery> queries) {
  return day.ties_periods() && !queries.empty() && queries.front().reference == nullptr;
}

class Proofs;

/// All that the market knows of a network: the cheapest dispatch at given bids, and its prices. Each call takes a
/// batch, which is spread over lanes and threads, and gives an answer for each query that depends on that query alone.
///
/// Where reservoirs tie the periods together, queries without a reference must be the whole day in order, at one
/// admission. They are cleared as one, and their bounds hold only in sum.
class LowerLevel {
 public:
  LowerLevel() = default;
  LowerLevel(const LowerLevel&) = delete;
  LowerLevel& operator=(const LowerLevel&) = delete;
  virtual ~LowerLevel() = default;

  /// True clearings, as far as the search needs them.
  virtual std::vector<PeriodOutcome> clear(std::span<const PeriodQuery> queries) = 0;
  /// The same clearings, with all that is published. Every published plan passes here.
  virtual ClearedDay clear_in_detail(std::span<const PeriodQuery> queries) = 0;
  /// What no feasible dispatch costs less than. It is quicker than a clearing.
  virtual std::vector<PeriodBound> bound(std::span<const PeriodQuery> queries) = 0;
  /// How far each period is from meeting its limits, with reservoirs free within their power. It is 0 if they can be
  /// met, and infinite if no power flow was found.
  virtual std::vector<double> excess(std::span<const PeriodQuery> queries) = 0;
  /// Why a period did not clear. Safe on several threads.
  virtual Diagnosis diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) = 0;

  /// If not, its bounds hold only if the local optima that it finds are global, and likewise its finding that a period
  /// cannot be served. The bound of a clearing that is `exact` is proven all the same.
  [[nodiscard]] virtual bool proves_bounds() const = 0;
  /// Null if it can say no more than bound() does. The search's bound then rests on floors alone.
  virtual Proofs* proofs() = 0;

  /// Single periods solved so far. It is the search's measure of work.
  [[nodiscard]] virtual std::int64_t clearings() const = 0;
  /// The instruction set that it runs on, which decides a result's last digits.
  [[nodiscard]] virtual std::string simd_name() const = 0;
};

/// The lower level that suits a day's network. It refers to both arguments.
std::unique_ptr<LowerLevel> make_lower_level(const Day& day, const Workers& workers);

}  // namespace feedermarket
