#include "model/faults.hpp"

#include "feedermarket/errors.hpp"

namespace feedermarket {
namespace {
constexpr std::size_t kMostFaultsShown = 50;
}

std::string placed(std::string_view place, std::string_view text) {
  return place.empty() ? std::string(text) : std::string(place).append(": ").append(text);
}

std::string short_list(const std::vector<std::string>& items, std::size_t most) {
  std::string text;
  for (std::size_t k = 0; k < items.size() && k < most; ++k) text += (k > 0 ? ", " : "") + items[k];
  if (items.size() > most) text += " and " + std::to_string(items.size() - most) + " more";
  return text;
}

void Faults::add(std::string_view place, std::string_view text) {
  if (++count_ > kMostFaultsShown) return;
  if (count_ > 1) lines_ += '\n';
  lines_ += placed(place, text);
}

void Faults::throw_if_any() const {
  if (count_ > kMostFaultsShown) {
    throw InputError(lines_ + "\nand " + std::to_string(count_ - kMostFaultsShown) + " more faults");
  }
  if (count_ > 0) throw InputError(lines_);
}

}  // namespace feedermarket
