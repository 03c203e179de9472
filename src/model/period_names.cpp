#include "model/period_names.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string_view>

#include "base/text.hpp"

namespace feedermarket {
namespace {

constexpr long kMinutesInDay = 24L * 60;

struct Stamp {
  std::string date;
  std::string clock;
  std::string offset;
};

// Removes and returns the start of `text` if it has that shape, in which a 0 stands for any digit.
std::string take(std::string_view& text, std::string_view shape) {
  const auto fits = [](char letter, char wanted) {
    return wanted == '0' ? letter >= '0' && letter <= '9' : letter == wanted;
  };
  const std::string_view start = text.substr(0, shape.size());
  if (!std::ranges::equal(start, shape, fits)) return "";
  text.remove_prefix(start.size());
  return std::string(start);
}

// "2025-06-18T13:00+02:00", with or without the date and the offset.
std::optional<Stamp> stamp_of(std::string_view label) {
  Stamp stamp{.date = take(label, "0000-00-00")};
  if (!stamp.date.empty() && take(label, "T").empty() && take(label, " ").empty()) return std::nullopt;
  stamp.clock = take(label, "00:00");
  for (const std::string_view shape : {"+00:00", "-00:00", "Z"}) stamp.offset += take(label, shape);
  return !stamp.clock.empty() && label.empty() ? std::optional(stamp) : std::nullopt;
}

// Empty unless every label is a time of one day.
std::vector<Stamp> stamps_of_one_day(const std::vector<std::string>& labels) {
  std::vector<Stamp> stamps;
  for (const std::string& label : labels) {
    const std::optional<Stamp> stamp = stamp_of(label);
    if (!stamp || (!stamps.empty() && stamp->date != stamps.front().date)) return {};
    stamps.push_back(*stamp);
  }
  return stamps;
}

std::string zone_name(const std::string& offset) {
  if (offset.empty()) return "";
  return offset == "Z" || offset == "+00:00" ? "UTC" : "UTC" + offset;
}

std::string clock_after(const std::string& clock, double minutes) {
  long end = 60 * std::stol(clock) + std::stol(clock.substr(3)) + std::lround(minutes);
  if (end > kMinutesInDay) end %= kMinutesInDay;
  return fmt("{:02}:{:02}", end / 60, end % 60);
}

// The first and last index of each unbroken run.
std::vector<std::pair<int, int>> spans_of(const std::set<int>& indices) {
  std::vector<std::pair<int, int>> spans;
  for (const int index : indices) {
    if (spans.empty() || spans.back().second + 1 < index) spans.emplace_back(index, index);
    spans.back().second = index;
  }
  return spans;
}

}  // namespace

std::vector<std::string> runs_of_labels(const std::set<int>& indices, const std::vector<std::string>& labels) {
  std::vector<std::string> texts;
  for (const auto& [first, last] : spans_of(indices))
    texts.push_back(labels.at(first) + (last > first ? " to " + labels.at(last) : ""));
  return texts;
}

PeriodNames::PeriodNames(const std::vector<std::string>& periods, double step_minutes) : labels_(periods) {
  const std::vector<Stamp> stamps = stamps_of_one_day(periods);
  if (stamps.empty()) return;
  std::map<std::string, int> showings;
  for (const Stamp& stamp : stamps) ++showings[stamp.clock];
  for (std::size_t t = 0; t < stamps.size(); ++t)
    labels_[t] = stamps[t].clock + (showings[stamps[t].clock] > 1 ? stamps[t].offset : "");
  date_ = stamps.front().date;
  zone_ = zone_name(stamps.front().offset);
  if (stamps.back().offset != stamps.front().offset) zone_ += ", then " + zone_name(stamps.back().offset);
  end_of_last_ = clock_after(stamps.back().clock, step_minutes);
  whole_day_ = stamps.front().clock == "00:00" && end_of_last_ == "24:00";
}

std::vector<std::string> PeriodNames::runs(const std::set<int>& periods) const {
  if (!by_the_clock()) return runs_of_labels(periods, labels_);
  std::vector<std::string> texts;
  for (const auto& [first, last] : spans_of(periods))
    texts.push_back(labels_.at(first) + " to " + (last + 1 < std::ssize(labels_) ? labels_[last + 1] : end_of_last_));
  return texts;
}

std::string PeriodNames::when(const std::set<int>& periods) const {
  if (whole_day_ && periods.size() == labels_.size()) return "all day";
  if (by_the_clock()) return "from " + listed(runs(periods));
  return (periods.size() == 1 ? "in period " : "in periods ") + listed(runs(periods));
}

}  // namespace feedermarket
