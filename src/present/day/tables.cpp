#include "present/day/tables.hpp"

#include <algorithm>
#include "feedermarket/detail/fields.hpp"
#include "feedermarket/names.hpp"
#include "model/participants/kinds.hpp"
#include "model/served.hpp"
#include "present/day/sentences.hpp"

namespace feedermarket {
namespace {

// An empty series, such as the loading of a line without a limit, leaves its cells empty.
std::optional<double> cell_of(const Series& series, std::size_t t) {
  return series.empty() ? std::nullopt : std::optional(series[t]);
}

// A row for each period and record: its time, the cells that name it, and each of its series.
template <typename T>
void write_by_period(CsvWriter& csv, const Result& result, const std::vector<T>& records,
                     const std::vector<std::pair<const char*, std::string T::*>>& keys,
                     const std::vector<Series T::*>& left_out = {}) {
  std::vector<Series T::*> columns;
  csv.cell("time");
  for (const auto& key : keys) csv.cell(key.first);
  for_each_field(Of<T>{}, [&]<typename Member>(const char* name, Member T::* member) {
    if constexpr (std::is_same_v<Member, Series>) {
      if (std::ranges::count(left_out, member) > 0) return;
      csv.cell(name);
      columns.push_back(member);
    }
  });
  csv.end_row();
  for (std::size_t t = 0; t < result.periods.size(); ++t) {
    for (const T& record : records) {
      csv.cell(result.periods[t]);
      for (const auto& key : keys) csv.cell(record.*key.second);
      for (const auto column : columns) csv.cell(cell_of(record.*column, t));
      csv.end_row();
    }
  }
}

void write_totals(CsvWriter& csv, const Result& result) {
  csv.row("item", "value");
  const auto write = [&](const char* name, double value) { csv.row(name, value); };
  // Rows that later releases added go last.
  const auto first_release = [&]<typename Name>(Name name, std::optional<double> value) {
    if (!std::is_same_v<Name, AddedName> && value) write(name, *value);
  };
  const auto added = [&]<typename Name>(Name name, std::optional<double> value) {
    if (std::is_same_v<Name, AddedName> && value) write(name, *value);
  };
  visit_fields(result.objective, first_release);
  visit_fields(result.settlement, write);
  visit_fields(result.objective, added);
}

void write_periods(CsvWriter& csv, const Result& result) {
  const SubstationResult& substation = result.substation;
  csv.row("time", "price", "p_mw", "q_mvar", "relaxation_exact");
  for (std::size_t t = 0; t < result.periods.size(); ++t) {
    const bool exact = result.relaxation_exact[t];
    csv.row(result.periods[t], substation.price[t], substation.p_mw[t], substation.q_mvar[t], exact);
  }
}

void write_retailers(CsvWriter& csv, const Result& result) {
  csv.row("name", "bus", "kind", "owner", "admitted", "reason", "energy_mwh", "available_mwh", "revenue",
          "required_revenue", "forgone_revenue", "uplift");
  for (const RetailerResult& r : result.retailers) {
    csv.row(r.name, r.bus, r.kind, r.owner, r.admitted, name_of(r.reason), r.energy_mwh, r.available_mwh, r.revenue,
            r.required_revenue, r.forgone_revenue, r.uplift);
  }
}

void write_flexible_parties(CsvWriter& csv, const std::vector<FlexibleOutcome>& parties) {
  csv.row("name", "kind", "bus", "owner", "taken_mwh", "supplied_mwh", "receives");
  for (const FlexibleOutcome& party : parties)
    csv.row(party.name, party.kind, party.bus, party.owner, party.taken_mwh, party.supplied_mwh, party.receives);
}

void write_bids(CsvWriter& csv, const Result& result) {
  csv.row("time", "name", "admitted", "bid");
  for (std::size_t t = 0; t < result.periods.size(); ++t) {
    for (const RetailerResult& r : result.retailers) csv.row(result.periods[t], r.name, r.admitted, r.bid[t]);
  }
}

void write_binding_limits(CsvWriter& csv, const Result& result) {
  csv.row("time", "kind", "bus", "from", "to", "limit", "shadow_price");
  const LineResult no_line;
  for (const BindingLimit& limit : result.binding_limits) {
    const LineResult& line = limit.line >= 0 ? result.lines[limit.line] : no_line;
    csv.row(result.periods[limit.period], name_of(limit.kind), limit.bus, line.from, line.to, limit.limit,
            limit.shadow_price);
  }
}

}  // namespace

// No table shares its name with an input, such as buses.csv, so that results can be written beside a case.
void write_tables(Documents& out, const Result& result) {
  out.csv("totals.csv", [&](CsvWriter& csv) { write_totals(csv, result); });
  out.csv("bids.csv", [&](CsvWriter& csv) { write_bids(csv, result); });
  out.csv("binding_limits.csv", [&](CsvWriter& csv) { write_binding_limits(csv, result); });
  out.csv("retailer_totals.csv", [&](CsvWriter& csv) { write_retailers(csv, result); });
  out.csv("substation_periods.csv", [&](CsvWriter& csv) { write_periods(csv, result); });
  out.csv("retailer_periods.csv", [&](CsvWriter& csv) {
    write_by_period(csv, result, result.retailers, {{"name", &RetailerResult::name}, {"bus", &RetailerResult::bus}});
  });
  for_each_unpaid_kind([&]<typename Kind>(Kind) {
    out.csv(std::string(Kind::kName) + "_periods.csv", [&](CsvWriter& csv) {
      write_by_period(csv, result, result.*Kind::kOutcomes, {{"bus", &Kind::Outcome::bus}});
    });
  });
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    using Outcome = Kind::Outcome;
    if ((result.*Kind::kOutcomes).empty()) return;
    out.csv(std::string(Kind::kName) + "_periods.csv", [&](CsvWriter& csv) {
      write_by_period(csv, result, result.*Kind::kOutcomes, {{"name", &Outcome::name}, {"bus", &Outcome::bus}});
    });
  });
  if (const std::vector<FlexibleOutcome> parties = flexible_outcomes(result); !parties.empty()) {
    out.csv("flexible_totals.csv", [&](CsvWriter& csv) { write_flexible_parties(csv, parties); });
  }
  out.csv("bus_periods.csv", [&](CsvWriter& csv) {
    const std::vector of_phases{&BusResult::load_price, &BusResult::generation_price};
    write_by_period(csv, result, result.buses, {{"bus", &BusResult::id}, {"bus_name", &BusResult::name}},
                    is_unbalanced(result) ? decltype(of_phases)() : of_phases);
  });
  out.csv("line_periods.csv", [&](CsvWriter& csv) {
    write_by_period(csv, result, result.lines, {{"from", &LineResult::from}, {"to", &LineResult::to}});
  });
}

void write_tables(Documents& out, const FlowResult& flow) {
  out.csv("flow_buses.csv", [&](CsvWriter& csv) {
    csv.row("bus", "bus_name", "v_pu");
    for (const auto& bus : flow.buses) csv.row(bus.id, bus.name, bus.v_pu);
  });
  out.csv("flow_lines.csv", [&](CsvWriter& csv) {
    csv.row("from", "to", "p_mw", "q_mvar", "loss_mw", "loading_percent");
    for (const LineResult& line : flow.lines)
      csv.row(line.from, line.to, line.p_mw[0], line.q_mvar[0], line.loss_mw[0], cell_of(line.loading_percent, 0));
  });
}

}  // namespace feedermarket
