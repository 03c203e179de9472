#pragma once

#include <type_traits>

#include "feedermarket/case.hpp"

// A field list says the name and order of a record's members once, for JSON, CSV and Python.
// `for_each_field(Of<Position>{}, f)` calls `f("x", &Position::x)`, and so on.
namespace feedermarket {

template <typename T>
struct Of {};

/// A member's name that says something more of it to those visitors that care.
struct MarkedName {
  const char* text;
  operator const char*() const { return text; }  // NOLINT(google-explicit-constructor): the others take it as text
};
/// Files of the first release lack this member. It goes last in its list, and reads as its default.
struct AddedName : MarkedName {};
/// This member says where a case was read from, which a saved case does not keep.
struct UnsavedName : MarkedName {};

template <typename T>
concept HasFields = requires { for_each_field(Of<T>{}, [](const char*, auto) {}); };

template <typename T>
constexpr bool kIsOptional = requires(T value) { value.has_value(); };

/// Calls `visit(name, member)` for each member of `record`, which may be const.
template <typename T, typename Visit>
void visit_fields(T& record, const Visit& visit) {
  for_each_field(Of<std::remove_const_t<T>>{}, [&](auto name, auto member) { visit(name, record.*member); });
}

#define FEEDERMARKET_FIELD(name) field(#name, &Record::name)
#define FEEDERMARKET_ADDED_FIELD(name) field(AddedName{{#name}}, &Record::name)
#define FEEDERMARKET_UNSAVED_FIELD(name) field(UnsavedName{{#name}}, &Record::name)

// The records that a case and a result share.

template <typename Field>
void for_each_field(Of<Position> /*tag*/, const Field& field) {
  using Record = Position;
  FEEDERMARKET_FIELD(x);
  FEEDERMARKET_FIELD(y);
}

template <typename Field>
void for_each_field(Of<InputFile> /*tag*/, const Field& field) {
  using Record = InputFile;
  FEEDERMARKET_FIELD(path);
  FEEDERMARKET_FIELD(sha256);
}

template <typename Field>
void for_each_field(Of<CaseOrigin> /*tag*/, const Field& field) {
  using Record = CaseOrigin;
  FEEDERMARKET_FIELD(date);
  FEEDERMARKET_FIELD(overrides);
  FEEDERMARKET_FIELD(files);
}

}  // namespace feedermarket
