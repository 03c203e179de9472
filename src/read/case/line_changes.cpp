#include "read/case/line_changes.hpp"

#include <algorithm>
#include <set>

#include "circuit/description.hpp"
#include "circuit/topology.hpp"
#include "model/topology.hpp"
#include "read/case/keys.hpp"

namespace feedermarket::readers {
namespace {

const Words kLineKeys = Words{"from", "to", "from_name", "to_name"} + line_limit_keys() +
                        Words{"in_service", "tap", "tap_min", "tap_max", "tap_step"};

bool is_given_or_scaled(const Value& value) { return value.given() || value.factor != 1; }

void check_line_limits(const Section& section) {
  for (const std::string_view key : line_limit_keys()) {
    if (section[key].given() && !is_series(section[key]) && section.number(key) <= 0)
      section.wrong(key, "a positive limit, or inf for none");
  }
}

void change_limits(const Section& limits, Line& line) {
  for (const ScheduledMember& member : kScheduledMembers) {
    if (member.value != &Line::tap && !is_series(limits[member.key]))
      line.*member.value = limits.number(member.key, line.*member.value);
  }
  // A transformer's rating is a current at each winding. Either key replaces it, or multiplies it once.
  const Value& power = limits["s_max_mva"];
  const Value& current = limits["i_max_ka"];
  const double factor = power.factor != 1 ? power.factor : current.factor;
  for (double* winding_ka : {&line.i_max_from_ka, &line.i_max_to_ka}) {
    if (power.given() || current.given()) *winding_ka = kNoLimit;
    if (*winding_ka != kNoLimit) *winding_ka *= factor;
  }
}

void change_tap(const Section& change, const std::string& from, Line& line) {
  const Words keys{"tap", "tap_min", "tap_max", "tap_step"};
  const auto first = std::ranges::find_if(keys, [&](std::string_view key) { return is_given_or_scaled(change[key]); });
  if (first == keys.end()) return;
  if (line.from != from) {
    change.fault(
        *first,
        fmt("a tap stands at a line's from end, and the network has this one from {} to {}; name it that way round",
            line.from, line.to));
    return;
  }
  if (is_given_or_scaled(change["tap"]) && !is_series(change["tap"]))
    set_member(line, &Line::tap, change.ranged("tap", line.tap, kTap.low, kTap.high));
  line.tap_min = change.number("tap_min", line.tap_min);
  line.tap_max = change.number("tap_max", line.tap_max);
  line.tap_step = change.number("tap_step", line.tap_step);
  if (change["tap_step"].given() && line.tap_step == 0) return;  // That takes a changer away.
  const bool is_begun = line.tap_min != 0 || line.tap_max != 0 || line.tap_step != 0;
  for (const auto& [key, value] :
       {std::pair("tap_min", line.tap_min), std::pair("tap_max", line.tap_max), std::pair("tap_step", line.tap_step)}) {
    if (is_begun && value == 0) change.missing(key);
  }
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

class LineChanger {
 public:
  LineChanger(const BusFinder& buses, const ReadSeries& read_series, Network& network, ScheduleDrafts& schedules,
              Faults& faults)
      : buses_(buses), read_series_(read_series), network_(network), schedules_(schedules), faults_(faults) {}

  void apply(const Section& table) {
    check_line_limits(table);
    const Recipes recipes = recipes_in(table);
    for (Line& line : network_.lines) {
      if (faults_.empty()) change_limits(table, line);
    }
    const std::vector<Value>& changes = table.tables("line");
    const bool has_series = std::ranges::any_of(recipes, [](const auto& recipe) { return recipe.has_value(); });
    if (changes.empty() && !has_series && schedules_.empty()) return;
    lines_ = lines_by_buses(network_);
    for (const auto& [buses, lines] : lines_) change_schedule(table, recipes, network_.lines[lines.front()]);
    for (const Value& change : changes) change_line(change);
    if (!opened_.empty()) refuse_stranded_power(network_, opened_, faults_);
  }

 private:
  using Recipes = decltype(ScheduleDraft::recipes);

  [[nodiscard]] Recipes recipes_in(const Section& section) const {
    Recipes recipes;
    for (std::size_t n = 0; n < recipes.size(); ++n) {
      if (is_series(section[kScheduledMembers[n].key])) recipes[n] = read_series_(section, kScheduledMembers[n].key);
    }
    return recipes;
  }

  // A series or a number replaces an earlier series, and a factor alone multiplies it.
  void change_schedule(const Section& section, const Recipes& recipes, const Line& line) {
    ScheduleDraft& schedule = schedules_.try_emplace(buses_of(line), ScheduleDraft{line.from, line.to}).first->second;
    for (std::size_t n = 0; n < recipes.size(); ++n) {
      const Value& value = section[kScheduledMembers[n].key];
      if (value.given()) {
        schedule.recipes[n] = recipes[n];
      } else if (schedule.recipes[n]) {
        schedule.recipes[n]->factor *= value.factor;
      }
    }
    if (std::ranges::none_of(schedule.recipes, [](const auto& recipe) { return recipe.has_value(); }))
      schedules_.erase(buses_of(line));
  }

  void change_service(const Section& change, int k) {
    if (!is_given_or_scaled(change["in_service"])) return;
    if (network_.circuit)
      return change.fault(
          "in_service",
          "a case cannot switch an OpenDSS feeder; use Open or Close in a .dss file that redirects to it");
    Line& line = network_.lines[k];
    const bool was_closed = is_closed(line);
    line.in_service = change.flag("in_service", line.in_service);
    line.open_at_from = false;
    line.open_at_to = false;
    if (was_closed && !line.in_service) opened_.insert(k);
  }

  void change_line(const Value& value) {
    const Section change(value, "[[network.line]]", kLineKeys, faults_);
    const auto end = [&](const std::string& key) {
      return change[key + "_name"].given()
                 ? buses_.choose(change.text(key, ""), change.text(key + "_name"), value.place, faults_)
                 : buses_.id(change.text(key));
    };
    const std::string from = end("from");
    const std::string to = end("to");
    check_line_limits(change);
    if (from.empty() || to.empty()) return;
    const std::vector<BusPair> pairs = pairs_between(from, to);
    if (pairs.empty())
      return change.fault("from", fmt("no line joins buses {} and {}; use one that `flow` lists", from, to));
    const Recipes recipes = recipes_in(change);
    for (const BusPair& pair : pairs) {
      const std::vector<int>& lines = lines_.at(pair);
      for (const int k : lines) {
        Line& line = network_.lines[k];
        if (faults_.empty()) change_limits(change, line);
        // An OpenDSS tap is its winding's, whichever way round the line is named.
        if (faults_.empty()) change_tap(change, network_.circuit ? line.from : from, line);
        if (faults_.empty() || !network_.circuit) change_service(change, k);
      }
      change_schedule(change, recipes, network_.lines[lines.front()]);
    }
  }

  /// On an unbalanced feeder, a bus without a phase stands for each of its terminals.
  [[nodiscard]] std::vector<BusPair> pairs_between(const std::string& from, const std::string& to) const {
    if (lines_.contains(std::minmax(from, to))) return {std::minmax(from, to)};
    const auto names = [](const std::string& typed, const std::string& id) {
      return typed == id || typed == bus_of_terminal(id);
    };
    std::vector<BusPair> pairs;
    for (const auto& [pair, lines] : lines_) {
      const auto& [a, b] = pair;
      if (network_.circuit && ((names(from, a) && names(to, b)) || (names(from, b) && names(to, a))))
        pairs.push_back(pair);
    }
    return pairs;
  }

  const BusFinder& buses_;
  const ReadSeries& read_series_;
  Network& network_;
  ScheduleDrafts& schedules_;
  Faults& faults_;
  std::map<BusPair, std::vector<int>> lines_;
  std::set<int> opened_;  // The lines that were taken out of service.
};

}  // namespace

void apply_normal_ratings(const Section& table, Network& network) {
  if (!network.circuit) return table.fault("normamps", "only an OpenDSS file has normamps; take the key out");
  auto line = network.lines.begin();
  for (const CircuitTerminal& terminal : network.circuit->topology->terminals) {
    if (terminal.parent >= 0) line++->i_max_ka = network.circuit->elements[terminal.element].normal_amperes / kKilo;
  }
}

void change_lines(const Section& table, const BusFinder& buses, const ReadSeries& read_series, Network& network,
                  ScheduleDrafts& schedules) {
  LineChanger(buses, read_series, network, schedules, table.faults()).apply(table);
}

}  // namespace feedermarket::readers
