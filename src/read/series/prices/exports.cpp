#include "read/series/prices/exports.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "read/series/plain_table.hpp"
#include "read/series/table_times.hpp"
#include "read/table/headers.hpp"

namespace feedermarket::readers {
namespace {

constexpr int kMostTitleRows = 20;

// How an operator lays out its prices. A header is matched by its key, with or without a remark in brackets; one that
// ends in * by how it begins.
struct ExportFormat {
  Words time;   // A stamp, or a date and a time of day.
  Words price;  // The first that the file has.
  Words node;   // Those that the file has name the node between them.
  // Where each node has a column in place of rows: the node that a header names, or nothing.
  std::string_view (*node_of_header)(std::string_view) = nullptr;
  Words end;  // Such a file is known by having one of these too.
  // Also that of the stamps, unless they name theirs. Empty in Europe, where the header of the time names it.
  std::string_view market_zone;
  std::string_view currency;  // Where the price's header names none.
  DateOrder order = DateOrder::day_first;
  Marks marks = Marks::start;
  Words repeated_hour;             // A flag on the second of autumn's two hours.
  std::string_view zone_column;    // EST or EDT, in some files.
  std::string_view filter_column;  // Where the file has it, only rows with `filter_value` count.
  std::string_view filter_value;
  bool has_sequences = false;  // As ENTSO-E's areas have.
};

// "Deutschland/Luxemburg [€/MWh] Originalauflösungen"
std::string_view smard_node(std::string_view header) {
  const bool has_unit = header.find("Wh]") != std::string_view::npos || header.find("W]") != std::string_view::npos;
  return has_unit ? trimmed(header.substr(0, header.find('['))) : "";
}

// "SE3 Price (EUR)"
std::string_view nord_pool_node(std::string_view header) {
  if (unit_of_header(header).currency.empty()) return "";
  const std::string_view name = trimmed(header.substr(0, header.find('(')));
  return lowered(name).ends_with(" price") ? name.substr(0, name.rfind(' ')) : name;
}

ExportFormat smard(Words time) {
  return {.time = std::move(time),
          .node_of_header = smard_node,
          .end = {"Datum bis", "End date", "Ende"},
          .market_zone = "Europe/Berlin"};
}

const std::vector<ExportFormat>& formats() {
  static const std::vector<ExportFormat> all{
      // ENTSO-E
      {.time = {"MTU"}, .price = {"Day-ahead Price*"}, .node = {"Area", "Sequence"}, .has_sequences = true},
      // Nord Pool
      {.time = {"Delivery Start"}, .node_of_header = nord_pool_node, .end = {"Delivery End"}},
      smard({"Datum von"}),
      smard({"Start date"}),
      smard({"Datum", "Anfang"}),
      // NYISO. Its real-time files have the same header.
      {.time = {"Time Stamp"},
       .price = {"LBMP*"},
       .node = {"Name"},
       .market_zone = "America/New_York",
       .currency = "USD",
       .order = DateOrder::month_first,
       .marks = Marks::end_if_below_an_hour,
       .zone_column = "Time Zone"},
      // PJM
      {.time = {"datetime_beginning_utc"},
       .price = {"total_lmp_da", "total_lmp_rt"},
       .node = {"pnode_name", "voltage", "equipment"},
       .market_zone = "America/New_York",
       .currency = "USD",
       .order = DateOrder::month_first,
       .filter_column = "row_is_current",
       .filter_value = "true"},
      // CAISO
      {.time = {"INTERVALSTARTTIME_GMT"},
       .price = {"MW", "PRC", "VALUE"},
       .node = {"NODE"},
       .market_zone = "America/Los_Angeles",
       .currency = "USD",
       .order = DateOrder::month_first,
       .filter_column = "LMP_TYPE",
       .filter_value = "lmp"},
      // ERCOT
      {.time = {"Delivery Date", "Hour Ending"},
       .price = {"Settlement Point Price", "LMP"},
       .node = {"Settlement Point", "Bus Name"},
       .market_zone = "America/Chicago",
       .currency = "USD",
       .order = DateOrder::month_first,
       .marks = Marks::end,
       .repeated_hour = {"Repeated Hour Flag", "DSTFlag"}},
      // SPP
      {.time = {"GMTIntervalEnd"},
       .price = {"LMP"},
       .node = {"Settlement Location"},
       .market_zone = "America/Chicago",
       .currency = "USD",
       .order = DateOrder::month_first,
       .marks = Marks::end},
      // AEMO, whose market keeps standard time all year.
      {.time = {"SETTLEMENTDATE"},
       .price = {"RRP"},
       .node = {"REGION", "REGIONID"},
       .market_zone = "+10:00",
       .currency = "AUD",
       .marks = Marks::end,
       .filter_column = "INTERVENTION",
       .filter_value = "0"},
  };
  return all;
}

bool matches(std::string_view header, std::string_view name) {
  if (name.ends_with('*')) return key_of(header).starts_with(key_of(name));
  return key_of(header) == key_of(name) || addition_to(name, header);
}

bool is_header_of(const ExportFormat& format, const Words& header) {
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(header, [&](std::string_view cell) { return matches(cell, name); });
  };
  if (!std::ranges::all_of(format.time, has)) return false;
  if (format.node_of_header == nullptr) return std::ranges::any_of(format.price, has);
  const auto names_node = [&](std::string_view cell) { return !format.node_of_header(cell).empty(); };
  return std::ranges::any_of(header, names_node) && std::ranges::any_of(format.end, has);
}

const ExportFormat* recognise(const Sheet& sheet) {
  for (int row = 0; row < std::min(sheet.rows(), kMostTitleRows); ++row) {
    Words header;
    for (int column = 0; column < sheet.width(row); ++column) header.push_back(sheet.cell(row, column));
    for (const ExportFormat& format : formats()) {
      if (is_header_of(format, header)) return &format;
    }
  }
  return nullptr;
}

// Any code before "/MWh" will do, known to us or not.
std::string currency_in(std::string_view header) {
  if (std::string known = unit_of_header(header).currency; !known.empty()) return known;
  const std::size_t per = header.find("/MWh");
  const std::size_t open = header.find_last_of("[(", per);
  if (per == std::string_view::npos || open == std::string_view::npos) return "";
  const std::string_view code = header.substr(open + 1, per - open - 1);
  return code == "Currency" ? "" : std::string(code);
}

class ExportReader {
 public:
  ExportReader(const SheetPointer& sheet, const ExportFormat& format, const SeriesChoice& choice)
      : table_(sheet, format.time), format_(format), choice_(choice), rows_(table_.rows_of_any_width()) {}

