#pragma once

#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "feedermarket/network.hpp"

namespace feedermarket::readers {

/// A pandas table. Flags are numbers, and None and NaN are nothing.
struct Frame {
  using Cell = std::variant<std::monostate, double, std::string, Position>;

  std::map<std::string, std::size_t, std::less<>> columns;
  std::vector<std::string> index;
  std::vector<std::vector<Cell>> rows;
};

struct PandapowerTables {
  std::map<std::string, Frame, std::less<>> frames;  ///< Without the tables of results.
  double frequency_hz = 50;
  std::map<std::string, Frame::Cell> user_pf_options;
};

PandapowerTables parse_pandapower_tables(std::string_view json, const std::string& name);

}  // namespace feedermarket::readers
