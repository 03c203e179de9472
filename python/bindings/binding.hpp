#pragma once

#include <nanobind/nanobind.h>

#include <exception>
#include <functional>

#include "bindings/shutdown.hpp"
#include "feedermarket/options.hpp"

// `feedermarket._core` takes and returns plain data (see convert.hpp); the classes that users see are Python's.
// A file adds its functions with `const Binding kName([](nb::module_& module) { module.def(...); });`.
namespace feedermarket::python {

namespace nb = nanobind;

struct Binding {
  explicit Binding(void (*add_to)(nb::module_&));
};

/// Lets long work run without the GIL and still hear from Python. While one lives, the process waits to exit.
class Watch {
 public:
  /// `on_progress` is None, or a function of a dict that returns False to stop.
  explicit Watch(nb::handle on_progress) : on_progress_(on_progress) {}

  /// For ClearOptions::on_progress.
  std::function<bool(const Progress&)> callback();
  /// For any other callback. Takes the GIL and runs `ask`. False if that is false or raises, or after Ctrl-C.
  bool go_on(const std::function<bool()>& ask);

  /// Runs `work` without the GIL. Then raises what Python raised meanwhile, in place of any result or error.
  void run(const std::function<void()>& work);

 private:
  Busy busy_;
  nb::handle on_progress_;
  std::exception_ptr raised_;
};

}  // namespace feedermarket::python
