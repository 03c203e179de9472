#include "read/case/line_changes.hpp"

#include <algorithm>
#include <set>

#include "model/topology.hpp"
#include "read/case/keys.hpp"

namespace feedermarket::readers {
namespace {

void check_line_limits(const Section& section) {
  for (const std::string_view key : line_limit_keys()) {
    if (section[key].given() && section.number(key) <= 0) section.wrong(key, "a positive limit, or inf for none");
  }
}

// `opened` gains the lines that it takes out of service.
void change_line(const Value& value, const BusFinder& buses, Network& network, std::set<int>& opened, Faults& faults) {
  const Section change(value, "[[network.line]]",
                       Words{"from", "to", "from_name", "to_name"} + line_limit_keys() + Words{"in_service"}, faults);
  const auto end = [&](const std::string& key) {
    return change[key + "_name"].given()
               ? buses.choose(change.text(key, ""), change.text(key + "_name"), value.place, faults)
               : buses.id(change.text(key));
  };
  const std::string from = end("from");
  const std::string to = end("to");
  check_line_limits(change);
  bool found = from.empty() || to.empty();
  for (int k = 0; k < std::ssize(network.lines); ++k) {
    Line& line = network.lines[k];
    if (std::minmax(line.from, line.to) != std::minmax(from, to)) continue;
    found = true;
    if (faults.empty()) change_line_limits(change, line);
    if (!change["in_service"].given() && change["in_service"].factor == 1) continue;
    const bool was_closed = is_closed(line);
    line.in_service = change.flag("in_service", line.in_service);
    line.open_at_from = line.open_at_to = false;
    if (was_closed && !line.in_service) opened.insert(k);
  }
  if (!found) change.fault("from", fmt("no line joins buses {} and {}; use one that `flow` lists", from, to));
}

// The model would list every open line round an island, of which the user has just opened only these.
void refuse_stranded_power(const Network& network, const std::set<int>& opened, Faults& faults) {
  for (Island& island : find_islands(network)) {
    std::erase_if(island.open_lines, [&](int line) { return !opened.contains(line); });
    const std::string problem = island.open_lines.empty() ? "" : stranded_power(network, island);
    if (problem.empty()) continue;
    faults.add("", problem + " again, or close another line to it");
    faults.throw_if_any();
  }
}

}  // namespace

void change_line_limits(const Section& limits, Line& line) {
  line.p_max_mw = limits.number("p_max_mw", line.p_max_mw);
  line.q_max_mvar = limits.number("q_max_mvar", line.q_max_mvar);
  line.s_max_mva = limits.number("s_max_mva", line.s_max_mva);
  line.i_max_ka = limits.number("i_max_ka", line.i_max_ka);
  // A transformer's rating is a current at each winding. Either key replaces it, or multiplies it once.
  const Value& power = limits["s_max_mva"];
  const Value& current = limits["i_max_ka"];
  const double factor = power.factor != 1 ? power.factor : current.factor;
  for (double* winding_ka : {&line.i_max_from_ka, &line.i_max_to_ka}) {
    if (power.given() || current.given()) *winding_ka = kNoLimit;
    if (*winding_ka != kNoLimit) *winding_ka *= factor;
  }
}

void change_lines(const Section& table, const BusFinder& buses, Network& network) {
  Faults& faults = table.faults();
  check_line_limits(table);
  for (Line& line : network.lines) {
    if (faults.empty()) change_line_limits(table, line);
  }
  std::set<int> opened;
  for (const Value& line : table.tables("line")) change_line(line, buses, network, opened, faults);
  if (!opened.empty()) refuse_stranded_power(network, opened, faults);
}

}  // namespace feedermarket::readers
