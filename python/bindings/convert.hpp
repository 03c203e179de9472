#pragma once

#include <string>
#include <string_view>
#include <typeinfo>
#include <utility>

#include "bindings/binding.hpp"
#include "feedermarket/detail/fields.hpp"
#include "feedermarket/names.hpp"

// A struct that has for_each_field() is a dict in Python, a Series a NumPy array, an enumeration its word, and an empty
// optional None. A key that a dict lacks keeps the struct's default. A dict may also hold the struct itself, in a
// capsule under the key "kept". Its other keys then replace members of that.
namespace feedermarket::python {

/// No field list has this member of a result, because it is a file of its own.
inline constexpr const char* kClearedCase = "cleared_case";
inline constexpr const char* kCircuit = "circuit";
inline constexpr const char* kKept = "kept";

/// The one Python string for a name, which must be a literal. Making it anew would cost more than most members do.
nb::handle key_of(const char* name);
/// Null if the dict lacks it.
inline PyObject* item_of(nb::handle dict, const char* name) { return PyDict_GetItem(dict.ptr(), key_of(name).ptr()); }

template <typename T>
nb::dict keep(T value) {
  nb::dict plain;
  plain[key_of(kKept)] =
      nb::capsule(new T(std::move(value)), typeid(T).name(), [](void* held) noexcept { delete static_cast<T*>(held); });
  return plain;
}

/// Null unless it is a dict that keep() made of a T.
template <typename T>
const T* kept_in(nb::handle plain) {
  PyObject* capsule = item_of(plain, kKept);
  if (PyCapsule_IsValid(capsule, typeid(T).name()) == 0) return nullptr;
  return static_cast<const T*>(PyCapsule_GetPointer(capsule, typeid(T).name()));
}

nb::object text_to_python(std::string_view text);
nb::object series_to_python(const Series& values);

/// Each throws InputError, naming `key`, for a value of another type.
void read_plain(nb::handle object, const char* key, std::string& value);
void read_plain(nb::handle object, const char* key, bool& value);
void read_plain(nb::handle object, const char* key, double& value);
void read_plain(nb::handle object, const char* key, Series& value);
std::int64_t read_integer(nb::handle object, const char* key);
/// A circuit passes through Python unopened, as a `_core.Circuit`.
nb::object circuit_to_python(const std::shared_ptr<const Circuit>& circuit);
std::shared_ptr<const Circuit> circuit_from_python(nb::handle object);
[[noreturn]] void refuse(nb::handle object, const char* key, const std::string& wanted);

template <typename T>
nb::object to_python(const T& value) {
  if constexpr (HasFields<T>) {
    nb::dict members;
    visit_fields(value, [&](const char* name, const auto& member) { members[key_of(name)] = to_python(member); });
    if constexpr (std::is_same_v<T, Result>) {
      members[kClearedCase] = value.cleared_case ? to_python(*value.cleared_case) : nb::none();
    }
    if constexpr (std::is_same_v<T, Network>) {
      members[kCircuit] = value.circuit ? circuit_to_python(value.circuit) : nb::none();
    }
    return members;
  } else if constexpr (kIsOptional<T>) {
    return value ? to_python(*value) : nb::none();
  } else if constexpr (std::is_enum_v<T>) {
    return text_to_python(name_of(value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    return text_to_python(value);
  } else if constexpr (std::is_same_v<T, Series>) {
    return series_to_python(value);
  } else if constexpr (std::is_arithmetic_v<T>) {
    return nb::cast(value);
  } else {
    nb::list items;
    for (const typename T::value_type& item : value) items.append(to_python(item));
    return items;
  }
}

template <typename T>
T from_python(nb::handle object, const char* key = "argument") {
  T value{};
  if constexpr (HasFields<T>) {
    if constexpr (std::is_same_v<T, Result>) {
      // A KeptResult of _kept.py.
      if (nb::hasattr(object, "opened")) return from_python<Result>(nb::getattr(object, "opened"), key);
    }
    if (!nb::isinstance<nb::dict>(object)) refuse(object, key, "a record");
    if constexpr (std::is_same_v<T, Result> || std::is_same_v<T, Case> || std::is_same_v<T, Network>) {
      if (const T* kept = kept_in<T>(object)) value = *kept;
    }
    visit_fields(value, [&]<typename Member>(const char* name, Member& member) {
      if (PyObject* found = item_of(object, name)) member = from_python<Member>(found, name);
    });
    if constexpr (std::is_same_v<T, Result>) {
      PyObject* found = item_of(object, kClearedCase);
      if (found != nullptr && found != Py_None) value.cleared_case = std::make_shared<Case>(from_python<Case>(found));
    }
    if constexpr (std::is_same_v<T, Network>) {
      PyObject* found = item_of(object, kCircuit);
      if (found != nullptr && found != Py_None) value.circuit = circuit_from_python(found);
    }
  } else if constexpr (kIsOptional<T>) {
    if (!object.is_none()) value = from_python<typename T::value_type>(object, key);
  } else if constexpr (std::is_enum_v<T>) {
    const auto known = from_name<T>(from_python<std::string>(object, key));
    std::string words;
    for (const std::string_view word : words_of(T{})) words.append(words.empty() ? "one of " : ", ").append(word);
    if (!known) refuse(object, key, words);
    value = *known;
  } else if constexpr (requires { read_plain(object, key, value); }) {
    read_plain(object, key, value);
  } else if constexpr (std::is_integral_v<T>) {
    value = static_cast<T>(read_integer(object, key));
  } else {
    if (!nb::isinstance<nb::list>(object) && !nb::isinstance<nb::tuple>(object)) refuse(object, key, "a list");
    for (const nb::handle item : object) value.push_back(from_python<typename T::value_type>(item, key));
  }
  return value;
}

/// Binds `work(case, options)` as a function of those two and a progress callback, which runs under a Watch.
template <typename Outcome, typename Options>
void def_watched(nb::module_& module, const char* name, Outcome (*work)(const Case&, const Options&)) {
  const auto call = [work](nb::handle plain_case, nb::handle plain_options, nb::handle on_progress) {
    Watch watch(on_progress);
    const auto market_case = from_python<Case>(plain_case);
    auto options = from_python<Options>(plain_options);
    if constexpr (std::is_same_v<Options, ClearOptions>) {
      options.on_progress = watch.callback();
    } else {
      options.clearing.on_progress = watch.callback();
    }
    Outcome outcome;
    watch.run([&] { outcome = work(market_case, options); });
    if constexpr (std::is_same_v<Outcome, Result>) {
      return keep(std::move(outcome));
    } else {
      return to_python(outcome);
    }
  };
  module.def(name, call, nb::arg(), nb::arg(), nb::arg().none());
}

// Compiled once, in convert.cpp.
extern template nb::object to_python(const Case&);
extern template nb::object to_python(const Result&);
extern template Case from_python(nb::handle, const char*);
extern template Result from_python(nb::handle, const char*);
extern template ClearOptions from_python(nb::handle, const char*);

}  // namespace feedermarket::python
