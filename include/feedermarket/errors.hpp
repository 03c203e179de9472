#pragma once

#include <optional>
#include <stdexcept>
#include <string>

namespace feedermarket {

/// Base of everything that feedermarket throws. A message names the place, the value and the way out.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, a value or an option is wrong (exit 2).
class InputError : public Error {
 public:
  using Error::Error;
};

/// An output cannot be written, through no fault of the input (exit 2). A handler of InputError catches it too.
class WriteError : public InputError {
 public:
  using InputError::InputError;
};

/// No clearing exists (exit 3).
class InfeasibleError : public Error {
 public:
  using Error::Error;
};

/// No clearing was found, for want of precision or time (exit 4).
class SolveError : public Error {
 public:
  using Error::Error;
};

/// One thing that is wrong with an input.
struct InputFault {
  std::string place;          ///< Where it was read, such as "offers.csv:7". Empty if that is not known.
  std::string key;            ///< The member at fault, such as "bid_min". Empty if it is no one member.
  std::optional<int> period;  ///< An index into the case's periods. Empty unless the fault is in one period's value.
  std::string message;        ///< What is wrong and how to mend it, without the place.
};

}  // namespace feedermarket
