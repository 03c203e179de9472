#pragma once

#include <set>
#include <string>
#include <string_view>

#include "read/series/times.hpp"

namespace feedermarket::readers {

/// Which series of a file is wanted.
struct SeriesChoice {
  std::string column;
  std::string node;
  TimeSettings time;
};

/// The one of a file's nodes that `wanted` means, or its only one. Refuses any other case, and lists the nodes.
std::string choose_node(const std::set<std::string>& nodes, std::string_view wanted, std::string_view file);

}  // namespace feedermarket::readers
