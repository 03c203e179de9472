// Whether the result is of this case: its parties and the figures that it repeats.
#include <algorithm>

#include "audit/checks.hpp"
#include "feedermarket/names.hpp"
#include "model/participants/kinds.hpp"
#include "model/result_shape.hpp"

namespace feedermarket::audit {
namespace {

using Names = std::vector<std::string>;

template <typename Rows, typename Name>
Names names_of(const Rows& rows, const Name& name) {
  Names names;
  names.reserve(rows.size());
  for (const auto& row : rows) names.push_back(name(row));
  return names;
}

bool same_names(Findings& findings, std::string_view what, const Names& published, const Names& expected) {
  findings.require({Check::inputs, what}, published == expected, [&] {
    const auto [ours, theirs] = std::ranges::mismatch(published, expected);
    return "the result's " + std::string(what) + " are not the case's: it has " +
           (ours == published.end() ? "nothing" : *ours) + " where the case has " +
           (theirs == expected.end() ? "nothing" : *theirs);
  });
  return published == expected;
}

template <typename Place>
void check_copy(Audit& audit, std::string_view topic, double published, double expected, const Place& place) {
  audit.findings.equal({Check::inputs, topic}, published, expected, kRoundingTolerance * std::abs(expected), "the case",
                       place);
}

// On an unbalanced feeder they go with the voltage, and so are checked with the power flow.
void check_demands(Audit& audit, int t) {
  for (int j = 0; j < audit.day.feeder.size(); ++j) {
    const BusResult& bus = *audit.bus_at[j];
    const auto place = [&] { return audit.at_bus(j, t); };
    check_copy(audit, "load_mw", bus.load_mw[t], audit.day.load_mw(j, t), place);
    check_copy(audit, "generation_mw", bus.generation_mw[t], audit.day.generation_mw(j, t), place);
    audit.findings.require({Check::prices, "a price of its own"},
                           bus.load_price.empty() && bus.generation_price.empty(),
                           [&] { return place() + ": on a balanced feeder, loads and generators settle at the DLMP"; });
  }
}

void check_whole_buses(Audit& audit) {
  for (Terminal terminal = audit.day.feeder.size(); const WholeBus& bus : audit.day.whole_buses()) {
    for (Series BusResult::* member : kMeanSeries) {
      for (int t = 0; t < audit.day.periods(); ++t) {
        double sum = 0;
        double gross = 0;
        for (const int j : bus.nodes) {
          sum += (audit.bus_at[j]->*member)[t];
          gross += std::abs((audit.bus_at[j]->*member)[t]);
        }
        audit.findings.equal({Check::prices, "a figure of the whole bus"}, (audit.bus_at[terminal]->*member)[t],
                             sum / static_cast<double>(bus.nodes.size()), kRoundingTolerance * gross,
                             "the mean of its terminals", [&] { return audit.at_bus(terminal, t); });
      }
    }
    ++terminal;
  }
}

}  // namespace

bool check_layout(Audit& audit) {
  const Case& input = audit.day.input;
  const Result& result = audit.result;
  const Feeder& feeder = audit.day.feeder;
  const Faults shape = shape_faults(result, "result");
  audit.findings.require({Check::inputs, "shape"}, shape.empty(),
                         [&] { return placed("result", shape.list()[0].message); });
  if (!shape.empty()) return false;
  Names bus_ids = names_of(input.network.buses, [](const Bus& bus) { return bus.id; });
  std::erase_if(bus_ids, [&](const std::string& id) { return !feeder.node_of.contains(id); });
  const auto seller = [](const auto& retailer) { return retailer.name + " at bus " + retailer.bus; };
  const auto unnamed = [](const auto& party) { return "one at bus " + party.bus; };
  const auto ends = [](const LineResult& line) { return line.from + "-" + line.to; };
  bool same = same_names(audit.findings, "periods", result.periods, input.periods);
  same &=
      same_names(audit.findings, "buses", names_of(result.buses, [](const BusResult& bus) { return bus.id; }), bus_ids);
  const auto id_of = [](const auto& bus) { return bus.id; };
  same &= same_names(audit.findings, "whole buses", names_of(result.whole_buses, id_of),
                     names_of(audit.day.whole_buses(), id_of));
  same &= same_names(audit.findings, "lines", names_of(result.lines, ends),
                     names_of(line_results(input.network, feeder), ends));
  same &=
      same_names(audit.findings, "retailers", names_of(result.retailers, seller), names_of(input.retailers, seller));
  for_each_unpaid_kind([&]<typename Kind>(Kind) {
    same &= same_names(audit.findings, Kind::kPlural, names_of(result.*Kind::kOutcomes, unnamed),
                       names_of(input.*Kind::kParties, unnamed));
  });
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    same &= same_names(audit.findings, Kind::kPlural, names_of(result.*Kind::kOutcomes, seller),
                       names_of(input.*Kind::kParties, seller));
  });
  if (!same) return false;
  audit.bus_at.resize(feeder.nodes.size());
  for (const BusResult& bus : result.buses) audit.bus_at[feeder.node_of.at(bus.id)] = &bus;
  for (const BusResult& bus : result.whole_buses) audit.bus_at.push_back(&bus);
  return true;
}

