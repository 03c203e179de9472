#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace feedermarket {

/// "place: text", or the text alone where the place is unknown.
std::string placed(std::string_view place, std::string_view text);

/// "a, b, c and 4 more".
std::string short_list(const std::vector<std::string>& items, std::size_t most = 8);

/// Collects what is wrong with an input, so that a user can mend it all at once.
class Faults {
 public:
  void add(std::string_view place, std::string_view text);
  [[nodiscard]] bool empty() const { return count_ == 0; }
  /// Throws one InputError, a line for each fault.
  void throw_if_any() const;

 private:
  std::string lines_;
  std::size_t count_ = 0;
};

}  // namespace feedermarket
