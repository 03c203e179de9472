#include <algorithm>

#include "read/limits.hpp"
#include "read/network/bus_finder.hpp"
#include "read/network/network_file.hpp"
#include "read/table/table.hpp"

namespace feedermarket::readers {
namespace {

const Words kBusColumns{"bus", "kv", "substation", "p_mw", "q_mvar", "v_min_pu", "v_max_pu", "name", "v_pu", "x", "y"};
const Words kLineColumns{"from",       "to",       "r_ohm",      "x_ohm", "s_max_mva", "p_max_mw",
                         "q_max_mvar", "i_max_ka", "in_service", "b_us",  "tap",       "name"};

Table open_table(Files& files, const std::string& folder, const std::string& stem, const Words& columns) {
  const auto in_folder = [&](const std::string& file) { return (std::filesystem::path(folder) / file).string(); };
  const std::string capital = static_cast<char>(stem[0] - 'a' + 'A') + stem.substr(1);
  for (const std::string& file : {stem + ".csv", stem + ".xlsx", capital + ".csv", capital + ".xlsx", stem + ".CSV"}) {
    if (!files.exists(in_folder(file))) continue;
    Table table(read_sheet(files, in_folder(file)), columns);
    static_cast<void>(table.require(columns[0]));
    return table;
  }
  refuse(folder, fmt("there is no {}.csv; a network's folder holds buses.csv and lines.csv", stem));
}

Bus read_bus(const Record& row) {
  Bus bus{.id = row.required_text("bus"), .name = row.text("name"), .kv = row.number("kv"), .source = row.place()};
  if (bus.kv <= 0) row.faults.add(bus.source, fmt("kv is {:g}; give the bus's nominal voltage", bus.kv));
  if (row.flag("substation", false)) bus.root_v_pu = row.number("v_pu", 1);
  bus.load_p_mw = row.number("p_mw", 0);
  bus.load_q_mvar = row.number("q_mvar", 0);
  bus.v_min_pu = row.number("v_min_pu", bus.v_min_pu);
  bus.v_max_pu = row.number("v_max_pu", bus.v_max_pu);
  if (!row.text("x").empty() && !row.text("y").empty()) bus.position = {row.number("x"), row.number("y")};
  return bus;
}

Line read_line(const Record& row, const BusFinder& buses) {
  Line line{.from = buses.id(row.required_text("from")), .to = buses.id(row.required_text("to"))};
  const Bus* to = buses.find(line.to);
  const double base_ohm = to != nullptr ? to->kv * to->kv : 1;
  line.r_pu = row.number("r_ohm") / base_ohm;
  line.x_pu = row.number("x_ohm") / base_ohm;
  line.b_pu = row.number("b_us", 0) * 1e-6 * base_ohm;
  line.tap = row.number("tap", 1);
  line.p_max_mw = row.number("p_max_mw", kNoLimit);
  line.q_max_mvar = row.number("q_max_mvar", kNoLimit);
  line.s_max_mva = row.number("s_max_mva", kNoLimit);
  line.i_max_ka = row.number("i_max_ka", kNoLimit);
  line.in_service = row.flag("in_service", true);
  line.name = row.text("name");
  line.source = row.place();
  return line;
}

}  // namespace

Network read_network_tables(Files& files, const std::string& folder) {
  const Table buses = open_table(files, folder, "buses", kBusColumns);
  const Table lines = open_table(files, folder, "lines", kLineColumns);
  const std::vector<int> bus_rows = buses.data_rows();
  const std::vector<int> line_rows = lines.data_rows();
  check_limit(buses.sheet().name(), bus_rows.size(), kMostBuses, "buses");
  check_limit(lines.sheet().name(), line_rows.size(), kMostLines, "lines");
  Remarks remarks;
  buses.check_columns(kBusColumns, remarks);
  lines.check_columns(kLineColumns, remarks);
  Network network{.warnings = std::move(remarks.warnings)};
  Faults faults;
  for (const int row : bus_rows) network.buses.push_back(read_bus({buses, row, faults}));
  if (std::ranges::none_of(network.buses, [](const Bus& bus) { return bus.root_v_pu.has_value(); })) {
    faults.add(buses.sheet().name(), "no bus is a substation; put yes in the column substation for the one that is");
  }
  const BusFinder finder(network);
  for (const int row : line_rows) network.lines.push_back(read_line({lines, row, faults}, finder));
  faults.throw_if_any();
  return network;
}

}  // namespace feedermarket::readers
