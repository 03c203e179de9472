#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "feedermarket/study.hpp"
#include "read/text.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {

// One lossless bus with 1 MW of load. A sells its 0.5 MW at the wholesale price, which is 10, 20, 30 and 40 on the four
// days. So it would earn 120, 240, 360 and 480, and needs 200.
class StudyTest : public testing::Test {
 protected:
  StudyTest() {
    inputs_.write("net/buses.csv", "bus,kv,substation,p_mw\n1,10,yes,0\n2,10,no,1\n");
    inputs_.write("net/lines.csv", "from,to,r_ohm,x_ohm\n1,2,0,0\n");
    inputs_.write("case.toml",
                  "[network]\nfile = 'net'\n[series]\nfile = 'days.csv'\n[substation]\nprice = 'price'\n"
                  "[[retailer]]\nname = 'A'\nbus = 2\ncapacity_mw = 0.5\nbid_min = 5\nmin_revenue = 200\n");
    for (const char* date : {"2024-12-30", "2024-12-31", "2025-01-01", "2025-01-02"}) {
      const auto price = 10 * (std::ranges::count(table_, '\n') / 24 + 1);
      for (int hour = 0; hour < 24; ++hour) table_ += fmt("{} {:02}:00,{}\n", date, hour, price);
    }
    inputs_.write("days.csv", table_);
  }

  [[nodiscard]] std::filesystem::path case_file() const { return inputs_.path() / "case.toml"; }
  StudyOutcome run(const StudyOptions& options = {}) { return study(case_file(), out_.path(), options); }
  std::string fault(const StudyOptions& options = {}) {
    return refusal([&] { return run(options); });
  }
  std::map<std::string, std::string> tables() {
    auto files = out_.contents();
    files.erase("study.journal");
    return files;
  }
  std::int64_t resumed_by_a_run() {
    std::int64_t resumed = -1;
    run({.on_progress = [&](const StudyProgress& state) { return (resumed = state.resumed) >= 0; }});
    return resumed;
  }

  std::string table_ = "time,price\n";
  Scratch inputs_;
  Scratch out_;
};

}  // namespace feedermarket::test
