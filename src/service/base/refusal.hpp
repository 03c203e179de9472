#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "feedermarket/errors.hpp"

namespace feedermarket::service {

/// The HTTP status of each reason to turn a request down.
enum class Refused {
  malformed = 400,
  unknown_caller = 401,
  not_theirs = 403,
  not_found = 404,
  wrong_method = 405,
  wrong_state = 409,
  too_large = 413,
  bad_value = 422,
  too_many = 429,
  broken = 500,
  not_stored = 503,
};

/// A request that is turned down. Its message goes to the caller, so it must say nothing of a rival.
class Refusal : public std::runtime_error {
 public:
  Refusal(Refused why, const std::string& message, std::vector<InputFault> found = {})
      : std::runtime_error(message), reason(why), faults(std::move(found)) {}

  Refused reason;
  std::vector<InputFault> faults;
};

/// Throws a Refusal for bad values, unless there are none.
inline void refuse_if_any(const std::vector<InputFault>& faults) {
  if (faults.empty()) return;
  const std::string more = faults.size() > 1 ? "; and " + std::to_string(faults.size() - 1) + " more" : "";
  throw Refusal(Refused::bad_value, faults.front().message + more, faults);
}

[[noreturn]] inline void refuse_value(const std::string& key, const std::string& message) {
  throw Refusal(Refused::bad_value, message, {{.key = key, .message = message}});
}

}  // namespace feedermarket::service
