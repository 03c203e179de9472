#include <vector>

#include "bindings/binding.hpp"
#include "bindings/convert.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket::python {
namespace {

std::vector<void (*)(nb::module_&)>& bindings() {
  static std::vector<void (*)(nb::module_&)> all;
  return all;
}

void raise_as(const char* name, const Error& error) {
  const nb::object type = nb::module_::import_("feedermarket.errors").attr(name);
  PyErr_SetObject(type.ptr(), text_to_python(error.what()).ptr());
}

void translate(const std::exception_ptr& thrown, void* /*unused*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const WriteError& error) {
    raise_as("WriteError", error);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const InfeasibleError& error) {
    raise_as("InfeasibleError", error);
  } catch (const SolveError& error) {
    raise_as("SolveError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace

Binding::Binding(void (*add_to)(nb::module_&)) { bindings().push_back(add_to); }

bool Watch::go_on(const std::function<bool()>& ask) {
  const nb::gil_scoped_acquire gil;
  if (raised_) return false;
  try {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    raise_if_exiting();
    return call_back(ask);
  } catch (...) {
    raised_ = std::current_exception();
    return false;
  }
}

std::function<bool(const Progress&)> Watch::callback() {
  return [this](const Progress& progress) {
    return go_on([&] { return on_progress_.is_none() || nb::cast<bool>(on_progress_(to_python(progress))); });
  };
}

void Watch::run(const std::function<void()>& work) {
  try {
    const nb::gil_scoped_release unlocked;
    work();
  } catch (const Error&) {
    if (!raised_) throw;
  }
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace feedermarket::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace feedermarket;
  nanobind::register_exception_translator(python::translate);
  python::register_exit_hook();
  module.attr("version") = python::text_to_python(version());
  for (const auto add_to : python::bindings()) add_to(module);
}
