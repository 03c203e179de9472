#include "read/network/bus_finder.hpp"

#include <algorithm>

#include "circuit/description.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

// As OpenDSS writes a whole bus.
constexpr std::string_view kAllPhases = ".1.2.3";

std::string name_key(std::string_view name) { return lowered(with_plain_spaces(trimmed(name))); }

std::string number_in(std::string_view name) {
  const auto first = std::ranges::find_if(name, is_digit);
  const auto last = std::find_if_not(first, name.end(), is_digit);
  return std::any_of(last, name.end(), is_digit) ? "" : std::string(first, last);
}

}  // namespace

BusFinder::BusFinder(const Network& network) {
  for (const Bus& bus : network.buses) {
    if (network.circuit && (whole_buses_.empty() || whole_buses_.back().id != bus_of_terminal(bus.id))) {
      const Bus& whole = whole_buses_.emplace_back(Bus{.id = std::string(bus_of_terminal(bus.id))});
      by_id_[whole.id].push_back(&whole);
    }
    by_id_[lowered(bus.id)].push_back(&bus);
    if (!bus.name.empty()) by_name_[name_key(bus.name)].push_back(&bus);
    if (const std::string number = number_in(bus.name); !number.empty()) by_number_in_name_[number].push_back(&bus);
  }
}

const Bus* BusFinder::find(const std::string& id) const {
  const auto alike = by_id_.find(lowered(id));
  if (alike == by_id_.end()) return nullptr;
  const auto exact = std::ranges::find(alike->second, id, &Bus::id);
  return exact == alike->second.end() ? nullptr : *exact;
}

std::string BusFinder::id(std::string_view typed) const {
  typed = trimmed(typed);
  if (!whole_buses_.empty() && typed.ends_with(kAllPhases)) typed.remove_suffix(kAllPhases.size());
  const std::size_t mark = typed.find_last_not_of('0');
  const bool whole = mark < typed.size() - 1 && (typed[mark] == '.' || typed[mark] == ',');
  for (const std::string& spelling :
       {std::string(typed), std::string(whole ? typed.substr(0, mark) : typed), std::string(typed) + ".0"}) {
    const auto alike = by_id_.find(lowered(spelling));
    if (alike != by_id_.end()) return alike->second.size() == 1 ? alike->second[0]->id : spelling;
  }
  return std::string(typed);
}

std::string BusFinder::choose(std::string_view typed_id, std::string_view typed_name, std::string_view place,
                              Faults& faults) const {
  if (typed_id.empty() && typed_name.empty()) faults.add(place, "there is no bus; give bus or bus_name");
  if (typed_name.empty()) return id(typed_id);
  const auto named = by_name_.find(name_key(typed_name));
  if (named == by_name_.end()) {
    faults.add(place, fmt("no bus is named {}; use one of the names that `flow` lists", in_quotes(typed_name)));
    return "";
  }
  std::vector<std::string> ids;
  for (const Bus* bus : named->second) ids.push_back(bus->id);
  if (typed_id.empty() && ids.size() > 1) {
    faults.add(place, fmt("buses {} are all named {}; give bus instead", short_list(ids), in_quotes(typed_name)));
  } else if (!typed_id.empty() && std::ranges::find(ids, id(typed_id)) == ids.end()) {
    faults.add(place, fmt("bus is {}, but {} is bus {}; keep one", typed_id, in_quotes(typed_name), short_list(ids)));
  }
  return typed_id.empty() ? ids[0] : id(typed_id);
}

const Bus* BusFinder::namesake(const std::string& id) const {
  const auto found = by_number_in_name_.find(id);
  if (found == by_number_in_name_.end() || std::ranges::count(found->second, id, &Bus::id) > 0) return nullptr;
  return found->second[0];
}

}  // namespace feedermarket::readers
