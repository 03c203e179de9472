#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <deque>
#include "base/faults.hpp"
#include "feedermarket/network.hpp"

namespace feedermarket::readers {

/// Turns what a user typed for a bus into its id.
class BusFinder {
 public:
  /// On an unbalanced feeder it also knows each bus without a phase. It refers to the network.
  explicit BusFinder(const Network& network);
  BusFinder(const BusFinder&) = delete;
  BusFinder& operator=(const BusFinder&) = delete;

  /// Forgives letter case and a spreadsheet's "18.0". An unknown id comes back as it is.
  [[nodiscard]] std::string id(std::string_view typed) const;
  /// From whichever of `bus` and `bus_name` is given. If both are, they must agree.
  std::string choose(std::string_view typed_id, std::string_view typed_name, std::string_view place,
                     Faults& faults) const;
  /// The bus with that exact id, or null.
  [[nodiscard]] const Bus* find(const std::string& id) const;
  /// Another bus whose name holds this id as its number, as "Bus 32" does, or null.
  [[nodiscard]] const Bus* namesake(const std::string& id) const;

 private:
  using Index = std::unordered_map<std::string, std::vector<const Bus*>>;
  std::deque<Bus> whole_buses_;
  Index by_id_;
  Index by_name_;
  Index by_number_in_name_;
};

}  // namespace feedermarket::readers
