#pragma once

#include <stdexcept>

namespace feedermarket {

/// Base of everything that feedermarket throws. A message names the place, the value and the way out.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, a value or an option is wrong, or an output cannot be written (exit 2).
class InputError : public Error {
 public:
  using Error::Error;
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

}  // namespace feedermarket
