#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"
#include "feedermarket/case.hpp"
#include "model/period_names.hpp"
#include "present/formats/json_writer.hpp"
#include "present/formats/text_table.hpp"

namespace feedermarket {

/// A headline number.
struct Figure {
  std::string label;
  std::string value;
  std::string note;
};

/// Steps hold a value for its whole period. Stacks pile up from zero, positive and negative parts apart.
enum class Mark { steps, dashed, line, stack, band };

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
enum class Colour { next = -1, blue, orange, green, vermilion, sky, purple, yellow, black, grey };

struct Trace {
  std::string label;
  Series values;  ///< One for each of the chart's labels. NaN leaves a gap.
  Mark mark = Mark::steps;
  Colour colour = Colour::next;
  Series upper;  ///< A band runs from `values` to these.
};

struct Chart {
  std::string title;
  std::string x_title = "Period";
  std::string y_title;  ///< With its unit: "Price (EUR/MWh)".
  std::vector<std::string> labels;
  std::vector<Trace> traces;
};

/// A row for each label, in which each trace has a bar with its value beside it. The traces' marks are not used.
struct Bars {
  std::string title;  ///< With its unit: "Revenue (EUR)".
  std::vector<std::string> labels;
  std::vector<Trace> traces;
  int decimals = 2;
  std::string missing = "n/a";  ///< Stands for a value that is NaN.
};

/// A chart over the periods of a day, yet without traces.
Chart day_chart(const PeriodNames& periods, std::string title, std::string y_title);

/// One HTML file that needs nothing else, built from the top down. All text is escaped, so a typed name stays text.
/// Charts that follow each other share a row.
///
///   Page page("A study", "365 days");
///   page.figures({{"Total", "1,253.30", "EUR"}});
///   page.section("Prices");
///   page.chart({.title = "Mean price", .y_title = per_mwh("Price", currency), .labels = days, .traces = {...}});
///   out.file("study.html", [&](Sink& sink) { page.write(sink); });
class Page {
 public:
  Page(std::string_view title, std::string_view subtitle);

  void figures(const std::vector<Figure>& figures);
  void section(std::string_view heading);
  void subsection(std::string_view heading);
  /// Set apart, for what a reader must know before trusting the figures. Nothing if there are no sentences.
  void notice(const std::vector<std::string>& sentences);
  void text(std::string_view sentences);
  /// Smaller, to say how to read what follows.
  void hint(std::string_view sentences);
  void list(const std::vector<std::string>& items);
  /// A reader can sort it, and filter a long one. It scrolls on screen and prints whole.
  void table(const TextTable& table, std::string_view id = "");
  /// A table whose order is its meaning, such as a bill.
  void fixed_table(const TextTable& table, std::string_view id);
  void chart(Chart chart);
  void bars(const Bars& bars);
  /// A section of its own, if there are any.
  void warnings(const std::vector<std::string>& warnings);

  /// An empty element for the page's own script to fill.
  void slot(std::string_view id);
  /// Runs after the charts are drawn. It finds what `write_data` wrote in the element "data".
  void script(std::string_view code, std::function<void(JsonWriter&)> write_data);

  void write(Sink& sink) const;

 private:
  void add(const std::string& markup);
  void add_to_row(const std::string& markup);

  std::string title_;
  std::string body_;
  std::vector<Chart> charts_;
  bool in_chart_row_ = false;
  std::string_view script_;
  std::function<void(JsonWriter&)> write_data_;
};

/// "Base case · 2025-06-01 · 24 periods of 60 minutes · times in UTC+02:00". Without a `date`, that of the periods.
std::string day_subtitle(const std::string& name, const std::string& date, const PeriodNames& periods,
                         double step_minutes);
/// "Price (EUR/MWh)", or "Price (per MWh)" without a currency.
std::string per_mwh(std::string_view quantity, const std::string& currency);
/// "Revenue (EUR)", or "Revenue" without a currency.
std::string in_money(std::string_view quantity, const std::string& currency);

}  // namespace feedermarket
