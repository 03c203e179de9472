#include "present/day/report_data.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "circuit/description.hpp"
#include "model/limit_names.hpp"
#include "present/day/sentences.hpp"
#include "present/formats/page.hpp"

namespace feedermarket {
namespace {

// Two digits more than the page shows. That keeps it small.
constexpr double kPriceSteps = 1e4;
constexpr double kVoltageSteps = 1e6;
constexpr double kPercentSteps = 1e3;

using BusIndex = std::unordered_map<std::string, int>;

// A series that is zero throughout is written empty.
Series coarse(Series values, double steps_per_unit) {
  for (double& value : values) value = std::round(value * steps_per_unit) / steps_per_unit;
  if (std::ranges::all_of(values, [](double value) { return value == 0; })) values.clear();
  return values;
}

// To five digits of the largest value, and at most to a hundredth of a watt.
Series coarse_power(const Series& mw) {
  double largest = 1e-4;
  for (const double value : mw) largest = std::max(largest, std::abs(value));
  return coarse(mw, std::pow(10, std::max(2.0, 4 - std::floor(std::log10(largest)))));
}

// The lines between a bus and its parent, taken together.
struct Feed {
  Series inflow_mw;        // What leaves the parent.
  Series loading_percent;  // Of the fullest. Empty if none has a limit.
};

std::vector<Feed> feeds_of(const Result& result, const BusIndex& index) {
  std::vector<Feed> feeds(result.buses.size(), {.inflow_mw = Series(result.periods.size())});
  for (const LineResult& line : result.lines) {
    if (!index.contains(line.from) || !index.contains(line.to)) continue;
    const bool forward = result.buses[index.at(line.to)].parent == line.from;
    if (!forward && result.buses[index.at(line.from)].parent != line.to) continue;
    auto& [inflow, loading] = feeds[index.at(forward ? line.to : line.from)];
    for (std::size_t t = 0; t < inflow.size(); ++t)
      inflow[t] += forward ? line.p_mw[t] : line.loss_mw[t] - line.p_mw[t];
    loading.resize(std::max(loading.size(), line.loading_percent.size()));
    for (std::size_t t = 0; t < line.loading_percent.size(); ++t)
      loading[t] = std::max(loading[t], line.loading_percent[t]);
  }
  return feeds;
}

void write_bus(JsonWriter& json, const BusResult& bus, const BusIndex& index) {
  json.field("id", bus.id);
  json.field("name", bus.name);
  json.field("parent", index.contains(bus.parent) ? index.at(bus.parent) : -1);
  if (bus.position) json.field("position", Series{bus.position->x, bus.position->y});
  json.field("dlmp", coarse(bus.dlmp, kPriceSteps));
  if (bus.parent.empty()) json.field("energy", coarse(bus.dlmp_energy, kPriceSteps));
  json.field("loss", coarse(bus.dlmp_loss, kPriceSteps));
  json.field("congestion", coarse(bus.dlmp_congestion, kPriceSteps));
  json.field("voltage", coarse(bus.dlmp_voltage, kPriceSteps));
}

void write_retailer(JsonWriter& json, const Result& result, const RetailerResult& retailer, const BusIndex& index) {
  json.field("name", retailer.name);
  json.field("bus", index.at(retailer.bus));
  const auto whole = std::ranges::find(result.whole_buses, retailer.bus, &BusResult::id);
  if (whole != result.whole_buses.end()) json.field("meanPrice", coarse(whole->dlmp, kPriceSteps));
  json.field("admitted", retailer.admitted);
  json.field("story", capitalised(outcome_text(retailer)) + "." +
                          (retailer.admitted ? "" : " " + why_left_out(result, retailer)));
  json.field("bid", coarse(retailer.bid, kPriceSteps));
  json.field("bidMin", coarse(retailer.bid_min, kPriceSteps));
  json.field("bidMax", coarse(retailer.bid_max, kPriceSteps));
  json.field("availableMw", coarse_power(retailer.available_mw));
  json.field("outputMw", coarse_power(retailer.p_mw));
}

}  // namespace

void write_report_data(JsonWriter& json, const Result& result, Audience audience) {
  const bool confidential = audience == Audience::operator_only;
  BusIndex index;
  for (int k = 0; k < std::ssize(result.buses); ++k) index[result.buses[k].id] = k;
  // A party at a whole bus is drawn at the bus's first terminal.
  for (int k = 0; k < std::ssize(result.buses) && !result.whole_buses.empty(); ++k)
    index.emplace(bus_of_terminal(result.buses[k].id), k);
  const std::vector<Feed> feeds = feeds_of(result, index);
  const PeriodNames periods(result);
  json.object([&] {
    json.field("confidential", confidential);
    json.field("unbalanced", is_unbalanced(result));
    json.field("priceTitle", per_mwh("Price", result.currency));
    json.field("periodTitle", periods.title());
    json.field("periods", periods.labels());
    json.key("buses").objects(result.buses, [&](const BusResult& bus) {
      write_bus(json, bus, index);
      if (!confidential) return;
      json.field("vPu", coarse(bus.v_pu, kVoltageSteps));
      const Feed& feed = feeds[index.at(bus.id)];
      json.field("inflowMw", coarse_power(feed.inflow_mw));
      if (!feed.loading_percent.empty()) json.field("loadingPercent", coarse(feed.loading_percent, kPercentSteps));
    });
    json.key("limits").objects(result.binding_limits, [&](const BindingLimit& limit) {
      json.field("period", limit.period);
      json.field("bus", index.contains(limit.bus) ? index.at(limit.bus) : -1);
      json.field("onLine", limit.line >= 0);
      const std::string name = limit_name(result, limit);
      json.field("text",
                 capitalised(limit_in_words(name)) + ", " + rounded(limit.limit, 4) + " " + unit_of_limit(name));
    });
    json.key("retailers").array([&] {
      if (!confidential) return;
      for (const RetailerResult& retailer : result.retailers)
        json.object([&] { write_retailer(json, result, retailer, index); });
    });
  });
}

}  // namespace feedermarket
