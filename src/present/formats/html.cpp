#include "present/formats/html.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket::html {
namespace {

constexpr int kColours = static_cast<int>(Colour::grey) + 1;
constexpr std::size_t kLongestPlainCell = 24;  // In bytes. A longer one is given room to wrap.

std::string background(const Bars& chart, std::size_t k) {
  const Colour own = chart.traces[k].colour;
  const int colour = own == Colour::next ? static_cast<int>(k) % kColours : static_cast<int>(own);
  return "background:var(--colour-" + std::to_string(colour) + ")";
}

std::string key_of(const Bars& chart) {
  if (chart.traces.size() < 2) return "";
  std::string markup = R"(<div class="keys">)";
  for (std::size_t k = 0; k < chart.traces.size(); ++k) {
    markup += R"(<span class="key"><i style=")" + background(chart, k) + "\"></i>";
    markup += escaped(chart.traces[k].label) + "</span>";
  }
  return markup + "</div>";
}

// The values that the track spans. Zero is always among them, since that is where a bar starts.
class TimedColumn {
 public:
  explicit TimedColumn(const Bars& chart) {
    const double least_shown = std::pow(10, -chart.decimals);
    high_ = least_shown;  // So that rounding noise does not fill the track.
    for (const Trace& trace : chart.traces) {
      for (const double value : trace.values) {
        if (!std::isfinite(value)) continue;
        low_ = std::min(low_, value);
        high_ = std::max(high_, value);
      }
    }
  }

  [[nodiscard]] std::string place_of(double value) const {
    const double length = std::isfinite(value) ? value : 0;
    const double left = std::min(length, 0.0) - low_;
    return "margin-left:" + percent(left / (high_ - low_)) + ";width:" + percent(std::abs(length) / (high_ - low_));
  }

 private:
  double low_ = 0;
  double high_ = 0;
};

}  // namespace

std::string escaped(std::string_view text) {
  std::string markup;
  for (const char letter : text) {
    const bool special = letter == '&' || letter == '<' || letter == '>' || letter == '"' || letter == '\'';
    markup += special ? "&#" + std::to_string(letter) + ";" : std::string(1, letter);
  }
  return markup;
}

std::string element(const std::string& tag, std::string_view text, const std::string& style) {
  return "<" + tag + (style.empty() ? "" : " class=\"" + style + "\"") + ">" + escaped(text) + "</" + tag + ">";
}

std::string table(const TextTable& table) {
  std::string markup = "<table><thead>";
  for (const auto& row : table.rows()) {
    const bool header = &row == table.rows().data();
    markup += "<tr>";
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string text_style = row[k].size() > kLongestPlainCell ? "wordy" : "";
      markup += element(header ? "th" : "td", row[k], table.alignment()[k] == 'r' ? "number" : text_style);
    }
    markup += header ? "</tr></thead><tbody>\n" : "</tr>\n";
  }
  return markup + "</tbody></table>";
}

std::string bars(const Bars& bars) {
  const TimedColumn track(bars);
  std::string rows;
  std::size_t longest_value = 0;
  for (std::size_t row = 0; row < bars.labels.size(); ++row) {
    rows += "<div>" + element("dt", bars.labels[row]) + "<dd>";
    for (std::size_t k = 0; k < bars.traces.size(); ++k) {
      const double value = bars.traces[k].values.at(row);
      const std::string text = std::isfinite(value) ? fixed(value, bars.decimals) : bars.missing;
      longest_value = std::max(longest_value, text.size());
      rows += R"(<div class="bar" title=")" + escaped(bars.traces[k].label) + "\">";
      rows += "<i style=\"" + track.place_of(value) + ";" + background(bars, k) + "\"></i>";
      rows += element("span", text, "number") + "</div>";
    }
    rows += "</dd></div>\n";
  }
  return R"(<figure class="bars" style="--value-characters:)" + std::to_string(longest_value) + "\">" +
         element("figcaption", bars.title) + key_of(bars) + "<dl>\n" + rows + "</dl></figure>";
}

}  // namespace feedermarket::html
