#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket {

/// "place: text", or the text alone where the place is unknown.
std::string placed(std::string_view place, std::string_view text);

/// Throws InputError.
[[noreturn]] void refuse(std::string_view place, std::string_view text);

/// Collects what is wrong with an input, so that a user can mend it all at once.
class Faults {
 public:
  void add(InputFault fault);
  void add(std::string_view place, std::string_view text);
  void add_all(const Faults& others);

  [[nodiscard]] bool empty() const { return count_ == 0; }
  /// The first few dozen. The rest are only counted.
  [[nodiscard]] const std::vector<InputFault>& list() const { return kept_; }
  /// Throws one InputError, a line for each fault.
  void throw_if_any() const;

 private:
  std::vector<InputFault> kept_;
  std::size_t count_ = 0;
};

}  // namespace feedermarket