  TimedColumn read() {
    const int filter = table_.find(format_.filter_column);
    std::erase_if(rows_,
                  [&](int row) { return filter != kNoColumn && lowered(cell(row, filter)) != format_.filter_value; });
    if (rows_.empty()) refuse(table_.sheet().name(), "the export holds no prices; download it again");
    const int column = format_.node_of_header != nullptr ? choose_column() : choose_rows();
    const Clock market = market_clock();
    TimedColumn timed_column = timed_column_of(table_, column, subject_, read_row_times(market));
    timed_column.market_clock = market;
    timed_column.currency = currency_of(column);
    // CAISO calls its price MW, which is no unit.
    if (unit_of_header(table_.header()[column]).measure != "mw") timed_column.header = table_.header()[column];
    return timed_column;
  }

 private:
  [[nodiscard]] std::string_view cell(int row, int column) const { return table_.sheet().cell(row, column); }

  int choose_column() {
    const std::string& wanted = choice_.column.empty() ? choice_.node : choice_.column;
    subject_ = wanted;
    if (const int whole = table_.find(wanted); whole != kNoColumn) return whole;
    std::map<std::string, std::vector<int>> columns;
    std::set<std::string> nodes;
    for (int column = 0; column < std::ssize(table_.header()); ++column) {
      const std::string_view node = format_.node_of_header(table_.header()[column]);
      if (!node.empty()) columns[*nodes.emplace(node).first].push_back(column);
    }
    subject_ = choose_node(nodes, wanted, table_.sheet().name());
    if (columns[subject_].size() == 1) return columns[subject_][0];
    refuse(table_.place(table_.header_row()),
           fmt("several columns are for {}; set column to the whole header of one", subject_));
  }

