#pragma once

#include <string>
#include <vector>

#include "market/settlement/ledger.hpp"
#include "model/period_names.hpp"
#include "present/day/sentences.hpp"
#include "present/formats/page.hpp"

// The parts of a day's report, a file for each subject. report.cpp puts them in order for each audience.
namespace feedermarket::report {

struct ReportedDay {
  const Result& result;
  Audience audience;
  PeriodNames periods;
  Ledger ledger;

  [[nodiscard]] bool confidential() const { return audience == Audience::operator_only; }
};

// Prices. All but the table of buses follow from the public prices and totals.

std::vector<Figure> price_figures(const ReportedDay& day);
/// The dearest and the cheapest bus.
std::vector<std::string> bus_price_notes(const ReportedDay& day);
/// The band in which a quantity lies over the buses.
Chart range_chart(const ReportedDay& day, const std::string& title, const std::string& y_title,
                  Series BusResult::* member);
Chart price_chart(const ReportedDay& day);
void add_price_table(Page& page, const ReportedDay& day);
void add_bus_table(Page& page, const ReportedDay& day);

// The network. Flows are confidential.

/// When the limits that bind longest do so.
std::vector<std::string> limit_notes(const ReportedDay& day);
void add_limit_table(Page& page, const ReportedDay& day);
void add_line_table(Page& page, const ReportedDay& day);
void add_tap_chart(Page& page, const ReportedDay& day);

// Retailers. All of it is confidential.

/// Who was left out and why, for whom bids were lifted, and what that costs.
std::vector<std::string> retailer_notes(const ReportedDay& day);
void add_retailers(Page& page, const ReportedDay& day);

// Stores and flexible loads. All of it is confidential.

void add_flexible_parties(Page& page, const ReportedDay& day);

}  // namespace feedermarket::report
