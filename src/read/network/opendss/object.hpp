#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/circuit.hpp"
#include "read/network/opendss/value.hpp"

namespace feedermarket::readers::dss {

inline constexpr int kMostConductors = kMostElementRows;

class Builder;
class Library;

/// Anything that `New` makes. Its properties act in the order in which they are given.
class Object {
 public:
  Object() = default;
  Object(const Object&) = default;
  Object& operator=(const Object&) = default;
  virtual ~Object() = default;

  /// The property's name is in full. One that changes no power flow is passed over.
  virtual void set(const Value& value, Library& library) = 0;
  /// `like=`, with an object of the same class.
  virtual void copy(const Object& other) = 0;
  /// Called at the end of each command that gave it properties.
  virtual void finish_command() {}
  virtual void add_to(Builder& /*builder*/) const {}
};

/// An object whose properties are one struct, all of which `like=` copies. What it leaves out stands beside that.
template <typename Properties>
class ObjectWith : public Object, public Properties {
 public:
  void copy(const Object& other) override { static_cast<Properties&>(*this) = static_cast<const ObjectWith&>(other); }
};

/// An object with what every class has.
struct Entry {
  std::string name;    ///< "line.650632".
  std::string source;  ///< Where it was made.
  std::unique_ptr<Object> object;
  bool is_enabled = true;
  std::set<std::pair<int, int>> opened;  ///< Its open conductors, as end and conductor from 0.

  /// One conductor at an end, or all of them.
  void set_open(int end, std::optional<int> conductor, bool is_open);
  [[nodiscard]] std::string place() const { return source + ": " + name; }
};

enum class EarthModel { carson, full_carson, deri };

/// A script's objects and settings, as far as it has been read.
class Library {
 public:
  Entry& add(Entry entry);
  /// Null if there is none of that full name.
  [[nodiscard]] Entry* find(const std::string& name) const;
  /// The object that a value names, with or without its class. It is refused if there is none.
  [[nodiscard]] Entry& named(std::string_view class_name, const Value& value) const;
  template <typename T>
  [[nodiscard]] T& object(std::string_view class_name, const Value& value) const {
    return dynamic_cast<T&>(*named(class_name, value).object);
  }
  [[nodiscard]] const std::vector<std::unique_ptr<Entry>>& entries() const { return entries_; }

  double frequency_hz = 60;
  EarthModel earth_model = EarthModel::deri;
  double load_factor = 1;
  double generation_factor = 1;
  bool controls_are_on = true;

 private:
  std::vector<std::unique_ptr<Entry>> entries_;
  std::map<std::string, Entry*> by_name_;
};

struct Class {
  std::string_view name;
  /// In OpenDSS's order, which decides what a short name or a value without a name means. Parted by spaces. Empty for
  /// a class that takes any property.
  std::string_view properties;
  std::unique_ptr<Object> (*make)(const Library&);
};

template <typename T>
std::unique_ptr<Object> make_object(const Library& library) {
  if constexpr (std::is_constructible_v<T, const Library&>) {
    return std::make_unique<T>(library);
  } else {
    return std::make_unique<T>();
  }
}

/// Each file of classes lists its own.
std::vector<Class> source_classes();
std::vector<Class> line_classes();
std::vector<Class> geometry_classes();
std::vector<Class> transformer_classes();
std::vector<Class> load_classes();
std::vector<Class> generator_classes();
std::vector<Class> capacitor_classes();
std::vector<Class> reactor_classes();
std::vector<Class> control_classes();
std::vector<Class> curve_classes();
std::vector<Class> other_classes();

/// Null if OpenDSS has no such class.
const Class* find_class(std::string_view name);

/// Sets the number that has the value's name, if one has.
void set_number(const Value& value, std::initializer_list<std::pair<std::string_view, double*>> numbers);

}  // namespace feedermarket::readers::dss
