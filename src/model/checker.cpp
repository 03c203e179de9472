#include "model/checker.hpp"

#include <cmath>

#include "model/series.hpp"

namespace feedermarket {

void Checker::report(std::string_view key, const std::string& text, std::optional<int> t) const {
  std::string context = subject_;
  if (t) context += (context.empty() ? "" : ", ") + periods_[*t];
  faults_.add({place_, std::string(key), t, context.empty() ? text : fmt("{} ({})", text, context)});
}

bool Checker::number(std::string_view key, double value, Allowed allowed, std::optional<int> t) const {
  if (value >= allowed.low && value <= allowed.high) return true;
  const std::string remedy = !std::isfinite(value) ? "give a finite number"
                             : value < allowed.low ? fmt("give at least {:g}", allowed.low)
                                                   : fmt("give at most {:g}", allowed.high);
  report(key, fmt("{} is {:g}; {}", key, value, remedy), t);
  return false;
}

bool Checker::series(std::string_view key, const Series& values, Allowed allowed) const {
  if (values.size() == 1) return number(key, values[0], allowed);
  if (values.size() != periods_.size()) {
    report(key, fmt("{} has {} values, but the day has {} periods; give one value, or one for each period", key,
                    values.size(), periods_.size()));
    return false;
  }
  for (int t = 0; t < std::ssize(values); ++t) {
    if (!number(key, values[t], allowed, t)) return false;
  }
  return true;
}

bool Checker::ordered(std::string_view low_key, const Series& low, std::string_view high_key, const Series& high,
                      std::string_view at_fault) const {
  const bool varies = low.size() > 1 || high.size() > 1;
  for (int t = 0; t < std::ssize(periods_); ++t) {
    if (at(low, t) <= at(high, t)) continue;
    report(
        at_fault.empty() ? low_key : at_fault,
        fmt("{} {:g} is above {} {:g}; lower the one or raise the other", low_key, at(low, t), high_key, at(high, t)),
        varies ? std::optional(t) : std::nullopt);
    return false;
  }
  return true;
}

}  // namespace feedermarket
