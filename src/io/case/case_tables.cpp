#include "io/case/case_tables.hpp"

#include <algorithm>
#include <utility>

#include "io/limits.hpp"

namespace feedermarket::io {
namespace {

using Kind = Value::Kind;
using RowsByOwner = std::map<std::string, std::vector<int>>;

const Words kTextKeys{"name", "bus", "bus_name", "kind", "owner", "admission"};

Value cell_value(const Record& row, std::string_view key) {
  Value value{.kind = Kind::text, .text = row.text(key), .key = std::string(key), .place = row.place()};
  if (std::ranges::find(kTextKeys, key) != kTextKeys.end() || !looks_like_number(value.text)) return value;
  value.kind = Kind::number;
  value.number = row.number(key);
  return value;
}

Table open_period_table(const PeriodTableReader& reader, const std::string& file, Words columns) {
  const Words own = columns;
  columns.insert(columns.end(), time_column_names().begin(), time_column_names().end());
  Table table(read_sheet(reader.files, file), columns);
  if (table.find_any(time_column_names()) == kNoColumn) static_cast<void>(table.require("time"));
  std::erase_if(columns, [&](std::string_view name) {
    return std::ranges::count(own, name) == 0 && table.find(name) == kNoColumn;
  });
  table.check_columns(columns, reader.warnings);
  return table;
}

// The stamps are read together, so that one owner's rows can settle how another's are spelt or counted.
std::map<std::string, TrackGroup> group_tracks(const PeriodTableReader& reader, const Section& section,
                                               const Table& table, const RowsByOwner& owners, const Words& columns,
                                               std::string_view noun) {
  Times all = read_times(table, table.data_rows(), time_settings(section));
  const std::vector<RowTime> rows = std::exchange(all.rows, {});
  if (rows.empty()) reader.warnings.push_back(placed(table.sheet().name(), "the table has no rows"));
  std::map<std::string, TrackGroup> groups;
  for (const auto& [owner, own_rows] : owners) {
    Times times = all;
    for (const int row : own_rows) times.rows.push_back(*std::ranges::lower_bound(rows, row, {}, &RowTime::row));
    TrackGroup& group = groups[owner] = {.place = table.place(own_rows[0])};
    for (const std::string_view name : columns) {
      const int column = table.find(name);
      if (std::ranges::all_of(own_rows, [&](int row) { return is_blank(table.sheet().cell(row, column)); })) continue;
      for (const int row : own_rows) {
        if (is_blank(table.sheet().cell(row, column))) continue;  // A gap spoils only its own day.
        const Number number = table.sheet().number(row, column);
        if (!number.problem.empty()) reader.faults.add(table.place(row), fmt("{} {}", name, number.problem));
      }
      group.tracks.emplace(name, reader.series.add_track(table, times, column, fmt("{} of {} {}", name, noun, owner)));
    }
  }
  return groups;
}

}  // namespace

const Words& retailer_keys() {
  static const Words keys{"name",       "bus",          "bus_name",    "capacity_mw",      "bid_min",
                          "bid_max",    "availability", "min_revenue", "min_unit_revenue", "q_min_mvar",
                          "q_max_mvar", "kind",         "owner",       "admission"};
  return keys;
}

std::vector<Value> read_offers_table(Files& files, const std::string& name, std::vector<std::string>& warnings,
                                     Faults& faults) {
  const Table table(read_sheet(files, name), retailer_keys());
  table.check_columns(retailer_keys(), warnings);
  static_cast<void>(table.require("name"));
  const std::vector<int> rows = table.data_rows();
  check_limit(name, rows.size(), kMostRetailers, "retailers");
  if (rows.empty()) warnings.push_back(placed(name, "the table holds no offers"));
  std::vector<Value> offers;
  for (const int row : rows) {
    const Record record{table, row, faults};
    Value& offer = offers.emplace_back(Value{.kind = Kind::table, .place = record.place()});
    for (const std::string_view key : retailer_keys()) {
      const bool is_name = key == "name" || key == "bus";
      if (is_name ? !record.text(key).empty() : !is_blank(record.text(key)))
        offer.items.push_back(cell_value(record, key));
    }
  }
  return offers;
}

std::map<std::string, TrackGroup> PeriodTableReader::offers(const Section& section) const {
  const std::string file = section.path("periods_file");
  if (file.empty()) return {};
  const Table table = open_period_table(*this, file, {"name", "bid_min", "bid_max", "available_mw"});
  RowsByOwner owners;
  for (const int row : table.data_rows()) owners[Record{table, row, faults}.required_text("name")].push_back(row);
  owners.erase("");
  return group_tracks(*this, section, table, owners, {"bid_min", "bid_max", "available_mw"}, "retailer");
}

std::map<std::string, TrackGroup> PeriodTableReader::loads(const Section& section, const BusFinder& buses) const {
  const std::string file = section.path("file");
  if (file.empty()) return {};
  const Table table = open_period_table(*this, file, {"bus", "bus_name", "p_mw", "q_mvar"});
  static_cast<void>(table.require("p_mw"));
  const int id = table.find("bus");
  const int name = table.find("bus_name");
  RowsByOwner owners;
  for (const int row : table.data_rows()) {
    owners[buses.choose(table.sheet().cell(row, id), table.sheet().cell(row, name), table.place(row), faults)]
        .push_back(row);
  }
  owners.erase("");
  auto groups = group_tracks(*this, section, table, owners, {"p_mw", "q_mvar"}, "bus");
  for (auto& [bus, group] : groups) group.by_id = table.sheet().cell(owners[bus][0], name).empty();
  return groups;
}

}  // namespace feedermarket::io
