#include "bindings/convert.hpp"

#include <nanobind/ndarray.h>

#include <algorithm>
#include <unordered_map>

#include "feedermarket/errors.hpp"

namespace feedermarket::python {
namespace {

// The usual array, by a way that is several times shorter than nanobind's.
bool read_doubles(nb::handle object, Series& value) {
  Py_buffer view{};
  if (PyObject_GetBuffer(object.ptr(), &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    return false;
  }
  const std::unique_ptr<Py_buffer, void (*)(Py_buffer*)> release(&view, PyBuffer_Release);
  if (view.ndim != 1 || std::string_view(view.format) != "d") return false;
  value.resize(view.shape[0]);
  std::copy_n(static_cast<const char*>(view.buf), view.len, reinterpret_cast<char*>(value.data()));
  return true;
}

}  // namespace

nb::handle key_of(const char* name) {
  static std::unordered_map<const char*, nb::handle> keys;  // The GIL guards it.
  nb::handle& key = keys[name];
  if (!key) key = PyUnicode_InternFromString(name);
  if (!key) throw nb::python_error();
  return key;
}

nb::object text_to_python(std::string_view text) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size follows
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

nb::object series_to_python(const Series& values) {
  static nb::handle make_array;  // Not by its initialiser, whose lock could wait for a thread that waits for the GIL.
  if (!make_array) make_array = nb::getattr(nb::module_::import_("numpy"), "empty").release();
  nb::object array = make_array(values.size());
  Py_buffer view{};
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_WRITABLE) != 0) throw nb::python_error();
  std::ranges::copy(values, static_cast<double*>(view.buf));
  PyBuffer_Release(&view);
  return array;
}

void refuse(nb::handle object, const char* key, const std::string& wanted) {
  throw InputError(std::string(key) + ": " + std::string(nb::repr(object).c_str()).substr(0, 80) + " is not " + wanted);
}

void read_plain(nb::handle object, const char* key, std::string& value) {
  Py_ssize_t size = 0;
  if (!nb::isinstance<nb::str>(object)) refuse(object, key, "text");
  const char* bytes = PyUnicode_AsUTF8AndSize(object.ptr(), &size);
  if (bytes == nullptr) throw nb::python_error();
  value.assign(bytes, size);
}

void read_plain(nb::handle object, const char* key, bool& value) {
  if (!nb::try_cast(object, value)) refuse(object, key, "True or False");
}

void read_plain(nb::handle object, const char* key, double& value) {
  if (!nb::try_cast(object, value)) refuse(object, key, "a number");
}

void read_plain(nb::handle object, const char* key, Series& value) {
  if (PyFloat_Check(object.ptr()) != 0) return value.assign(1, PyFloat_AsDouble(object.ptr()));
  if (read_doubles(object, value)) return;
  nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu> array;
  if (nb::isinstance<nb::list>(object)) {
    for (const nb::handle item : object) read_plain(item, key, value.emplace_back());
  } else if (nb::try_cast(object, array) && array.is_valid()) {
    value.assign(array.data(), array.data() + array.size());
  } else {
    refuse(object, key, "a list of numbers");
  }
}

std::int64_t read_integer(nb::handle object, const char* key) {
  std::int64_t value = 0;
  if (!nb::try_cast(object, value)) refuse(object, key, "a whole number");
  return value;
}

template nb::object to_python(const Case&);
template nb::object to_python(const Result&);
template Case from_python(nb::handle, const char*);
template Result from_python(nb::handle, const char*);
template ClearOptions from_python(nb::handle, const char*);

}  // namespace feedermarket::python
