#include "read/case/case_tables.hpp"

#include <algorithm>
#include <utility>

#include "model/participants/retailer.hpp"
#include "read/case/keys.hpp"
#include "read/limits.hpp"
#include "read/series/table_times.hpp"
#include "read/table/headers.hpp"

namespace feedermarket::readers {
namespace {

using Kind = Value::Kind;

const Words kTextKeys{"name", "bus", "bus_name", "kind", "owner", "admission"};

Value cell_value(const Record& row, std::string_view key) {
  Value value{.kind = Kind::text, .text = row.text(key), .key = std::string(key), .place = row.place()};
  if (std::ranges::find(kTextKeys, key) != kTextKeys.end() || !looks_like_number(value.text)) return value;
  value.kind = Kind::number;
  value.number = row.number(key);
  return value;
}

// A table with a row for each period and each of some owners, such as retailers or buses.
class PeriodTable {
 public:
  PeriodTable(const PeriodTableReader& reader, const Section& section, const std::string& file, const Words& columns)
      : table(read_sheet(reader.files, file), with_time_headers(columns)), reader_(reader) {
    const TimeSettings settings = reader.series.time_settings(section);
    const std::vector<int> rows = table.data_rows();
    const TimeColumns time = find_time_columns(table, rows, settings.clock.has_value());
    if (rows.empty()) {
      if (table.find_any(columns) == kNoColumn) static_cast<void>(table.require(columns[0]));
      reader.remarks.warnings.push_back(placed(file, "the table has no rows"));
      return;
    }
    if (time.empty()) static_cast<void>(table.require("time"));
    table.check_columns(columns, reader.remarks, time.all);
    // The stamps are read together, so that one owner's rows can settle how another's are spelt or counted.
    shared_ = read_times(table, rows, time, settings);
    is_of_one_day_ = !spans_days(shared_);
    rows_ = std::exchange(shared_.rows, {});
  }

  const Table table;

  // `owner_of` gives an empty name for a row that it has reported.
  template <typename OwnerOf>
  [[nodiscard]] std::map<std::string, ColumnGroup> timed_columns(const OwnerOf& owner_of, const Words& columns,
                                                                 std::string_view noun) const {
    std::map<std::string, std::vector<RowTime>> by_owner;
    for (const RowTime& row : rows_) by_owner[owner_of(row.row)].push_back(row);
    by_owner.erase("");
    std::map<std::string, ColumnGroup> groups;
    for (auto& [owner, own_rows] : by_owner) {
      Times times = shared_;
      times.rows = std::move(own_rows);
      const int first_row = times.rows[0].row;
      ColumnGroup& group = groups[owner] = {.place = table.place(first_row)};
      group.by_id = table.sheet().cell(first_row, table.find("bus_name")).empty();
      for (const std::string_view name : columns) {
        if (!has_values(times, name)) continue;
        const std::string subject = fmt("{} of {} {}", name, noun, owner);
        group.timed_columns.emplace(name, reader_.series.add_timed_column(table, times, table.find(name), subject));
      }
    }
    return groups;
  }

 private:
  static Words with_time_headers(Words columns) {
    columns.insert(columns.end(), usual_time_headers().begin(), usual_time_headers().end());
    return columns;
  }

  // In a table of one day, this also reports all bad numbers at once. Otherwise each spoils only its own day.
  [[nodiscard]] bool has_values(const Times& times, std::string_view name) const {
    const int column = table.find(name);
    bool any = false;
    for (const RowTime& row : times.rows) {
      if (is_blank(table.sheet().cell(row.row, column))) continue;
      any = true;
      if (!is_of_one_day_) break;
      const Number number = table.number(row.row, column);
      if (!number.problem.empty()) reader_.faults.add(table.place(row.row), fmt("{} {}", name, number.problem));
    }
    return any;
  }

  const PeriodTableReader& reader_;
  Times shared_;  // All but the rows.
  std::vector<RowTime> rows_;
  bool is_of_one_day_ = true;
};

// To pass over such a column would clear the day on other terms than the table seems to give.
void refuse_terms_of_whole_offers(const Table& table, const Words& columns) {
  Words terms{"capacity_mw", "min_revenue", "min_unit_revenue", "q_min_mvar", "q_max_mvar", "admission"};
  const bool has_other_parties = columns != retailer_period_columns();
  if (has_other_parties)
    terms = terms + Words{"capacity_mwh", "charge_efficiency", "discharge_efficiency", "initial_mwh",
                          "final_mwh",    "loss_per_hour",     "cycle_cost",           "energy_mwh"};
  std::erase_if(terms, [&](std::string_view term) { return std::ranges::count(columns, term) > 0; });
  for (const std::string_view header : table.header()) {
    const auto term = meant_by(header, terms);
    if (!term || std::ranges::count(columns, header) > 0) continue;
    refuse(table.place(table.header_row()),
           fmt("column {} is not read from this table; give {} with the offer, and remove the column", header, *term));
  }
}

}  // namespace

const Words& retailer_keys() {
  static const Words keys{"name",       "bus",          "bus_name",    "capacity_mw",      "bid_min",
                          "bid_max",    "availability", "min_revenue", "min_unit_revenue", "q_min_mvar",
                          "q_max_mvar", "kind",         "owner",       "admission"};
  return keys;
}

std::vector<Value> read_offers_table(Files& files, const std::string& name, const Words& keys, Remarks& remarks,
                                     Faults& faults) {
  const Table table(read_sheet(files, name), keys);
  table.check_columns(keys, remarks);
  static_cast<void>(table.require("name"));
  const std::vector<int> rows = table.data_rows();
  check_limit(name, rows.size(), kMostRetailers, keys == retailer_keys() ? "retailers" : "offers");
  if (rows.empty()) remarks.warnings.push_back(placed(name, "the table holds no offers"));
  std::vector<Value> offers;
  for (const int row : rows) {
    const Record record{table, row, faults};
    Value& offer = offers.emplace_back(Value{.kind = Kind::table, .place = record.place()});
    for (const std::string_view key : keys) {
      const bool is_name = key == "name" || key == "bus";
      if (is_name ? !record.text(key).empty() : !is_blank(record.text(key)))
        offer.items.push_back(cell_value(record, key));
    }
  }
  return offers;
}

std::map<std::string, ColumnGroup> PeriodTableReader::offers(const Section& section, const Words& more_columns) const {
  const std::string file = section.path("periods_file");
  if (file.empty()) return {};
  const Words columns = retailer_period_columns() + more_columns;
  const PeriodTable periods(*this, section, file, Words{"name"} + columns);
  refuse_terms_of_whole_offers(periods.table, columns);
  const auto name_in = [&](int row) { return Record{periods.table, row, faults}.required_text("name"); };
  return periods.timed_columns(name_in, columns, more_columns.empty() ? "retailer" : "party");
}

std::map<std::string, ColumnGroup> PeriodTableReader::loads(const Section& section, const BusFinder& buses) const {
  const std::string file = section.path("file");
  if (file.empty()) return {};
  const PeriodTable periods(*this, section, file, {"bus", "bus_name", "p_mw", "q_mvar"});
  const Table& table = periods.table;
  static_cast<void>(table.require("p_mw"));
  const int id = table.find("bus");
  const int name = table.find("bus_name");
  const auto bus_in = [&](int row) {
    return buses.choose(table.sheet().cell(row, id), table.sheet().cell(row, name), table.place(row), faults);
  };
  return periods.timed_columns(bus_in, {"p_mw", "q_mvar"}, "bus");
}

}  // namespace feedermarket::readers
