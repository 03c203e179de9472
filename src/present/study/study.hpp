#pragma once

#include <string>
#include <vector>

#include "analysis/study/study.hpp"
#include "present/formats/documents.hpp"
#include "present/formats/text_table.hpp"

namespace feedermarket::studies {

/// study.json, the tables and the page.
void write_documents(Documents& out, const Finished& study, const StudyOutcome& outcome);
void write_page(Sink& sink, const Finished& study, const StudyOutcome& outcome);
std::string summary_text(const StudyOutcome& outcome);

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

/// What the stores, or the flexible loads, receive together.
double received_by(const ScenarioOutcome& scenario, std::string_view kind);
bool has_flexible_parties(const StudyOutcome& outcome);
TextTable flexible_table(const StudyOutcome& outcome, std::size_t count);

}  // namespace feedermarket::studies
