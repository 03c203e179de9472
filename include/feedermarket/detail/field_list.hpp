#pragma once

#include <type_traits>

// A field list gives the names and order of a struct's members once, for JSON, CSV and Python:
//   FEEDERMARKET_FIELDS(Position, x, y)
// Headers under detail/ serve this project's own fronts, and may change in any release.
namespace feedermarket {

template <typename T>
struct Of {};

/// A member's name. Its type says more of the member to those visitors that care; the others take it as text.
struct FieldName {
  const char* text;
  operator const char*() const { return text; }  // NOLINT(google-explicit-constructor)
};
/// Files of an earlier release lack this member, which then reads as its default.
struct AddedName : FieldName {};
/// This member says where a case was read from, which a saved case does not keep.
struct UnsavedName : FieldName {};

template <typename T>
concept HasFields = requires { list_fields(Of<T>{}, FieldName{}, [](const char*, auto) {}); };

template <typename T>
constexpr bool kIsOptional = requires(T value) { value.has_value(); };

/// Calls `field(name, member pointer)` for each member: `field("x", &Position::x)`, and so on.
template <HasFields T, typename Field>
void for_each_field(Of<T> record, const Field& field) {
  list_fields(record, FieldName{}, field);
  if constexpr (requires { list_added_fields(record, AddedName{}, field); }) {
    list_added_fields(record, AddedName{}, field);
  }
  if constexpr (requires { list_unsaved_fields(record, UnsavedName{}, field); }) {
    list_unsaved_fields(record, UnsavedName{}, field);
  }
}

/// Calls `visit(name, member)` for each member of `record`, which may be const.
template <typename T, typename Visit>
void visit_fields(T& record, const Visit& visit) {
  for_each_field(Of<std::remove_const_t<T>>{}, [&](auto name, auto member) { visit(name, record.*member); });
}

#define FEEDERMARKET_FIELDS(Record, ...) FEEDERMARKET_LIST(list_fields, FieldName, Record, __VA_ARGS__)
#define FEEDERMARKET_ADDED_FIELDS(Record, ...) FEEDERMARKET_LIST(list_added_fields, AddedName, Record, __VA_ARGS__)
#define FEEDERMARKET_UNSAVED_FIELDS(Record, ...) \
  FEEDERMARKET_LIST(list_unsaved_fields, UnsavedName, Record, __VA_ARGS__)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names, not expressions
#define FEEDERMARKET_LIST(function, Name, Record, ...)                      \
  template <typename Field>                                                 \
  void function(Of<Record> /*record*/, Name /*kind*/, const Field& field) { \
    FEEDERMARKET_SCAN_40(FEEDERMARKET_EACH(Name, Record, __VA_ARGS__))      \
  }

// A macro cannot call itself. So each one leaves the next call unfinished, and every further scan finishes one.
#define FEEDERMARKET_EACH(Name, Record, member, ...) \
  field(Name{#member}, &Record::member);             \
  __VA_OPT__(FEEDERMARKET_NEXT FEEDERMARKET_BRACKETS(Name, Record, __VA_ARGS__))
// NOLINTEND(bugprone-macro-parentheses)
#define FEEDERMARKET_BRACKETS ()
#define FEEDERMARKET_NEXT() FEEDERMARKET_EACH
#define FEEDERMARKET_SCAN(...) __VA_ARGS__
#define FEEDERMARKET_SCAN_4(...) FEEDERMARKET_SCAN(FEEDERMARKET_SCAN(FEEDERMARKET_SCAN(__VA_ARGS__)))
#define FEEDERMARKET_SCAN_13(...) FEEDERMARKET_SCAN_4(FEEDERMARKET_SCAN_4(FEEDERMARKET_SCAN_4(__VA_ARGS__)))
#define FEEDERMARKET_SCAN_40(...) FEEDERMARKET_SCAN_13(FEEDERMARKET_SCAN_13(FEEDERMARKET_SCAN_13(__VA_ARGS__)))

}  // namespace feedermarket
