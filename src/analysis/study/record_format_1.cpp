#include <cstdint>
#include <limits>

#include "analysis/study/easing.hpp"
#include "analysis/study/record_format.hpp"

// Format 1 is the first release's structs as they lay in memory: numbers of 64 bits with the lowest byte first, and a
// count before each text or list. The order below is that release's, whatever the structs have become.
namespace feedermarket::studies {
namespace {

// Less than this is the solver's noise, and needs no cause.
constexpr double kLeastUnsoldShare = 1e-6;

class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  template <typename... Numbers>
  void numbers(Numbers&... values) {
    (take(sizeof values).copy(reinterpret_cast<char*>(&values), sizeof values), ...);
  }
  std::string text() { return std::string(take(count())); }
  template <typename Item>
  std::vector<Item> list(Item (*read_item)(Reader&)) {
    std::vector<Item> items;
    for (std::uint64_t left = count(); left > 0; --left) items.push_back(read_item(*this));
    return items;
  }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  std::uint64_t count() {
    std::uint64_t value = 0;
    numbers(value);
    return value;
  }
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) refuse_damaged_record();
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

DayFigures read_figures(Reader& in) {
  DayFigures day;
  Objective& cost = day.objective;
  Settlement& money = day.settlement;
  in.numbers(day.periods, day.hours);
  in.numbers(cost.total, cost.generation, cost.carbon, cost.deviation, cost.bound, cost.gap);
  in.numbers(money.loads_pay, money.retailers_receive, money.fixed_generation_receives, money.substation_receives,
             money.surplus, money.loads_pay_without_conditions);
  in.numbers(day.wholesale_price_hours, day.load_mwh, day.import_mwh, day.loss_mwh, day.slack_cone_periods);
  return day;
}

RetailerDay read_retailer(Reader& in) {
  RetailerDay day;
  std::uint64_t reason = 0;
  in.numbers(day.energy_mwh, day.available_mwh, day.revenue, day.required_revenue, reason);
  if (reason > static_cast<std::uint64_t>(Reason::paradoxically_rejected)) refuse_damaged_record();
  day.reason = static_cast<Reason>(reason);
  if (day.admitted() && day.available_mwh - day.energy_mwh > kLeastUnsoldShare * day.available_mwh) {
    day.curtailed_by_network_mwh = std::numeric_limits<double>::quiet_NaN();
    day.curtailed_by_price_mwh = std::numeric_limits<double>::quiet_NaN();
  }
  return day;
}

BusDay read_bus(Reader& in) {
  BusDay day;
  in.numbers(day.load_mwh, day.loads_pay, day.dlmp, day.dlmp_energy, day.dlmp_loss, day.dlmp_congestion,
             day.dlmp_voltage, day.v_min_pu, day.v_max_pu, day.hours_at_v_min, day.hours_at_v_max);
  return day;
}

LimitDay read_limit(Reader& in) {
  LimitDay day{.name = in.text()};
  in.numbers(day.hours, day.worth);
  return day;
}

std::string read_text(Reader& in) { return in.text(); }

}  // namespace

DayRecord unpack_format_1(std::string_view bytes) {
  Reader in(bytes);
  DayRecord record;
  record.status = in.text();
  record.reason = in.text();
  record.figures = read_figures(in);
  record.retailers = in.list(read_retailer);
  record.buses = in.list(read_bus);
  record.limits = in.list(read_limit);
  record.warnings = in.list(read_text);
  if (!in.at_end()) refuse_damaged_record();
  record.easings = unmeasured_easings(record.limits);
  if (record.cleared()) {
    // First, so that a long list of other warnings cannot crowd it out.
    record.warnings.insert(record.warnings.begin(),
                           "days that an earlier release cleared are kept, but do not say why output was curtailed or "
                           "what easing a limit saves; --restart clears them anew");
  }
  return record;
}

}  // namespace feedermarket::studies
