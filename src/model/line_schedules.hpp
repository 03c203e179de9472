#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "feedermarket/case.hpp"
#include "model/checker.hpp"
#include "model/feeder.hpp"

namespace feedermarket {

inline constexpr Allowed kTap{.low = 0.1, .high = 10};

/// A member of a line that may change through the day.
struct ScheduledMember {
  const char* key;
  double Line::* value;
  Series LineSchedule::* series;
};
inline constexpr auto kScheduledMembers =
    std::to_array<ScheduledMember>({{"p_max_mw", &Line::p_max_mw, &LineSchedule::p_max_mw},
                                    {"q_max_mvar", &Line::q_max_mvar, &LineSchedule::q_max_mvar},
                                    {"s_max_mva", &Line::s_max_mva, &LineSchedule::s_max_mva},
                                    {"i_max_ka", &Line::i_max_ka, &LineSchedule::i_max_ka},
                                    {"tap", &Line::tap, &LineSchedule::tap}});

/// Sets a member with all that follows from it. A rating replaces those of a transformer's windings, and a tap on the
/// `to` winding moves the impedance.
void set_member(Line& line, double Line::* member, double value);

/// The two buses of a line, a schedule or a line's result, in an order that its direction does not change.
using BusPair = std::pair<std::string, std::string>;
BusPair buses_of(const auto& line) { return std::minmax(line.from, line.to); }
std::map<BusPair, std::vector<int>> lines_by_buses(const Network& network);

/// By line of the network: its schedule, or null.
std::vector<const LineSchedule*> schedules_by_line(const Case& day);

/// Adds what is wrong with the case's schedules.
void check_line_schedules(const Case& day, const std::string& place, Faults& faults);

/// The states that a checked case's network is in through the day. Periods with the same values share one.
struct NetworkStates {
  struct State {
    Network network;
    Feeder feeder;  ///< Its nodes stand in the same order in every state.
  };
  std::vector<State> states;  ///< Empty if nothing is given by period, and on an unbalanced feeder.
  std::vector<int> of_period;
};
NetworkStates network_states(const Case& day);

}  // namespace feedermarket
