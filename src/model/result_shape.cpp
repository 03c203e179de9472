#include "model/result_shape.hpp"

#include "feedermarket/detail/fields.hpp"
#include "model/participants/kinds.hpp"
#include "model/served.hpp"

namespace feedermarket {
namespace {

struct ShapeCheck {
  const std::string& place;
  std::size_t periods;
  Faults faults;

  void length(const std::string& name, std::size_t size) {
    if (size == periods) return;
    faults.add(place, name + " has " + std::to_string(size) + " values for " + std::to_string(periods) + " periods");
  }
  template <typename T>
  void record(const std::string& name, const T& row) {
    visit_fields(row, [&]<typename Name, typename Member>(Name key, const Member& content) {
      if constexpr (std::is_same_v<Member, Series>) {
        if (content.size() == periods || (std::is_same_v<Name, AddedName> && content.empty())) return;
        length(name + "." + static_cast<const char*>(key), content.size());
      }
    });
  }
  template <typename T>
  void table(const std::string& name, const std::vector<T>& rows) {
    for (std::size_t k = 0; k < rows.size(); ++k) record(name + "[" + std::to_string(k) + "]", rows[k]);
  }
};

}  // namespace

Faults shape_faults(const Result& result, const std::string& place) {
  ShapeCheck check{place, result.periods.size()};
  if (result.periods.empty() || result.buses.empty()) check.faults.add(place, "it has no periods or no buses");
  check.length("relaxation_exact", result.relaxation_exact.size());
  check.record("substation", result.substation);
  check.table("retailers", result.retailers);
  for_each_kind([&]<typename Kind>(Kind) { check.table(Kind::kPlural, result.*Kind::kOutcomes); });
  check.table("buses", result.buses);
  check.table("lines", result.lines);
  check.table("whole_buses", result.whole_buses);
  const auto bus_ids = buses_by_id(result);
  for (const RetailerResult& retailer : result.retailers) {
    if (!bus_ids.contains(retailer.bus)) check.faults.add(place, retailer.name + " is at a bus that is not listed");
    if (!retailer.bid_serves.empty()) check.length("bid_serves of " + retailer.name, retailer.bid_serves.size());
  }
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    for (const auto& party : result.*Kind::kOutcomes) {
      if (!bus_ids.contains(party.bus)) check.faults.add(place, party.name + " is at a bus that is not listed");
    }
  });
  for (const BindingLimit& limit : result.binding_limits) {
    if (limit.period < 0 || limit.period >= std::ssize(result.periods) || limit.line >= std::ssize(result.lines)) {
      check.faults.add(place, "a binding limit at bus " + limit.bus + " names a period or line that is not there");
    }
  }
  return check.faults;
}

}  // namespace feedermarket
