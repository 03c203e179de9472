#include <algorithm>
#include <map>

#include "read/case/bids.hpp"
#include "read/table/table.hpp"
#include "read/time/stamp.hpp"

namespace feedermarket::readers {
namespace {

constexpr int kNoPeriod = -1;

// What is left of a name once it has been written to a table and read back. A case made in code may have any name.
std::string as_read_back(std::string_view name) {
  // The writer shields these two with an apostrophe that the reader keeps. The spaces keep the name from being taken
  // for the start of a file.
  const bool keeps_shield = name.starts_with('\t') || name.starts_with('\r');
  Sheet sheet("", ',');
  sheet.add_cell(decode_text(fmt("  {}{}", keeps_shield ? "'" : "", name), "a retailer's name"));
  sheet.end_row(1);
  return std::string(sheet.rows() > 0 ? sheet.cell(0, 0) : "");
}

// Finds the period that a row's time means, even after a spreadsheet has spelt its label anew.
class PeriodFinder {
 public:
  explicit PeriodFinder(const std::vector<std::string>& labels) {
    for (int t = 0; t < std::ssize(labels); ++t) {
      by_label_[labels[t]] = t;
      const auto stamp = parse_stamp(labels[t]);
      if (!stamp) continue;
      const Seconds wall = wall_time(*stamp, stamp->day_first);
      by_wall_time_[wall].push_back(t);
      if (stamp->offset) by_instant_[wall - *stamp->offset] = t;
    }
  }

  // `taken` tells autumn's two hours apart where the offsets are lost: the first row is the earlier.
  [[nodiscard]] int find(const std::string& text, const std::vector<bool>& taken) const {
    if (const auto same = by_label_.find(text); same != by_label_.end()) return same->second;
    const auto stamp = parse_stamp(text);
    if (!stamp) return kNoPeriod;
    for (const std::optional<Date>& date : {stamp->day_first, stamp->month_first}) {
      const Seconds wall = wall_time(*stamp, date);
      if (stamp->offset && !by_instant_.empty()) {
        if (const auto same = by_instant_.find(wall - *stamp->offset); same != by_instant_.end()) return same->second;
      } else if (const auto same = by_wall_time_.find(wall); same != by_wall_time_.end()) {
        return taken[same->second.front()] ? same->second.back() : same->second.front();
      }
    }
    return kNoPeriod;
  }

 private:
  static Seconds wall_time(const Stamp& stamp, std::optional<Date> date) {
    return date.value_or(0) * kDay + stamp.time_of_day.value_or(0);
  }

  std::map<std::string, int> by_label_;
  std::map<Seconds, std::vector<int>> by_wall_time_;
  std::map<Seconds, int> by_instant_;
};

class BidsReader {
 public:
  explicit BidsReader(const Case& market_case) : labels_(market_case.periods), periods_(labels_) {
    for (const Retailer& retailer : market_case.retailers) {
      by_name_read_back_[as_read_back(retailer.name)].push_back(names_.size());
      names_.push_back(retailer.name);
      bids_.push_back({.name = retailer.name, .bid = Series(labels_.size())});
      taken_.emplace_back(labels_.size());
    }
  }

  std::vector<GivenBid> read(const Table& table) && {
    for (const int row : table.data_rows()) read_row({table, row, faults_});
    faults_.throw_if_any();
    for (std::size_t i = 0; i < bids_.size(); ++i) {
      const auto gap = std::find(taken_[i].begin(), taken_[i].end(), false) - taken_[i].begin();
      if (gap == std::ssize(labels_)) continue;
      faults_.add(table.sheet().name(),
                  fmt("retailer {} has no bid for period {}; add the row", names_[i], labels_[gap]));
    }
    faults_.throw_if_any();
    return std::move(bids_);
  }

 private:
  void read_row(const Record& row) {
    const std::string name(row.table.sheet().cell(row.row, row.table.require("name")));
    const auto alike = by_name_read_back_.find(name);
    if (alike == by_name_read_back_.end()) {
      return faults_.add(row.place(), fmt("the case has no retailer {}; {}", in_quotes(name),
                                          names_.empty() ? "remove the row" : suggestion(name, names_)));
    }
    const std::string time = row.required_text("time");
    // Retailers whose names read back alike are told apart by the order of their rows, which is the case's.
    const auto is_open = [&](std::size_t k) {
      const int period = periods_.find(time, taken_[k]);
      return period != kNoPeriod && !taken_[k][period];
    };
    const auto open = std::ranges::find_if(alike->second, is_open);
    const std::size_t i = open != alike->second.end() ? *open : alike->second.back();
    const int t = periods_.find(time, taken_[i]);
    if (t == kNoPeriod) {
      return faults_.add(row.place(),
                         fmt("{} is not a period of the case, which runs from {} to {}; give that day's bids",
                             in_quotes(time), labels_.front(), labels_.back()));
    }
    const bool admitted = row.flag("admitted");
    if (taken_[i][t]) {
      faults_.add(row.place(), fmt("retailer {} bids twice for period {}; remove one row", name, labels_[t]));
    } else if (admitted != bids_[i].admitted && std::count(taken_[i].begin(), taken_[i].end(), true) > 0) {
      faults_.add(row.place(),
                  fmt("retailer {} is admitted in some rows only; admission holds for the whole day", name));
    } else {
      bids_[i].admitted = admitted;
    }
    taken_[i][t] = true;
    bids_[i].bid[t] = row.number("bid");
  }

  const std::vector<std::string>& labels_;
  PeriodFinder periods_;
  Words names_;
  std::map<std::string, std::vector<std::size_t>> by_name_read_back_;
  std::vector<GivenBid> bids_;
  std::vector<std::vector<bool>> taken_;  // By retailer and period.
  Faults faults_;
};

}  // namespace

std::vector<GivenBid> read_bids_table(const std::filesystem::path& path, const Case& market_case) {
  if (market_case.periods.empty()) refuse("", "the case has no periods; give at least one");
  Files files{std::filesystem::path()};
  return BidsReader(market_case).read({read_sheet(files, path.string()), {"time", "name", "admitted", "bid"}});
}

}  // namespace feedermarket::readers
