#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <ranges>
#include <set>

#include "model/limit_names.hpp"
#include "present/day/report_parts.hpp"

namespace feedermarket::report {
namespace {

constexpr std::size_t kMostLimitsInNotes = 3;
constexpr int kLimitDigits = 4;

struct BoundLimit {
  std::string name;
  std::set<int> periods;
  Series values;  // A limit may be a series.

  [[nodiscard]] std::string value_text() const {
    const std::string low = rounded(std::ranges::min(values), kLimitDigits);
    const std::string high = rounded(std::ranges::max(values), kLimitDigits);
    return (low == high ? low : low + " to " + high) + " " + unit_of_limit(name);
  }
};

// Those that bind longest come first.
std::vector<BoundLimit> bound_limits(const Result& result) {
  std::map<std::string, BoundLimit> by_name;
  for (const BindingLimit& binding : result.binding_limits) {
    const std::string name = limit_name(result, binding);
    BoundLimit& limit = by_name[name];
    limit.name = name;
    limit.periods.insert(binding.period);
    limit.values.push_back(binding.limit);
  }
  std::vector<BoundLimit> limits;
  std::ranges::move(by_name | std::views::values, std::back_inserter(limits));
  std::ranges::stable_sort(limits, std::greater{}, [](const BoundLimit& limit) { return limit.periods.size(); });
  return limits;
}

struct LinePeak {
  const LineResult* line = nullptr;
  double loading_percent = -1;  // Negative without a limit, which sorts it last.
  double flow_mw = 0;
  std::size_t period = 0;  // Of the highest loading, or without a limit of the highest flow.
  double loss_mwh = 0;
};

LinePeak peak_of(const LineResult& line, double hours) {
  const auto size = [](double value) { return std::abs(value); };
  const Series& measure = line.loading_percent.empty() ? line.p_mw : line.loading_percent;
  LinePeak peak{.line = &line,
                .period = static_cast<std::size_t>(std::ranges::max_element(measure, {}, size) - measure.begin()),
                .loss_mwh = hours * std::accumulate(line.loss_mw.begin(), line.loss_mw.end(), 0.0)};
  // The end that sends also carries the loss.
  for (std::size_t t = 0; t < line.p_mw.size(); ++t)
    peak.flow_mw = std::max({peak.flow_mw, line.p_mw[t], line.loss_mw[t] - line.p_mw[t]});
  if (!line.loading_percent.empty()) peak.loading_percent = line.loading_percent[peak.period];
  return peak;
}

}  // namespace

std::vector<std::string> limit_notes(const ReportedDay& day) {
  const std::vector<BoundLimit> limits = bound_limits(day.result);
  if (limits.empty()) return {"No network limit binds."};
  std::vector<std::string> notes;
  for (const BoundLimit& limit : limits | std::views::take(kMostLimitsInNotes)) {
    notes.push_back(capitalised(limit_in_words(limit.name)) + " (" + limit.value_text() + ") binds " +
                    day.periods.when(limit.periods) + ".");
  }
  if (limits.size() > kMostLimitsInNotes)
    notes.push_back("In all, " + counted(limits.size(), "limit") + " bind. A table under \"The network\" has them.");
  return notes;
}

void add_limit_table(Page& page, const ReportedDay& day) {
  const std::vector<BoundLimit> limits = bound_limits(day.result);
  if (day.confidential()) page.subsection("Limits that bind");
  if (limits.empty()) return page.text("No network limit binds.");
  TextTable table("lrl", {"Limit", "Hours", "Binds"});
  for (const BoundLimit& limit : limits) {
    table.add({capitalised(limit_in_words(limit.name)) + " (" + limit.value_text() + ")",
               rounded(day.result.step_minutes / 60 * static_cast<double>(limit.periods.size()), kLimitDigits),
               day.periods.when(limit.periods)});
  }
  page.table(table, "limits");
}

void add_line_table(Page& page, const ReportedDay& day) {
  const Result& result = day.result;
  if (result.lines.empty()) return;
  std::vector<LinePeak> peaks;
  peaks.reserve(result.lines.size());
  for (const LineResult& line : result.lines) peaks.push_back(peak_of(line, result.step_minutes / 60));
  std::ranges::stable_sort(peaks, std::greater{},
                           [](const LinePeak& peak) { return std::pair(peak.loading_percent, peak.flow_mw); });
  const int flow_decimals = decimals_to_show(std::ranges::max(peaks, {}, &LinePeak::flow_mw).flow_mw, 3, 6);
  const int loss_decimals = decimals_to_show(std::ranges::max(peaks, {}, &LinePeak::loss_mwh).loss_mwh, 3, 6);
  const bool any_loading = peaks.front().loading_percent >= 0;
  // If no line has a loading, the last column is left off.
  TextTable table(any_loading ? "llrrr" : "llrr",
                  {"Line", "Peak at", "Highest flow (MW)", "Loss (MWh)", "Highest loading"});
  for (const LinePeak& peak : peaks) {
    table.add({peak.line->from + "-" + peak.line->to, day.periods.labels()[peak.period],
               fixed(peak.flow_mw, flow_decimals), fixed(peak.loss_mwh, loss_decimals),
               peak.loading_percent < 0 ? "" : percent(peak.loading_percent / 100)});
  }
  page.subsection(any_loading ? "Lines, the fullest first" : "Lines, the busiest first");
  page.hint(any_loading ? "Loading is a share of the limit that the line is nearest to, and its peak is when that is "
                          "highest. A line without a limit has no loading, and peaks with its flow."
                        : "Loading is a share of a line's limit, and this result records it for no line.");
  page.table(table, "lines");
}

void add_tap_chart(Page& page, const ReportedDay& day) {
  constexpr std::size_t kMostTraces = 8;
  Chart chart = day_chart(day.periods, "Taps", "Ratio (pu)");
  for (const LineResult& line : day.result.lines) {
    if (!line.tap.empty() && chart.traces.size() < kMostTraces)
      chart.traces.push_back({"Line " + line.from + "-" + line.to, line.tap});
  }
  if (!chart.traces.empty()) page.chart(std::move(chart));
}

}  // namespace feedermarket::report
