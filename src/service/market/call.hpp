#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "service/market/market.hpp"

namespace feedermarket::service {

inline constexpr std::int64_t kOperatorId = 0;
inline constexpr const char* kOperatorName = "operator";

enum class Role { visitor, participant, market_operator };

struct Caller {
  Role role = Role::visitor;
  std::int64_t id = -1;
  std::string name;
};

/// A request whose caller has the role that its route asks for.
struct Call {
  Market& market;
  Caller caller;
  /// From the path, where it has them. A date and a month are well formed.
  std::string date;
  std::string month;
  std::string asset;
  std::string name;
  std::map<std::string, std::string> query;
  std::string body;

  /// Empty if the query lacks it.
  [[nodiscard]] std::string option(const std::string& key) const { return query.contains(key) ? query.at(key) : ""; }
};

}  // namespace feedermarket::service
