// Whether the case in hand has the values of the day that was cleared. Its files may have grown or moved since.
#include <algorithm>

#include "audit/checks.hpp"
#include "circuit/saved_circuit.hpp"
#include "feedermarket/detail/fields.hpp"
#include "feedermarket/names.hpp"

namespace feedermarket::audit {
namespace {

// Where two values first differ, from the inside out: ".bid_min[3]", and then the two values.
struct Difference {
  std::string path;
  std::string ours;
  std::string cleared;
};
using Found = std::optional<Difference>;

bool is_same(double a, double b) {
  return a == b || (std::isfinite(a) && std::abs(a - b) <= kRoundingTolerance * std::abs(a));
}

Found within(const std::string& step, Found found) {
  if (found) found->path.insert(0, step);
  return found;
}

template <typename Row>
std::string label_of(const Row& row, std::size_t k) {
  constexpr bool kIsOfCircuit = std::is_same_v<Row, SavedElement> || std::is_same_v<Row, SavedLoad>;
  if constexpr (requires { row.owner; } || kIsOfCircuit) return "[" + row.name + "]";
  if constexpr (std::is_same_v<Row, Bus>) return "[" + row.id + "]";
  if constexpr (std::is_same_v<Row, Line> || std::is_same_v<Row, LineSchedule>)
    return "[" + row.from + "-" + row.to + "]";
  return "[" + std::to_string(k) + "]";
}

template <typename T>
Found compare(const T& ours, const T& cleared);

template <typename T>
Found compare_members(const T& ours, const T& cleared) {
  Found found;
  for_each_field(Of<T>{}, [&]<typename Name>(Name field, auto member) {
    const std::string_view name = static_cast<const char*>(field);
    // A case without a name takes its file's, and warnings name files too.
    const bool is_of_files = name == "warnings" || (std::is_same_v<T, Case> && name == "name");
    if (found || is_of_files || std::is_same_v<Name, UnsavedName>) return;
    found = compare(ours.*member, cleared.*member);
    if (found) found->path.insert(0, "." + std::string(name));
  });
  if constexpr (std::is_same_v<T, Network>) {
    const auto circuit_of = [](const Network& network) {
      return network.circuit ? std::optional(saved_form(*network.circuit)) : std::nullopt;
    };
    if (!found && ours.circuit != cleared.circuit)
      found = within(".circuit", compare(circuit_of(ours), circuit_of(cleared)));
  }
  return found;
}

template <typename T>
Found compare_lists(const std::vector<T>& ours, const std::vector<T>& cleared) {
  const auto [shorter, longer] = std::minmax({ours.size(), cleared.size()});
  const bool one_stands_for_all = std::is_same_v<T, double> && shorter == 1;
  if (shorter != longer && !one_stands_for_all) {
    return Difference{"", "a list of " + std::to_string(ours.size()), "a list of " + std::to_string(cleared.size())};
  }
  for (std::size_t k = 0; k < longer; ++k) {
    const T& item = ours[k % ours.size()];
    if (Found found = compare(item, cleared[k % cleared.size()])) {
      return within(std::is_same_v<T, double> && longer == 1 ? "" : label_of(item, k), std::move(found));
    }
  }
  return std::nullopt;
}

template <typename T>
Found compare(const T& ours, const T& cleared) {
  const auto unless = [&](bool same, const auto& show) {
    return same ? std::nullopt : Found({"", std::string(show(ours)), std::string(show(cleared))});
  };
  if constexpr (HasFields<T>) {
    return compare_members(ours, cleared);
  } else if constexpr (kIsOptional<T>) {
    if (ours && cleared) return compare(*ours, *cleared);
    return unless(!ours && !cleared, [](const T& value) { return value ? "set" : "not set"; });
  } else if constexpr (std::is_enum_v<T>) {
    return unless(ours == cleared, name_of<T>);
  } else if constexpr (std::is_same_v<T, std::string>) {
    return unless(ours == cleared, [](const T& text) { return '"' + text + '"'; });
  } else if constexpr (std::is_same_v<T, bool>) {
    return unless(ours == cleared, [](bool flag) { return flag ? "true" : "false"; });
  } else if constexpr (std::is_same_v<T, int>) {
    return unless(ours == cleared, [](int value) { return std::to_string(value); });
  } else if constexpr (std::is_same_v<T, double>) {
    return unless(is_same(ours, cleared), number);
  } else {
    return compare_lists(ours, cleared);
  }
}

}  // namespace

void check_same_day(Audit& audit) {
  const Case* cleared = audit.result.cleared_case.get();
  if (cleared == nullptr || cleared == &audit.market_case) return;
  const Found found = compare(audit.market_case, *cleared);
  audit.findings.require({Check::inputs, "the day"}, !found, [&] {
    return found->path.substr(1) + " is " + found->ours + " in the case, but the day was cleared with " +
           found->cleared;
  });
}

}  // namespace feedermarket::audit
