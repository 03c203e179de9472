#include "base/faults.hpp"

#include <utility>

namespace feedermarket {
namespace {

constexpr std::size_t kMostFaultsKept = 50;

}  // namespace

std::string placed(std::string_view place, std::string_view text) {
  return place.empty() ? std::string(text) : std::string(place).append(": ").append(text);
}

void refuse(std::string_view place, std::string_view text) { throw InputError(placed(place, text)); }

void Faults::add(InputFault fault) {
  ++count_;
  if (kept_.size() < kMostFaultsKept) kept_.push_back(std::move(fault));
}

void Faults::add(std::string_view place, std::string_view text) {
  add({.place = std::string(place), .message = std::string(text)});
}

void Faults::add_all(const Faults& others) {
  for (const InputFault& fault : others.kept_) add(fault);
  count_ += others.count_ - others.kept_.size();
}

void Faults::throw_if_any() const {
  if (empty()) return;
  std::string lines;
  for (const InputFault& fault : kept_) lines += (lines.empty() ? "" : "\n") + placed(fault.place, fault.message);
  if (count_ > kept_.size()) lines += fmt("\nand {} more faults", count_ - kept_.size());
  throw InputError(lines);
}

}  // namespace feedermarket
