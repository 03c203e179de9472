#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "output/json_writer.hpp"
#include "output/text.hpp"

namespace feedermarket {

/// A headline number.
struct Figure {
  std::string label;
  std::string value;
  std::string note;
};

/// Steps hold a value for its whole period. Stacks pile up from zero, positive and negative parts apart.
enum class Mark { steps, dashed, line, bars, stack, band };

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
  void text(std::string_view sentences);
  /// Smaller, to say how to read what follows.
  void hint(std::string_view sentences);
  void list(const std::vector<std::string>& items);
  /// A long table scrolls on screen and prints whole.
  void table(const TextTable& table, std::string_view id = "");
  void chart(Chart chart);
  /// A section of its own, if there are any.
  void warnings(const std::vector<std::string>& warnings);

  /// An empty element for the page's own script to fill.
  void slot(std::string_view id);
  /// Runs after the charts are drawn. It finds what `write_data` wrote in the element "data".
  void script(std::string_view code, std::function<void(JsonWriter&)> write_data);

  void write(Sink& sink) const;

 private:
  void add(const std::string& html);

  std::string title_;
  std::string body_;
  std::vector<Chart> charts_;
  bool in_chart_row_ = false;
  std::string_view script_;
  std::function<void(JsonWriter&)> write_data_;
};

/// "Base case · 2025-06-01 · 24 periods of 60 minutes".
std::string day_subtitle(const std::string& name, const std::string& date, std::size_t periods, double step_minutes);
/// "Price (EUR/MWh)", or "Price (per MWh)" without a currency.
std::string per_mwh(std::string_view quantity, const std::string& currency);
/// "Revenue (EUR)", or "Revenue" without a currency.
std::string in_money(std::string_view quantity, const std::string& currency);

}  // namespace feedermarket
