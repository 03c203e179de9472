#pragma once

#include <memory>

#include "market/search_state.hpp"

namespace feedermarket::testing {

/// A search that has not begun, on one thread and with the usual options.
struct SearchFixture {
  explicit SearchFixture(Case from) : market(std::move(from)) {}

  const Case market;
  const ClearOptions options{};
  const Day day{market};
  const Rules rules{day, options};
  const Workers workers{1};
  const std::unique_ptr<LowerLevel> lower_level = make_lower_level(day, workers);
  Deadline deadline{kNoLimit};
  SearchState search{rules, *lower_level, workers, deadline, options.gap};
};

}  // namespace feedermarket::testing
