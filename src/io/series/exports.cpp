#include "io/series/exports.hpp"

#include <algorithm>
#include <set>

namespace feedermarket::io {
namespace {

constexpr int kMostTitleRows = 20;
constexpr std::size_t kMostNodesListed = 40;

// How an operator lays out its prices. A header is matched by its key; one that ends in * by how it begins.
struct ExportFormat {
  Words time;                   // Joined, they make the stamp.
  Words price;                  // The first that the file has. None: each column with a [unit] is a node.
  Words node;                   // Those that the file has name the node between them.
  std::string_view stamp_zone;  // Where it is not the market's.
  std::string_view market_zone;
  std::string_view currency;  // Where the price's header names none.
  DateOrder order = DateOrder::day_first;
  Marks marks = Marks::start;
  Words repeated_hour;             // A flag on the second of autumn's two hours.
  std::string_view zone_column;    // EST or EDT, in some files.
  std::string_view filter_column;  // Where the file has it, only rows with `filter_value` count.
  std::string_view filter_value;
};

ExportFormat entsoe(std::string_view time, std::string_view market_zone, std::string_view stamp_zone = "") {
  return {.time = {time},
          .price = {"Day-ahead Price*"},
          .node = {"Area", "Sequence"},
          .stamp_zone = stamp_zone,
          .market_zone = market_zone};
}

ExportFormat smard(Words time) { return {.time = std::move(time), .market_zone = "Europe/Berlin"}; }

const std::vector<ExportFormat>& formats() {
  static const std::vector<ExportFormat> all{
      entsoe("MTU (CET/CEST)", "Europe/Brussels"),
      entsoe("MTU (EET/EEST)", "Europe/Athens"),
      entsoe("MTU (WET/WEST)", "Europe/Lisbon"),
      entsoe("MTU (UTC)", "Europe/Brussels", "UTC"),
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
       .stamp_zone = "UTC",
       .market_zone = "America/New_York",
       .currency = "USD",
       .order = DateOrder::month_first,
       .filter_column = "row_is_current",
       .filter_value = "true"},
      // CAISO
      {.time = {"INTERVALSTARTTIME_GMT"},
       .price = {"MW", "PRC", "VALUE"},
       .node = {"NODE"},
       .stamp_zone = "UTC",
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
  return name.ends_with('*') ? key_of(header).starts_with(key_of(name)) : key_of(header) == key_of(name);
}

bool has_unit(std::string_view header) {
  return header.find("Wh]") != std::string_view::npos || header.find("W]") != std::string_view::npos;
}

bool is_header_of(const ExportFormat& format, const Words& header) {
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(header, [&](std::string_view cell) { return matches(cell, name); });
  };
  if (!std::ranges::all_of(format.time, has)) return false;
  if (!format.price.empty()) return std::ranges::any_of(format.price, has);
  return std::ranges::any_of(header, has_unit) && (has("Datum bis") || has("End date") || has("Ende"));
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

std::string_view without_area_type(std::string_view node) { return node.substr(node.starts_with("BZN|") ? 4 : 0); }

std::string choose_node(const std::set<std::string>& nodes, std::string_view wanted, std::string_view file) {
  if (wanted.empty() && nodes.size() == 1) return *nodes.begin();
  if (nodes.size() == 1 && nodes.begin()->empty()) refuse(file, "the export names no nodes; leave out node");
  if (nodes.contains(std::string(wanted))) return std::string(wanted);
  std::vector<std::string> alike;
  std::ranges::copy_if(nodes, std::back_inserter(alike),
                       [&](const std::string& node) { return key_of(node) == key_of(without_area_type(wanted)); });
  if (alike.size() == 1) return alike[0];
  // One letter may be all that tells a hub from a zone, so a short list is shown whole.
  const auto meant = nodes.size() > kMostNodesListed ? nearest(wanted, {nodes.begin(), nodes.end()}) : std::nullopt;
  refuse(file,
         fmt("{}; set node to {}", wanted.empty() ? "there are several nodes" : "there is no node " + in_quotes(wanted),
             meant ? "its exact name, perhaps " + in_quotes(*meant)
                   : "one of " + short_list({nodes.begin(), nodes.end()}, kMostNodesListed)));
}

std::string currency_in(std::string_view header, std::string_view otherwise) {
  const std::size_t per = header.find("/MWh");
  const std::size_t open = header.find_last_of("[(", per);
  if (per == std::string_view::npos || open == std::string_view::npos || !otherwise.empty())
    return std::string(otherwise);
  const std::string_view unit = header.substr(open + 1, per - open - 1);
  return unit == "€" ? "EUR" : std::string(unit);
}

class ExportReader {
 public:
  ExportReader(const SheetPointer& sheet, const ExportFormat& format, const SeriesChoice& choice)
      : table_(sheet, format.time), format_(format), choice_(choice), rows_(table_.data_rows()) {}

  Track read() {
    const int filter = table_.find(format_.filter_column);
    std::erase_if(rows_,
                  [&](int row) { return filter != kNoColumn && lowered(cell(row, filter)) != format_.filter_value; });
    if (rows_.empty()) refuse(table_.sheet().name(), "the export holds no prices; download it again");
    const int column = format_.price.empty() ? choose_column() : choose_rows();
    Times times = read_row_times();
    const std::vector<Number> values = read_values(table_, times, column);
    Track track(table_, subject_, std::move(times), values);
    track.market_clock = Clock::named(format_.market_zone, "");
    track.currency = currency_in(table_.header()[column], format_.currency);
    return track;
  }

 private:
  [[nodiscard]] std::string_view cell(int row, int column) const { return table_.sheet().cell(row, column); }

  int choose_column() {
    const std::string& wanted = choice_.column.empty() ? choice_.node : choice_.column;
    subject_ = wanted;
    if (const int whole = table_.find(wanted); whole != kNoColumn) return whole;
    std::map<std::string, int> columns;
    std::set<std::string> nodes;
    for (int column = 0; column < std::ssize(table_.header()); ++column) {
      const std::string_view header = table_.header()[column];
      if (has_unit(header)) columns[*nodes.emplace(trimmed(header.substr(0, header.find('[')))).first] = column;
    }
    subject_ = choose_node(nodes, wanted, table_.sheet().name());
    return columns[subject_];
  }

  int choose_rows() {
    std::vector<int> node_columns;
    for (const std::string_view name : format_.node) node_columns.push_back(table_.find(name));
    // ENTSO-E's older layout names its one zone in the header.
    const auto zone = std::ranges::find_if(table_.header(), [](std::string_view h) { return h.starts_with("BZN|"); });
    const auto node_of = [&](int row) {
      Words parts{zone == table_.header().end() ? "" : without_area_type(*zone)};
      for (const int column : node_columns) parts.push_back(without_area_type(cell(row, column)));
      std::erase_if(parts, [](std::string_view part) { return part.empty() || part == "Without sequence"; });
      return joined(parts, " ");
    };
    std::set<std::string> nodes;
    for (const int row : rows_) nodes.insert(node_of(row));
    const std::string node = choose_node(nodes, choice_.node, table_.sheet().name());
    std::erase_if(rows_, [&](int row) { return node_of(row) != node; });
    subject_ = fmt("{}{}{}", choice_.column.empty() ? "the price" : choice_.column, node.empty() ? "" : " at ", node);
    if (!choice_.column.empty()) return table_.require(choice_.column);
    for (const std::string_view name : format_.price) {
      const auto found = std::ranges::find_if(table_.header(), [&](std::string_view h) { return matches(h, name); });
      if (found != table_.header().end()) return static_cast<int>(found - table_.header().begin());
    }
    return table_.require(format_.price[0]);
  }

  [[nodiscard]] Times read_row_times() const {
    std::vector<int> columns;
    for (const std::string_view name : format_.time) columns.push_back(table_.require(name));
    if (const int zone = table_.find(format_.zone_column); zone != kNoColumn) columns.push_back(zone);
    const std::string_view zone = format_.stamp_zone.empty() ? format_.market_zone : format_.stamp_zone;
    Times times = read_stamps(table_, rows_, columns,
                              {.clock = choice_.time.clock.value_or(Clock::named(zone, "")),
                               .marks = choice_.time.marks.value_or(format_.marks),
                               .order = choice_.time.order == DateOrder::unknown ? format_.order : choice_.time.order});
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

std::optional<Track> read_export(const SheetPointer& sheet, const SeriesChoice& choice) {
  const ExportFormat* format = recognise(*sheet);
  if (format == nullptr) return std::nullopt;
  return ExportReader(sheet, *format, choice).read();
}

}  // namespace feedermarket::io
