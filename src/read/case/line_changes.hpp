#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>

#include "model/line_schedules.hpp"
#include "read/case/series_reader.hpp"
#include "read/network/bus_finder.hpp"

namespace feedermarket::readers {

/// A LineSchedule before its series have values. They stand in the order of kScheduledMembers.
struct ScheduleDraft {
  std::string from;
  std::string to;
  std::array<std::optional<SeriesRecipe>, kScheduledMembers.size()> recipes;
};
using ScheduleDrafts = std::map<BusPair, ScheduleDraft>;

using ReadSeries = std::function<SeriesRecipe(const Section&, std::string_view key)>;

/// Applies the limits of a case's [network] table to every line, and then each of its [[network.line]] tables. Numbers
/// go into the network, and series into `schedules`.
void change_lines(const Section& table, const BusFinder& buses, const ReadSeries& read_series, Network& network,
                  ScheduleDrafts& schedules);

/// Gives each phase of an OpenDSS line its `normamps` as a limit.
void apply_normal_ratings(const Section& table, Network& network);

}  // namespace feedermarket::readers
