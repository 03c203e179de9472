#include "model/tap_changers.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "model/line_schedules.hpp"
#include "model/unbalanced.hpp"

namespace feedermarket {
namespace {

constexpr int kMostSteps = 200;
// A range that is this share of a step short of another position has that position.
constexpr double kStepRounding = 1e-4;
// Taps are rounded to so many parts of 1, so that 0.9 + 0.0125 reads 0.9125.
constexpr double kPartsOfOne = 1e12;

bool has_changer(const Line& line) { return line.tap_step != 0; }

double steps_of(const Line& line) {
  const double range = line.tap_changer_at_to ? 1 / line.tap_min - 1 / line.tap_max : line.tap_max - line.tap_min;
  return std::floor(range / line.tap_step + kStepRounding);
}

Series taps_of(const Line& line) {
  Series taps;
  for (int step = 0; step <= steps_of(line); ++step) {
    const double moved = step * line.tap_step;
    const double tap = line.tap_changer_at_to ? 1 / (1 / line.tap_min - moved) : line.tap_min + moved;
    taps.push_back(std::round(tap * kPartsOfOne) / kPartsOfOne);
  }
  return taps;
}

void check_range(const Line& line, const Checker& checker) {
  const bool has_least = checker.number("tap_min", line.tap_min, kTap);
  const bool has_most = checker.number("tap_max", line.tap_max, kTap);
  const bool has_step = checker.number("tap_step", line.tap_step, {.low = 0, .high = 1});
  if (!has_least || !has_most || !has_step) return;
  checker.ordered("tap_min", {line.tap_min}, "tap_max", {line.tap_max});
  if (steps_of(line) <= kMostSteps) return;
  checker.report("tap_step", fmt("tap_step {:g} makes more than {} steps, which is the limit; give a larger one",
                                 line.tap_step, kMostSteps));
}

}  // namespace

int TapChanger::nearest_position(double tap) const {
  return static_cast<int>(std::ranges::min_element(taps, {}, [tap](double own) { return std::abs(own - tap); }) -
                          taps.begin());
}

std::vector<TapChanger> scheduled_changers(const Case& day, const Feeder& feeder) {
  if (day.taps != Taps::scheduled) return {};
  const std::vector<const LineSchedule*> schedules = schedules_by_line(day);
  std::vector<TapChanger> changers;
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const int k = feeder.nodes[j].lines.front().line;
    const bool is_given = schedules[k] != nullptr && !schedules[k]->tap.empty();
    if (has_changer(day.network.lines[k]) && !is_given && line_with_tap(day.network, k) == k)
      changers.push_back({k, taps_of(day.network.lines[k])});
  }
  return changers;
}

void check_tap_changers(const Case& day, const Feeder& feeder, const std::string& place, Faults& faults) {
  if (day.taps != Taps::scheduled) return;
  const auto range_of = [](const Line& line) {
    return std::tie(line.from, line.tap_min, line.tap_max, line.tap_step, line.tap_changer_at_to);
  };
  bool has_any = false;
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const Line& first = day.network.lines[feeder.nodes[j].lines.front().line];
    for (const BranchLine& part : feeder.nodes[j].lines) {
      const Line& line = day.network.lines[part.line];
      if (!has_changer(line) && !has_changer(first)) continue;
      has_any = true;
      const Checker checker(day.periods, faults, place, describe(line));
      if (has_changer(line)) check_range(line, checker);
      if (range_of(line) == range_of(first)) continue;
      checker.report("tap_step",
                     "it runs parallel to a line with another tap changer, so current would circulate; give both the "
                     "same tap_min, tap_max and tap_step");
    }
  }
  if (has_any) return;
  faults.add({place, "network.taps", std::nullopt,
              "taps are \"scheduled\", but no line has a tap changer; give one tap_min, tap_max and tap_step under "
              "[[network.line]]"});
}

Case with_taps(Case day, const std::vector<TapChanger>& changers, const std::vector<Series>& taps) {
  day.taps = Taps::fixed;
  std::vector<LineSchedule>& schedules = day.line_schedules;
  for (std::size_t k = 0; k < changers.size(); ++k) {
    const Line& line = day.network.lines[changers[k].line];
    auto schedule =
        std::ranges::find(schedules, buses_of(line), [](const LineSchedule& known) { return buses_of(known); });
    if (schedule == schedules.end()) schedule = schedules.insert(schedule, LineSchedule());
    schedule->from = line.from;
    schedule->to = line.to;
    schedule->tap = taps[k];
  }
  return day;
}

bool are_few_day_steps(const Feeder& feeder, int periods, std::size_t changers) {
  constexpr double kMostNodePeriods = 1e6;
  const double steps = 2.0 * static_cast<double>(changers) * periods;
  return steps * periods * feeder.size() <= kMostNodePeriods;
}

}  // namespace feedermarket
