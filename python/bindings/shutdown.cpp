#include "bindings/shutdown.hpp"

#include <cxxabi.h>
#include <nanobind/nanobind.h>
#include <pthread.h>
#include <unistd.h>

#include <chrono>
#include <optional>
#include <system_error>
#include <thread>

namespace feedermarket::python {
namespace {

namespace nb = nanobind;

constexpr std::chrono::seconds kPatienceWithCallbacks(1);
constexpr std::chrono::milliseconds kPollInterval(2);

// The GIL guards all of these.
int calls = 0;
int calls_in_callbacks = 0;
std::optional<std::thread::id> exiting_thread;
bool hook_has_returned = false;

bool another_thread_is_exiting() { return exiting_thread && *exiting_thread != std::this_thread::get_id(); }

[[noreturn]] void sleep_until_the_process_ends() {
  while (true) ::pause();
}

void wait_for_calls() {
  exiting_thread = std::this_thread::get_id();
  const auto patient_until = std::chrono::steady_clock::now() + kPatienceWithCallbacks;
  while (calls > (std::chrono::steady_clock::now() > patient_until ? calls_in_callbacks : 0)) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    const nb::gil_scoped_release unlocked;
    std::this_thread::sleep_for(kPollInterval);
  }
  hook_has_returned = true;
}

// The engine must not wake again in a thread that the hook gave up on.
void leave_callback() {
  if (hook_has_returned && another_thread_is_exiting()) {
    PyEval_SaveThread();
    sleep_until_the_process_ends();
  }
  --calls_in_callbacks;
}

}  // namespace

void raise_if_exiting() {
  if (!another_thread_is_exiting()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw nb::python_error();
}

Busy::Busy() {
  raise_if_exiting();
  ++calls;
}

Busy::~Busy() { --calls; }

bool call_back(const std::function<bool()>& callback) {
  ++calls_in_callbacks;
  try {
    const bool answer = callback();
    leave_callback();
    return answer;
  } catch (const abi::__forced_unwind&) {
    sleep_until_the_process_ends();
  } catch (...) {
    leave_callback();
    throw;
  }
}

void register_exit_hook() {
  nb::module_::import_("atexit").attr("register")(nb::cpp_function(wait_for_calls));
  // A forked child has none of its parent's other threads to wait for.
  const int error = ::pthread_atfork(nullptr, nullptr, [] { calls = calls_in_callbacks = 0; });
  if (error != 0) throw std::system_error(error, std::generic_category(), "pthread_atfork");
}

}  // namespace feedermarket::python
