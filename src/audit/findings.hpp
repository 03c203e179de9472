#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/verify.hpp"

namespace feedermarket::audit {

/// A sort of fault.
struct Rule {
  Check check;
  std::string_view topic;
};

/// Keeps the worst breach of each rule and counts the others. A NaN breaks every rule. Messages come as functions,
/// because nearly all of the millions of comparisons in an audit need none.
class Findings {
 public:
  template <typename Message>
  void at_most(Rule rule, double excess, double tolerance, const Message& message) {
    if (!(excess <= tolerance)) add(rule, excess, message);
  }
  template <typename Message>
  void require(Rule rule, bool holds, const Message& message) {
    if (!holds) add(rule, 0, message);
  }
  /// Reports "PLACE: TOPIC is PUBLISHED, but BASIS gives EXPECTED".
  template <typename Place>
  void equal(Rule rule, double published, double expected, double tolerance, std::string_view basis,
             const Place& place) {
    at_most(rule, std::abs(published - expected), tolerance,
            [&] { return mismatch(place(), rule.topic, published, basis, expected); });
  }

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  /// In the order of the checks.
  [[nodiscard]] std::vector<Fault> faults() const;

 private:
  struct Entry {
    Rule rule;
    double excess;
    std::size_t count;
    std::string message;
  };
  void add(Rule rule, double excess, const std::function<std::string()>& message);
  static std::string mismatch(const std::string& place, std::string_view topic, double published,
                              std::string_view basis, double expected);

  std::vector<Entry> entries_;
};

/// With enough digits to show any difference that the audit minds.
std::string number(double value);

}  // namespace feedermarket::audit
