#pragma once

#include <functional>

// Python does not wait for its daemon threads. Once it is finalising, it kills any that asks for the GIL by unwinding
// its stack, which aborts in C++ frames, and the process then destroys the statics that a running search still uses.
// So the module's exit hook first stops every call, each of which raises SystemExit in its own thread.
// Everything here needs the GIL.
namespace feedermarket::python {

/// Marks a call that the exit hook must wait for. Raises SystemExit if it is too late to start one.
class Busy {
 public:
  Busy();
  Busy(const Busy&) = delete;
  Busy& operator=(const Busy&) = delete;
  ~Busy();
};

/// Raises SystemExit if another thread is ending the process.
void raise_if_exiting();

/// Runs the user's callback from a Busy call. The hook does not wait long for one, as it may never return.
bool call_back(const std::function<bool()>& callback);

void register_exit_hook();

}  // namespace feedermarket::python
