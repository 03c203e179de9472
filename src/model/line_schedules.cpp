#include "model/line_schedules.hpp"

#include <algorithm>
#include <set>

#include "model/series.hpp"

namespace feedermarket {
namespace {

// Each state is a whole copy of the network, and takes a few kB for a bus by the time that it is cleared.
constexpr std::size_t kMostBusStates = 1'000'000;
constexpr Allowed kLimit{.low = 1e-9, .high = kNoLimit};

std::vector<double> values_in(const Case& day, int t) {
  std::vector<double> values;
  if (!day.substation.v_pu.empty()) values.push_back(at(day.substation.v_pu, t));
  for (const LineSchedule& schedule : day.line_schedules) {
    for (const ScheduledMember& member : kScheduledMembers) {
      if (!(schedule.*member.series).empty()) values.push_back(at(schedule.*member.series, t));
    }
  }
  return values;
}

Network network_in(const Case& day, const std::vector<const LineSchedule*>& schedules, int t) {
  Network network = day.network;
  for (Bus& bus : network.buses) {
    if (bus.root_v_pu && !day.substation.v_pu.empty()) bus.root_v_pu = at(day.substation.v_pu, t);
  }
  for (std::size_t k = 0; k < schedules.size(); ++k) {
    if (schedules[k] == nullptr) continue;
    for (const ScheduledMember& member : kScheduledMembers) {
      const Series& series = schedules[k]->*member.series;
      if (!series.empty()) set_member(network.lines[k], member.value, at(series, t));
    }
  }
  return network;
}

}  // namespace

void set_member(Line& line, double Line::* member, double value) {
  if (member == &Line::s_max_mva || member == &Line::i_max_ka) {
    line.i_max_from_ka = kNoLimit;
    line.i_max_to_ka = kNoLimit;
  }
  if (member == &Line::tap && line.tap_changer_at_to) {
    const double squared_turns = (line.tap / value) * (line.tap / value);
    line.r_pu *= squared_turns;
    line.x_pu *= squared_turns;
    line.g_pu /= squared_turns;
    line.b_pu /= squared_turns;
  }
  line.*member = value;
}

std::map<BusPair, std::vector<int>> lines_by_buses(const Network& network) {
  std::map<BusPair, std::vector<int>> lines;
  for (int k = 0; k < std::ssize(network.lines); ++k) lines[buses_of(network.lines[k])].push_back(k);
  return lines;
}

std::vector<const LineSchedule*> schedules_by_line(const Case& day) {
  std::vector<const LineSchedule*> schedules(day.network.lines.size());
  if (day.line_schedules.empty()) return schedules;
  const auto lines = lines_by_buses(day.network);
  for (const LineSchedule& schedule : day.line_schedules) {
    for (const int k : lines.at(buses_of(schedule))) schedules[k] = &schedule;
  }
  return schedules;
}

void check_line_schedules(const Case& day, const std::string& place, Faults& faults) {
  if (day.line_schedules.empty()) return;
  const auto lines = lines_by_buses(day.network);
  std::set<BusPair> seen;
  for (const LineSchedule& schedule : day.line_schedules) {
    const Checker checker(day.periods, faults, place, fmt("line {}-{}", schedule.from, schedule.to));
    const auto found = lines.find(buses_of(schedule));
    if (found == lines.end()) {
      checker.report("from", "no line joins these buses; use one that `flow` lists");
      continue;
    }
    const bool is_first = seen.insert(found->first).second;
    if (!is_first) checker.report("from", "it has two schedules; put all its series in one");
    for (const ScheduledMember& member : kScheduledMembers) {
      const Series& series = schedule.*member.series;
      if (!series.empty()) checker.series(member.key, series, member.value == &Line::tap ? kTap : kLimit);
    }
    const auto is_turned = [&](int k) { return day.network.lines[k].from != schedule.from; };
    if (!schedule.tap.empty() && std::ranges::any_of(found->second, is_turned)) {
      checker.report(
          "tap",
          fmt("a tap stands at a line's from end, and the network has this one from {} to {}; name it that way round",
              schedule.to, schedule.from));
    }
  }
}

NetworkStates network_states(const Case& day) {
  NetworkStates found{.of_period = std::vector<int>(day.periods.size())};
  if (day.network.circuit || (day.line_schedules.empty() && day.substation.v_pu.empty())) return found;
  std::map<std::vector<double>, int> known;
  std::vector<int> first_periods;
  for (int t = 0; t < std::ssize(day.periods); ++t) {
    const auto [entry, is_new] = known.emplace(values_in(day, t), static_cast<int>(known.size()));
    found.of_period[t] = entry->second;
    if (is_new) first_periods.push_back(t);
  }
  if (known.size() * day.network.buses.size() > kMostBusStates) {
    refuse("", fmt("{} buses times {} different states of the network is more than {}, which is the limit; let limits, "
                   "taps and v_pu change less often",
                   day.network.buses.size(), known.size(), kMostBusStates));
  }
  const std::vector<const LineSchedule*> schedules = schedules_by_line(day);
  for (const int t : first_periods) {
    NetworkStates::State& state = found.states.emplace_back(NetworkStates::State{network_in(day, schedules, t)});
    state.feeder = build_feeder(state.network);
  }
  return found;
}

}  // namespace feedermarket
