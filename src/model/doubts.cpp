#include "model/doubts.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_set>

#include "base/faults.hpp"

namespace feedermarket {
namespace {

constexpr double kSuspectMultipleOfLoad = 100;

double largest_magnitude(const Series& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

// The sum of each bus's own peak, which is never below the feeder's.
double peak_load_mw(const Case& market_case) {
  double peak_mw = 0;
  std::unordered_set<std::string_view> replaced;
  for (const Load& load : market_case.loads) {
    replaced.insert(load.bus);
    peak_mw += largest_magnitude(load.p_mw);
  }
  const double scale = largest_magnitude(market_case.load_scale);
  for (const Bus& bus : market_case.network.buses) {
    if (!replaced.contains(bus.id)) peak_mw += scale * std::abs(bus.load_p_mw);
  }
  return peak_mw;
}

bool names_a_store(std::string_view kind) {
  return std::ranges::any_of(std::initializer_list<std::string_view>{"batter", "storage", "bess"},
                             [&](std::string_view stem) { return kind.find(stem) != std::string_view::npos; });
}

}  // namespace

void add_doubts_about_offers(const Case& market_case, std::vector<std::string>& warnings) {
  const double load_mw = peak_load_mw(market_case);
  const auto doubt = [&](const auto& party, std::string_view kind, const std::string& text) {
    const std::string named = fmt("{} ({} {})", text, kind, party.name);
    const auto says_it = [&](const std::string& warning) { return warning.ends_with(named); };
    if (std::ranges::none_of(warnings, says_it)) warnings.push_back(placed(party.source, named));
  };
  const auto doubt_size = [&](const auto& party, std::string_view kind, std::string_view key, double size_mw) {
    if (!(load_mw > 0 && size_mw >= kSuspectMultipleOfLoad * load_mw)) return;
    doubt(party, kind,
          fmt("{} {:g} is at least a hundred times the feeder's load; if it is in kW, give {:g}", key, size_mw,
              size_mw / 1000));
  };
  for (const Storage& store : market_case.storage)
    doubt_size(store, "storage", "charge_mw", largest_magnitude(store.charge_mw));
  for (const FlexibleLoad& load : market_case.flexible_loads)
    doubt_size(load, "flexible_load", "max_mw", largest_magnitude(load.max_mw));
  for (const Retailer& retailer : market_case.retailers) {
    doubt_size(retailer, "retailer", "capacity_mw", retailer.capacity_mw);
    if (names_a_store(retailer.kind)) {
      doubt(retailer, "retailer",
            fmt("kind is \"{}\", but a retailer only sells, so it will never charge; for a battery, use [[storage]]",
                retailer.kind));
    }
  }
}

}  // namespace feedermarket
