#include "read/case/parties.hpp"

#include "read/case/keys.hpp"
#include "read/limits.hpp"

namespace feedermarket::readers {
namespace {

template <typename Party>
Words series_keys() {
  Words keys;
  for_each_field(Of<Party>{}, [&]<typename Member>(const char* key, Member Party::* /*member*/) {
    if (std::is_same_v<Member, Series>) keys.emplace_back(key);
  });
  return keys;
}

// The table of periods overrides the party's own table, and --set overrides both.
void bind_series(const Section& table, std::string_view key, const ColumnGroup& varying,
                 std::function<Series&(Case&)> target, CaseDraft& draft) {
  const auto column = varying.timed_columns.find(key);
  if (column != varying.timed_columns.end() && !table[key].overridden) {
    draft.bindings.push_back({std::move(target), {.timed_column = column->second, .factor = table[key].factor}});
  } else if (key == "discharge_mw" && !table[key].given()) {
    SeriesRecipe as_charging = draft.bindings.back().recipe;
    as_charging.factor *= table[key].factor;
    draft.bindings.push_back({std::move(target), std::move(as_charging)});
  } else {
    const bool has_no_default = target(draft.market_case).empty();
    draft.bind(table, key, std::move(target), has_no_default);
  }
}

// Its keys are its members' names.
template <typename Kind>
void read_party(const Section& table, const ColumnGroup& varying, CaseDraft& draft) {
  using Party = Kind::Party;
  std::vector<Party>& parties = draft.market_case.*Kind::kParties;
  const std::size_t row = parties.size();
  Party& party = parties.emplace_back(Party{.bus = draft.read_bus(table)});
  for_each_field(Of<Party>{}, [&]<typename Member>(const char* name, Member Party::* member) {
    const std::string_view key = name;
    if constexpr (std::is_same_v<Member, Series>) {
      bind_series(
          table, key, varying, [row, member](Case& c) -> Series& { return (c.*Kind::kParties)[row].*member; }, draft);
    } else if constexpr (std::is_same_v<Member, double>) {
      party.*member = key == "capacity_mwh" ? table.number(key) : table.number(key, party.*member);
    } else if constexpr (kIsOptional<Member>) {
      if (table[key].given() || table[key].factor != 1) party.*member = table.number(key);
    }
  });
  if constexpr (requires { party.name; }) {
    party.name = table.text("name");
    party.owner = table.text("owner", "");
    party.source = table.place();
  }
}

}  // namespace

Words flexible_period_columns(const Section& top) {
  Words columns;
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    if (!top[Kind::kName].items.empty()) columns = columns + series_keys<typename Kind::Party>();
  });
  return columns;
}

void read_parties(const Section& top, std::map<std::string, ColumnGroup>& varying, CaseDraft& draft) {
  for_each_unpaid_kind([&]<typename Kind>(Kind) {
    for (const Value& value : top.tables(Kind::kName))
      read_party<Kind>({value, fmt("[[{}]]", Kind::kName), keys_of_kind<Kind>(), draft.faults}, {}, draft);
  });
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    const std::vector<Value>& values = top.tables(Kind::kName);
    if (!values.empty())
      check_limit(values.back().place, values.size(), kMostRetailers, fmt("[[{}]] tables", Kind::kName));
    for (const Value& value : values) {
      const std::string title =
          value["name"].given() ? fmt("{} {}", Kind::kName, value["name"].text) : fmt("[[{}]]", Kind::kName);
      const auto own = varying.extract(std::string(trimmed(value["name"].text)));
      const ColumnGroup& columns = own ? own.mapped() : ColumnGroup();
      draft.check_columns(columns, series_keys<typename Kind::Party>(), title);
      read_party<Kind>({value, title, keys_of_kind<Kind>(), draft.faults}, columns, draft);
    }
  });
}

}  // namespace feedermarket::readers
