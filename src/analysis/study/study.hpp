#pragma once

#include <filesystem>
#include <string>

#include "analysis/study/journal.hpp"
#include "analysis/study/plan.hpp"
#include "analysis/study/record_format.hpp"

// Running a study, and what is made of a finished one. The records are read from the journal one at a time.
namespace feedermarket::studies {

struct Finished {
  const Plan& plan;
  const Journal& journal;

  /// Calls visit(run, record) for the runs from `first` up to `end`.
  template <typename Visit>
  void each(std::int64_t first, std::int64_t end, const Visit& visit) const {
    for (std::int64_t index = first; index < end; ++index) visit(plan.run(index), unpack(journal.read(index)));
  }
  template <typename Visit>
  void each_of(std::int64_t scenario, const Visit& visit) const {
    each(scenario * plan.runs_per_scenario(), (scenario + 1) * plan.runs_per_scenario(), visit);
  }
};

/// Clears on threads what the journal lacks. It returns early if `on_progress` returns false.
void run_locally(const Plan& plan, Journal& journal, const std::function<bool(const StudyProgress&)>& on_progress);

/// Adds the study up. Every run must be done.
StudyOutcome add_up(const Finished& study);

/// YYYY-MM-DD, or empty.
std::string date_text(const Run& run);

}  // namespace feedermarket::studies