void check_inputs(Audit& audit) {
  const Day& day = audit.day;
  const Result& result = audit.result;
  same_names(audit.findings, "currency units", {'"' + result.currency + '"'}, {'"' + day.input.currency + '"'});
  const auto owner = [](const auto& retailer) { return owner_of(retailer); };
  same_names(audit.findings, "owners", names_of(result.retailers, owner), names_of(day.input.retailers, owner));
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    same_names(audit.findings, "owners", names_of(result.*Kind::kOutcomes, owner),
               names_of(day.input.*Kind::kParties, owner));
  });
  for (std::size_t n = 0; n < result.lines.size(); ++n) {
    const int k = day.feeder.energised_lines[n];
    audit.findings.require({Check::inputs, "taps"}, result.lines[n].tap == day.taps(k), [&] {
      return describe(day.input.network.lines[k]) + ": its taps are not those that the day was cleared with";
    });
  }
  check_whole_buses(audit);
  check_copy(audit, "step_minutes", result.step_minutes, day.input.step_minutes, [] { return std::string(); });
  for (int t = 0; t < day.periods(); ++t) {
    check_copy(audit, "the wholesale price", result.substation.price[t], day.wholesale_price(t),
               [&] { return result.periods[t]; });
    if (!day.is_unbalanced()) check_demands(audit, t);
    for (int i = 0; i < day.retailers(); ++i) {
      const auto place = [&] { return audit.at_retailer(i, t); };
      check_copy(audit, "bid_min", result.retailers[i].bid_min[t], day.bid_min(i, t), place);
      check_copy(audit, "bid_max", result.retailers[i].bid_max[t], day.bid_max(i, t), place);
      check_copy(audit, "available_mw", result.retailers[i].available_mw[t], day.available_mw(i, t), place);
    }
  }
}

void check_bids(Audit& audit) {
  const Day& day = audit.day;
  const Bids pattern = audit.result.inputs.bids;
  const bool fixed = pattern == Bids::lowest || pattern == Bids::highest;
  const std::string basis = "--bids " + std::string(name_of(pattern));
  for (int i = 0; i < day.retailers(); ++i) {
    const RetailerResult& retailer = audit.result.retailers[i];
    for (int t = 0; t < day.periods(); ++t) {
      const double bid = retailer.bid[t];
      const double low = day.bid_min(i, t);
      const double high = day.bid_max(i, t);
      const double tolerance = kRoundingTolerance * std::max(1.0, std::abs(bid));
      audit.findings.at_most({Check::bids, "interval"}, std::max(low - bid, bid - high), tolerance, [&] {
        return audit.at_retailer(i, t) + ": the bid " + number(bid) + " is outside its interval, " + number(low) +
               " to " + number(high);
      });
      if (!fixed || !retailer.admitted) continue;
      audit.findings.equal({Check::bids, "the bid"}, bid, pattern == Bids::lowest ? low : high, tolerance, basis,
                           [&] { return audit.at_retailer(i, t); });
    }
  }
}

}  // namespace feedermarket::audit
