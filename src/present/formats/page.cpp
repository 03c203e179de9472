#include "present/formats/page.hpp"

#include <array>
#include <utility>

#include "present/formats/assets.hpp"
#include "present/formats/html.hpp"

namespace feedermarket {
namespace {

using html::element;
using html::escaped;

// The policy forbids every request, so the page is offline by construction.
constexpr std::string_view kHead = R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
)";

void write_chart(JsonWriter& json, const Chart& chart) {
  constexpr auto kMarks = std::to_array<std::string_view>({"steps", "dashed", "line", "stack", "band"});
  json.field("title", chart.title);
  json.field("xTitle", chart.x_title);
  json.field("yTitle", chart.y_title);
  json.field("labels", chart.labels);
  json.key("traces").objects(chart.traces, [&](const Trace& trace) {
    json.field("label", trace.label);
    json.field("values", trace.values);
    json.field("mark", kMarks[static_cast<std::size_t>(trace.mark)]);
    if (trace.colour != Colour::next) json.field("colour", static_cast<int>(trace.colour));
    if (trace.mark == Mark::band) json.field("upper", trace.upper);
  });
}

void write_data(Sink& sink, const std::string& id, const std::function<void(JsonWriter&)>& write) {
  sink.put(R"(<script type="application/json" id=")" + id + "\">");
  JsonWriter json(sink);
  write(json);
  sink.put("</script>\n");
}

}  // namespace

Page::Page(std::string_view title, std::string_view subtitle) : title_(title) {
  add("<header>" + element("h1", title) + element("p", subtitle, "hint") + "</header>");
}

void Page::add(const std::string& markup) {
  if (std::exchange(in_chart_row_, false)) body_ += "</div>\n";
  body_ += markup + '\n';
}

void Page::add_to_row(const std::string& markup) {
  if (!std::exchange(in_chart_row_, true)) body_ += "<div class=\"row\">";
  body_ += markup;
}

void Page::figures(const std::vector<Figure>& figures) {
  std::string markup;
  for (const Figure& figure : figures) {
    markup += "<div>" + element("dt", figure.label) + element("dd", figure.value) + element("dd", figure.note, "hint") +
              "</div>";
  }
  add("<dl class=\"figures\">" + markup + "</dl>");
}

void Page::section(std::string_view heading) { add("</section><section>" + element("h2", heading)); }
void Page::subsection(std::string_view heading) { add(element("h3", heading)); }
void Page::text(std::string_view sentences) { add(element("p", sentences)); }
void Page::hint(std::string_view sentences) { add(element("p", sentences, "hint")); }
void Page::slot(std::string_view id) { add("<div id=\"" + escaped(id) + "\"></div>"); }

void Page::list(const std::vector<std::string>& items) {
  std::string markup;
  for (const std::string& item : items) markup += element("li", item);
  add("<ul>" + markup + "</ul>");
}

void Page::notice(const std::vector<std::string>& sentences) {
  std::string markup;
  for (const std::string& sentence : sentences) markup += element("p", sentence);
  if (!markup.empty()) add(R"(<div class="notice">)" + markup + "</div>");
}

void Page::table(const TextTable& table, std::string_view id) {
  const std::string named = id.empty() ? "" : " id=\"" + escaped(id) + "\"";
  add(R"(<div class="table" data-sortable)" + named + ">" + html::table(table) + "</div>");
}

void Page::fixed_table(const TextTable& table, std::string_view id) {
  add(R"(<div class="table" id=")" + escaped(id) + "\">" + html::table(table) + "</div>");
}

void Page::chart(Chart chart) {
  add_to_row("<figure data-chart></figure>");
  charts_.push_back(std::move(chart));
}

void Page::bars(const Bars& bars) { add_to_row(html::bars(bars)); }

void Page::warnings(const std::vector<std::string>& warnings) {
  if (warnings.empty()) return;
  section("Warnings");
  list(warnings);
}

void Page::script(std::string_view code, std::function<void(JsonWriter&)> write_data) {
  script_ = code;
  write_data_ = std::move(write_data);
}

void Page::write(Sink& sink) const {
  sink.put(kHead);
  sink.put(element("title", title_) + "\n<style>");
  sink.put(assets::kStyle);
  sink.put(
      "</style>\n</head>\n<body>\n<noscript>The pictures on this page need JavaScript.</noscript>\n<main><section>\n");
  sink.put(body_);
  sink.put(in_chart_row_ ? "</div></section></main>\n" : "</section></main>\n");
  write_data(sink, "charts",
             [&](JsonWriter& json) { json.objects(charts_, [&](const Chart& chart) { write_chart(json, chart); }); });
  if (write_data_) write_data(sink, "data", write_data_);
  sink.put("<script>");
  sink.put(assets::kPlotLibrary);
  sink.put("</script>\n<script type=\"module\">");
  sink.put(assets::kPageScript);
  sink.put(script_);
  sink.put("</script>\n</body>\n</html>\n");
}

Chart day_chart(const PeriodNames& periods, std::string title, std::string y_title) {
  return {
      .title = std::move(title), .x_title = periods.title(), .y_title = std::move(y_title), .labels = periods.labels()};
}

std::string day_subtitle(const std::string& name, const std::string& date, const PeriodNames& periods,
                         double step_minutes) {
  std::string text;
  for (const std::string& part : {name, date.empty() ? periods.date() : date}) text += part.empty() ? "" : part + " · ";
  text += counted(periods.labels().size(), "period") + " of " + rounded(step_minutes) + " minutes";
  return periods.zone().empty() ? text : text + " · times in " + periods.zone();
}

std::string per_mwh(std::string_view quantity, const std::string& currency) {
  return std::string(quantity) + (currency.empty() ? " (per MWh)" : " (" + currency + "/MWh)");
}

std::string in_money(std::string_view quantity, const std::string& currency) {
  return std::string(quantity) + (currency.empty() ? "" : " (" + currency + ")");
}

}  // namespace feedermarket
