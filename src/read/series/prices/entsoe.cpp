#include <algorithm>
#include <map>

#include "read/limits.hpp"
#include "read/series/prices/exports.hpp"
#include "read/xml.hpp"

namespace feedermarket::readers {
namespace {

using xml::child;
using xml::for_each_child;
using xml::Node;

constexpr std::string_view kSequence = " Sequence ";
constexpr std::string_view kDamagedDocument = "this is not a whole XML document; download it again";
constexpr std::size_t kBytesSearched = 2000;

std::string_view text_of(Node parent, std::string_view name) { return trimmed(child(parent, name).child_value()); }

// A stretch of one series at one resolution.
struct Period {
  Node series;
  Node element;
  std::string node;
  Seconds start = 0;
  Seconds end = 0;
  Seconds step = 0;
};

class DocumentReader {
 public:
  DocumentReader(std::string_view bytes, const std::string& name)
      : name_(name), text_(decode_text(bytes, name)), document_(xml::parse(text_, name, kDamagedDocument)) {
    for (std::size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1))
      line_ends_.push_back(at);
  }

  TimedColumn read(const SeriesChoice& choice) && {
    if (!choice.column.empty()) refuse(name_, "an XML document has no columns; leave out column");
    std::vector<Period> periods = day_ahead_periods();
    name_overlapping_resolutions(periods);
    std::set<std::string> nodes;
    for (const Period& period : periods) nodes.insert(period.node);
    const std::string node = choose_entsoe_node(nodes, choice.node, name_);
    std::erase_if(periods, [&](const Period& period) { return period.node != node; });
    const std::string_view currency = text_of(periods[0].series, "currency_Unit.name");
    for (const Period& period : periods) {
      check_units(period, currency);
      add_points(period);
    }
    TimedColumn timed_column(name_, node.empty() ? "the price" : "the price at " + node, std::move(times_),
                             [&](const RowTime& row) { return price_of(prices_[row.row]); });
    timed_column.market_clock = Clock::named(kEuropeanMarketZone, "");
    timed_column.currency = currency;
    return timed_column;
  }

 private:
  [[nodiscard]] int line_of(Node node) const {
    const auto offset = static_cast<std::size_t>(std::max<std::ptrdiff_t>(node.offset_debug(), 0));
    return 1 + static_cast<int>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
  }
  [[noreturn]] void fail(Node node, std::string_view problem) const {
    refuse(fmt("{}:{}", name_, line_of(node)), problem);
  }

  [[nodiscard]] Seconds instant_in(Node interval, std::string_view edge, Node period) const {
    const std::optional<Stamp> stamp = parse_stamp(text_of(interval, edge));
    if (!stamp || !stamp->day_first || !stamp->offset) {
      fail(period, fmt("the period's {} is {}; download the document again", edge, in_quotes(text_of(interval, edge))));
    }
    return *stamp->day_first * kDay + stamp->time_of_day.value_or(0) - *stamp->offset;
  }

  [[nodiscard]] Seconds step_of(Node period) const {
    const std::string_view resolution = text_of(period, "resolution");
    if (resolution == "PT1H") return kHour;
    for (const Seconds minutes : {5, 15, 30, 60}) {
      if (resolution == fmt("PT{}M", minutes)) return minutes * kMinute;
    }
    fail(period,
         fmt("the resolution is {}; give prices for periods of 5, 15, 30 or 60 minutes", in_quotes(resolution)));
  }

  [[nodiscard]] std::vector<Period> day_ahead_periods() const {
    const Node root = document_.document_element();
    if (const std::string_view reason = text_of(child(root, "Reason"), "text"); !reason.empty()) {
      refuse(name_, fmt("this is ENTSO-E's answer {}, and holds no prices; ask for them again", in_quotes(reason)));
    }
    std::vector<Period> periods;
    for_each_child(root, "TimeSeries", [&](Node series) {
      const std::string_view contract = text_of(series, "contract_MarketAgreement.type");
      if (!contract.empty() && contract != "A01") return;  // A01 is day-ahead.
      const std::string_view sequence = text_of(series, "classificationSequence_AttributeInstanceComponent.position");
      const std::string node = entsoe_node(fmt("{}{}{}", text_of(series, "in_Domain.mRID"), kSequence, sequence));
      for_each_child(series, "Period", [&](Node period) {
        if (child(child(period, "Point"), "price.amount").empty()) return;
        const Node interval = child(period, "timeInterval");
        periods.push_back({series, period, node, instant_in(interval, "start", period),
                           instant_in(interval, "end", period), step_of(period)});
      });
    });
    if (periods.empty()) refuse(name_, "there are no day-ahead prices in it; give ENTSO-E's document of type A44");
    return periods;
  }

