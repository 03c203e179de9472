#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"

namespace feedermarket {

enum class Bids { interval, lowest, highest, given };
enum class Method { search, misdp };

struct GivenBid {
  std::string name;
  bool admitted = true;
  Series bid;
};

/// The state of a running search.
struct Progress {
  std::optional<double> best_total;
  std::optional<double> bound;
  double work_done = 0;  ///< A share of the most that it will do, from 0 to 1.
  std::int64_t clearings = 0;
};

struct ClearOptions {
  Bids bids = Bids::interval;
  std::vector<GivenBid> given;  ///< With Bids::given: every retailer's bids and admission.
  bool conditions = true;       ///< False admits everyone not marked "never" and ignores revenue conditions.
  Method method = Method::search;
  double gap = 1e-4;
  double time_limit_seconds = kNoLimit;
  double effort = 1;  ///< Multiplies the count of work after which the search stops with its gap still open.
  int threads = 0;    ///< 0 uses every core.
  /// Called now and then on the calling thread. Returning false stops the search, which publishes its best so far.
  std::function<bool(const Progress&)> on_progress;
};

}  // namespace feedermarket
