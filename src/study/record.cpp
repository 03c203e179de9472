#include "study/record.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <numeric>
#include <set>
#include <type_traits>

#include "feedermarket/errors.hpp"
#include "model/names.hpp"
#include "output/summary.hpp"

namespace feedermarket::studies {
namespace {

static_assert(std::endian::native == std::endian::little,
              "journals and workers exchange numbers as they lie in memory");

double sum(const Series& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

BusDay bus_day(const BusResult& bus, double hours) {
  return {.load_mwh = hours * sum(bus.load_mw),
          .loads_pay = hours * std::inner_product(bus.dlmp.begin(), bus.dlmp.end(), bus.load_mw.begin(), 0.0),
          .dlmp = hours * sum(bus.dlmp),
          .dlmp_energy = hours * sum(bus.dlmp_energy),
          .dlmp_loss = hours * sum(bus.dlmp_loss),
          .dlmp_congestion = hours * sum(bus.dlmp_congestion),
          .dlmp_voltage = hours * sum(bus.dlmp_voltage),
          .v_min_pu = std::ranges::min(bus.v_pu),
          .v_max_pu = std::ranges::max(bus.v_pu)};
}

void add_limits(DayRecord& record, const Result& result, double hours) {
  std::map<std::string, LimitDay> limits;
  std::set<std::pair<std::string, int>> counted;  // A line's limit may bind at both its ends.
  for (const BindingLimit& limit : result.binding_limits) {
    const std::string name = limit_name(result, limit);
    LimitDay& day = limits[name];
    day.name = name;
    day.worth += hours * limit.shadow_price;
    if (!counted.emplace(name, limit.period).second) continue;
    day.hours += hours;
    if (limit.kind != LimitKind::v_min_pu && limit.kind != LimitKind::v_max_pu) continue;
    BusDay& bus = record.buses.at(std::ranges::find(result.buses, limit.bus, &BusResult::id) - result.buses.begin());
    (limit.kind == LimitKind::v_min_pu ? bus.hours_at_v_min : bus.hours_at_v_max) += hours;
  }
  for (auto& [name, day] : limits) record.limits.push_back(std::move(day));
}

// `archive` moves bytes in or out, and bounds a list's length.
template <typename Archive, typename Item>
void transfer(Archive& archive, Item& item) {
  using Plain = std::remove_const_t<Item>;
  if constexpr (std::is_trivially_copyable_v<Plain>) {
    archive.bytes(&item, sizeof item);
  } else if constexpr (std::is_same_v<Plain, LimitDay>) {
    [&](auto&... parts) { (transfer(archive, parts), ...); }(item.name, item.hours, item.worth);
  } else if constexpr (std::is_same_v<Plain, DayRecord>) {
    [&](auto&... parts) { (transfer(archive, parts), ...); }(item.status, item.reason, item.figures, item.retailers,
                                                             item.buses, item.limits, item.warnings);
  } else {
    std::uint64_t size = item.size();
    archive.bytes(&size, sizeof size);
    if constexpr (!std::is_const_v<Item>) item.resize(archive.checked(size));
    for (auto& element : item) transfer(archive, element);
  }
}

struct Packer {
  std::string packed;
  void bytes(const void* data, std::size_t size) { packed.append(static_cast<const char*>(data), size); }
};

struct Unpacker {
  std::string_view rest;
  [[nodiscard]] std::size_t checked(std::size_t size) const {
    if (size > rest.size()) throw InputError("a day's record is damaged; start the study again with --restart");
    return size;
  }
  void bytes(void* data, std::size_t size) {
    std::memcpy(data, rest.data(), checked(size));
    rest.remove_prefix(size);
  }
};

}  // namespace

DayRecord record_of(const Result& result) {
  const double hours = result.step_minutes / 60;
  const auto periods = static_cast<double>(result.periods.size());
  const auto slack = std::count(result.relaxation_exact.begin(), result.relaxation_exact.end(), false);
  DayRecord record{.status = std::string(name_of(result.status)),
                   .figures = {.periods = periods,
                               .hours = periods * hours,
                               .objective = result.objective,
                               .settlement = result.settlement,
                               .wholesale_price_hours = hours * sum(result.substation.price),
                               .import_mwh = hours * sum(result.substation.p_mw),
                               .slack_cone_periods = static_cast<double>(slack)},
                   .warnings = result.warnings};
  for (const RetailerResult& seller : result.retailers) {
    record.retailers.push_back({seller.energy_mwh, seller.available_mwh, seller.revenue, seller.required_revenue,
                                static_cast<std::int64_t>(seller.reason)});
  }
  for (const BusResult& bus : result.buses)
    record.figures.load_mwh += record.buses.emplace_back(bus_day(bus, hours)).load_mwh;
  for (const LineResult& line : result.lines) record.figures.loss_mwh += hours * sum(line.loss_mw);
  add_limits(record, result, hours);
  return record;
}

std::string pack(const DayRecord& record) {
  Packer packer;
  transfer(packer, record);
  return std::move(packer.packed);
}

DayRecord unpack(std::string_view bytes) {
  Unpacker unpacker{bytes};
  DayRecord record;
  transfer(unpacker, record);
  return record;
}

}  // namespace feedermarket::studies