  // Some documents hold an hourly auction and a quarter-hourly one for the same day, under one name.
  static void name_overlapping_resolutions(std::vector<Period>& periods) {
    std::ranges::stable_sort(periods, {}, [](const Period& period) { return std::tie(period.node, period.start); });
    std::set<std::string> doubled;
    for (std::size_t k = 1; k < periods.size(); ++k) {
      const Period& before = periods[k - 1];
      const Period& period = periods[k];
      if (period.node == before.node && period.start < before.end && period.step != before.step)
        doubled.insert(period.node);
    }
    for (Period& period : periods) {
      if (doubled.contains(period.node)) period.node += fmt(" PT{}M", period.step / kMinute);
    }
  }

  void check_units(const Period& period, std::string_view currency) const {
    const std::string_view energy = text_of(period.series, "price_Measure_Unit.name");
    if (!energy.empty() && energy != "MWH") fail(period.series, fmt("prices are per {}; give them per MWH", energy));
    if (text_of(period.series, "currency_Unit.name") == currency) return;
    fail(period.series, fmt("the currency changes from {}; give a document in one currency", currency));
  }

  // A curve of type A03 leaves out each point whose price is that of the one before.
  void add_points(const Period& period) {
    const Seconds count = (period.end - period.start) / period.step;
    std::map<Seconds, Node> points;
    for_each_child(period.element, "Point", [&](Node point) {
      const double position = parse_plain_number(text_of(point, "position")).value_or(0);
      const bool fits = position >= 1 && position <= static_cast<double>(count);
      if (!fits || !points.emplace(static_cast<Seconds>(position), point).second) {
        fail(point, fmt("position {} is doubled or outside its period; download the document again",
                        in_quotes(text_of(point, "position"))));
      }
    });
    const bool holds_on = text_of(period.series, "curveType") == "A03";
    for (auto point = points.begin(); point != points.end(); ++point) {
      const Seconds next = std::next(point) == points.end() ? count + 1 : std::next(point)->first;
      for (Seconds position = point->first; position < (holds_on ? next : point->first + 1); ++position) {
        add_row(period.start + (position - 1) * period.step, point->second);
      }
    }
  }

  // The platform may send a day twice. Only if the prices differ is that a fault.
  void add_row(Seconds instant, Node point) {
    const std::string_view price = text_of(point, "price.amount");
    const auto [known, is_new] = price_at_.emplace(instant, price);
    if (!is_new && known->second == price) return;
    check_limit(name_, prices_.size(), kMostRows, "prices");
    times_.rows.push_back({.row = static_cast<int>(prices_.size()), .line = line_of(point), .time = instant});
    prices_.push_back(price);
  }

  static Number price_of(std::string_view text) {
    const std::optional<double> price = parse_plain_number(text);
    return price ? Number{*price} : Number{.problem = fmt("is {}; give a number", in_quotes(text))};
  }

  const std::string& name_;
  std::string text_;
  pugi::xml_document document_;
  std::vector<std::size_t> line_ends_;
  Times times_{.timing = Timing::dated, .clock = Clock::fixed(0)};
  std::vector<std::string_view> prices_;  // By row.
  std::map<Seconds, std::string_view> price_at_;
};

}  // namespace

bool is_entsoe_document(Files& files, const std::string& name) {
  if (extension_of(name) == ".xml") return true;
  if (!files.exists(name)) return false;
  return std::string_view(files.read(name)).substr(0, kBytesSearched).find("_MarketDocument") != std::string_view::npos;
}

TimedColumn read_entsoe_document(std::string_view bytes, const std::string& name, const SeriesChoice& choice) {
  return DocumentReader(bytes, name).read(choice);
}

std::string entsoe_node(std::string_view area_and_sequence) {
  std::string_view text = area_and_sequence;
  if (text.starts_with("BZN|")) text.remove_prefix(4);
  const std::string lower = lowered(text);
  const std::size_t end_of_area = std::min(lower.find("without sequence"), lower.find("sequence"));
  if (end_of_area == std::string::npos) return std::string(trimmed(text));
  const std::string_view area = trimmed(text.substr(0, end_of_area));
  const std::string_view number = trimmed(text.substr(lower.rfind("sequence") + std::string_view("sequence").size()));
  return number.empty() || number == "1" ? std::string(area) : fmt("{}{}{}", area, kSequence, number);
}

std::string choose_entsoe_node(std::set<std::string> nodes, std::string_view wanted, std::string_view file) {
  const auto is_further_sequence = [&](const std::string& node) {
    const std::size_t at = node.find(kSequence);
    return at != std::string::npos && nodes.contains(node.substr(0, at));
  };
  if (wanted.empty()) std::erase_if(nodes, is_further_sequence);
  return choose_node(nodes, entsoe_node(wanted), file);
}

}  // namespace feedermarket::readers
