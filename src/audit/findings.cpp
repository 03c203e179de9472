#include "audit/findings.hpp"

#include <algorithm>

#include "base/faults.hpp"
#include "base/text.hpp"

namespace feedermarket::audit {

std::string number(double value) { return rounded(value, 10); }

void Findings::add(Rule rule, double excess, const std::function<std::string()>& message) {
  const auto same = std::ranges::find_if(
      entries_, [&](const Entry& entry) { return entry.rule.check == rule.check && entry.rule.topic == rule.topic; });
  if (same == entries_.end()) {
    entries_.push_back({rule, excess, 1, message()});
    return;
  }
  ++same->count;
  if (excess > same->excess) *same = {rule, excess, same->count, message()};
}

std::string Findings::mismatch(const std::string& place, std::string_view topic, double published,
                               std::string_view basis, double expected) {
  return placed(place, std::string(topic) + " is " + number(published) + ", but " + std::string(basis) + " gives " +
                           number(expected));
}

std::vector<Fault> Findings::faults() const {
  std::vector<Fault> all;
  all.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    const std::string others = entry.count > 1 ? " (and " + std::to_string(entry.count - 1) + " more like it)" : "";
    all.push_back({entry.rule.check, entry.message + others});
  }
  std::ranges::stable_sort(all, {}, &Fault::check);
  return all;
}

}  // namespace feedermarket::audit
