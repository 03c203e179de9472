#pragma once

#include <filesystem>
#include <string>

#include "output/sink.hpp"
#include "output/text.hpp"
#include "study/journal.hpp"
#include "study/plan.hpp"
#include "study/record_format.hpp"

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

/// Adds the study up, and writes its tables and page if there is a folder.
StudyOutcome conclude(const Finished& study, const std::filesystem::path& folder);

void write_tables(const Finished& study, const StudyOutcome& outcome, const std::filesystem::path& folder);
void write_page(Sink& sink, const Finished& study, const StudyOutcome& outcome);

/// YYYY-MM-DD, or empty.
std::string date_text(const Run& run);
/// "bids=lowest, load.scale*=1.2".
std::string label_of(const ScenarioOutcome& scenario);
/// "lowest" and "1.2".
std::vector<std::string> swept_values(const ScenarioOutcome& scenario);
/// "365 days from 2025-01-01 to 2025-12-31, 3 scenarios".
std::string extent_of(const StudyOutcome& outcome);
TextTable scenario_table(const StudyOutcome& outcome);
/// These list the first `count` scenarios, each row with its scenario's number if the study has several.
TextTable retailer_table(const StudyOutcome& outcome, std::size_t count);
TextTable easing_table(const StudyOutcome& outcome, std::size_t count);
TextTable limit_table(const StudyOutcome& outcome, std::size_t count);
/// "Easing the export limit by 0.4 MW saves 1,481.00 EUR." For one that was measured.
std::string easing_sentence(const StudyEasing& easing, const std::string& currency);
/// "Network limits bind in scenarios 7 to 9.", of all scenarios.
std::string where_limits_bind(const StudyOutcome& outcome);

}  // namespace feedermarket::studies
