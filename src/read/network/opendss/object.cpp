#include "read/network/opendss/object.hpp"

#include <algorithm>

#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {

void Entry::set_open(int end, std::optional<int> conductor, bool is_open) {
  for (int k = conductor.value_or(0); k <= conductor.value_or(kMostConductors); ++k) {
    opened.erase({end, k});
    if (is_open) opened.insert({end, k});
  }
}

Entry& Library::add(Entry entry) {
  check_limit(entry.source, entries_.size() + 1, kMostDssObjects, "objects");
  Entry& added = *entries_.emplace_back(std::make_unique<Entry>(std::move(entry)));
  by_name_[added.name] = &added;
  return added;
}

Entry* Library::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

Entry& Library::named(std::string_view class_name, const Value& value) const {
  const std::string prefix = class_name.empty() ? "" : fmt("{}.", class_name);
  Entry* found = find(prefix + value.word());
  if (found == nullptr && value.word().starts_with(prefix)) found = find(value.word());
  if (found == nullptr)
    value.refuse(
        fmt("no {} of that name has been made yet, so make it first", class_name.empty() ? "object" : class_name));
  return *found;
}

const Class* find_class(std::string_view name) {
  static const std::vector<Class> all = [] {
    std::vector<Class> classes;
    for (const auto list :
         {source_classes, line_classes, geometry_classes, transformer_classes, load_classes, generator_classes,
          capacitor_classes, reactor_classes, control_classes, curve_classes, other_classes}) {
      std::ranges::copy(list(), std::back_inserter(classes));
    }
    return classes;
  }();
  const auto found = std::ranges::find(all, name, &Class::name);
  return found == all.end() ? nullptr : &*found;
}

void set_number(const Value& value, std::initializer_list<std::pair<std::string_view, double*>> numbers) {
  for (const auto& [name, number] : numbers) {
    if (name == value.name()) *number = value.number();
  }
}

}  // namespace feedermarket::readers::dss