  int choose_rows() {
    std::vector<int> node_columns;
    for (const std::string_view name : format_.node) node_columns.push_back(table_.find(name));
    // ENTSO-E's older layout names its one zone in the header.
    const auto zone = std::ranges::find_if(table_.header(), [](std::string_view h) { return h.starts_with("BZN|"); });
    const auto node_of = [&](int row) {
      Words parts{zone == table_.header().end() ? "" : *zone};
      for (const int column : node_columns) parts.push_back(cell(row, column));
      std::erase(parts, "");
      return format_.has_sequences ? entsoe_node(joined(parts, " ")) : joined(parts, " ");
    };
    std::set<std::string> nodes;
    for (const int row : rows_) nodes.insert(node_of(row));
    const std::string& file = table_.sheet().name();
    const std::string node =
        format_.has_sequences ? choose_entsoe_node(nodes, choice_.node, file) : choose_node(nodes, choice_.node, file);
    std::erase_if(rows_, [&](int row) { return node_of(row) != node; });
    subject_ = fmt("{}{}{}", choice_.column.empty() ? "the price" : choice_.column, node.empty() ? "" : " at ", node);
    if (!choice_.column.empty()) return table_.require(choice_.column);
    for (const std::string_view name : format_.price) {
      const auto found = std::ranges::find_if(table_.header(), [&](std::string_view h) { return matches(h, name); });
      if (found != table_.header().end()) return static_cast<int>(found - table_.header().begin());
    }
    return table_.require(format_.price[0]);
  }

  [[nodiscard]] std::string currency_of(int column) const {
    if (!format_.currency.empty()) return std::string(format_.currency);
    const std::string in_header = currency_in(table_.header()[column]);
    return in_header.empty() ? std::string(cell(rows_[0], table_.find("Currency"))) : in_header;
  }

  [[nodiscard]] Clock market_clock() const {
    if (!format_.market_zone.empty()) return Clock::named(format_.market_zone, "");
    const std::optional<StatedZone> zone = zone_in(table_.header()[table_.require(format_.time[0])]);
    return zone && zone->is_wall_clock ? zone->clock : Clock::named(kEuropeanMarketZone, "");
  }

  [[nodiscard]] Times read_row_times(const Clock& market) const {
    TimeColumns columns{.date = {table_.require(format_.time[0])}, .zone = table_.find(format_.zone_column)};
    if (format_.time.size() > 1) {
      const int within_day = table_.require(format_.time[1]);
      (count_in(cell(rows_[0], within_day)) ? columns.count : columns.clock) = within_day;
    }
    Times times = read_times(table_, rows_, columns,
                             {.clock = choice_.time.clock,
                              .marks = choice_.time.marks.value_or(format_.marks),
                              .order = choice_.time.order == DateOrder::unknown ? format_.order : choice_.time.order});
    if (format_.market_zone.empty()) {
      times.doubt_about_clock.clear();  // On these sites, CET is the wall clock.
      if (!times.clock && !times.rows[0].offset) {
        times.notes.push_back(placed(table_.sheet().name(),
                                     "its stamps name no zone, so they are read in Central European "
                                     "Time; if that is not so, give the series its own timezone"));
      }
    }
    if (!times.clock) times.clock = market;
    if (const int flag = table_.find_any(format_.repeated_hour); flag != kNoColumn) {
      for (RowTime& row : times.rows) row.repeated = parse_flag(cell(row.row, flag));
    }
    return times;
  }

  Table table_;
  const ExportFormat& format_;
  const SeriesChoice& choice_;
  std::vector<int> rows_;
  std::string subject_;
};

}  // namespace

std::optional<TimedColumn> read_export(const SheetPointer& sheet, const SeriesChoice& choice) {
  const ExportFormat* format = recognise(*sheet);
  if (format == nullptr) return std::nullopt;
  return ExportReader(sheet, *format, choice).read();
}

}  // namespace feedermarket::readers
