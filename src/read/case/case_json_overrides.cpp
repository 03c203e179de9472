// Overrides are first applied to an outline of a case file that holds only the parties' names, so that they are parsed
// and matched as for any case. What then stands in the outline is copied into the saved case.
#include <algorithm>
#include <cmath>
#include <set>

#include "feedermarket/names.hpp"
#include "model/participants/substation.hpp"
#include "read/case/case_json.hpp"
#include "read/case/keys.hpp"
#include "read/case/line_changes.hpp"
#include "read/case/value.hpp"

namespace feedermarket::readers {
namespace {

using Kind = Value::Kind;

template <typename Party>
Value named_rows(const char* key, const std::vector<Party>& parties) {
  Value rows{.kind = Kind::list, .key = key};
  for (const Party& party : parties)
    rows.items.push_back({.kind = Kind::table, .items = {text_value("name", party.name)}});
  return rows;
}

Value outline_of(const Case& day) {
  Value lines{.kind = Kind::list, .key = "line"};
  std::set<std::pair<std::string, std::string>> joined;  // Parallel lines change together.
  for (const Line& line : day.network.lines) {
    if (!joined.insert(std::minmax(line.from, line.to)).second) continue;
    lines.items.push_back({.kind = Kind::table, .items = {text_value("from", line.from), text_value("to", line.to)}});
  }
  const Value network{.kind = Kind::table, .items = {std::move(lines)}, .key = "network"};
  Value outline{.kind = Kind::table, .items = {named_rows("retailer", day.retailers), network}};
  for_each_flexible_kind([&]<typename Flexible>(Flexible) {
    outline.items.push_back(named_rows(Flexible::kName, day.*Flexible::kParties));
  });
  for_each_unpaid_kind([&]<typename Unpaid>(Unpaid) {
    Value& parties = outline.items.emplace_back(Value{.kind = Kind::list, .key = Unpaid::kName});
    for (const auto& party : day.*Unpaid::kParties) {
      parties.items.push_back({.kind = Kind::table, .items = {text_value("bus", party.bus)}});
    }
  });
  return outline;
}

bool is_changed(const Value& value) { return value.overridden || value.factor != 1 || !value.items.empty(); }

void assign(const Section& section, const char* key, double& number) { number = section.number(key, number); }
void assign(const Section& section, const char* key, bool& flag) { flag = section.flag(key, flag); }
void assign(const Section& section, const char* key, std::string& text) { text = section.text(key, text); }
void assign(const Section& section, const char* key, std::optional<double>& number) {
  number = section.number(key, number);
}

template <typename Enum>
  requires std::is_enum_v<Enum>
void assign(const Section& section, const char* key, Enum& choice) {
  const auto words = words_of(choice);
  choice = from_name<Enum>(section.choice(key, {words.begin(), words.end()})).value_or(choice);
}

void assign(const Section& section, const char* key, Series& series) {
  const Value& value = section[key];
  const auto is_number = [](const Value& item) { return item.kind == Kind::number; };
  if (is_number(value)) {
    series = {value.number};
  } else if (value.kind == Kind::list && !value.items.empty() && std::ranges::all_of(value.items, is_number)) {
    series.clear();
    for (const Value& item : value.items) series.push_back(item.number);
  } else if (value.given()) {
    section.wrong(key, "a number or a list of numbers, since a saved case has no columns");
  } else if (series.empty()) {
    section.missing(key);
  }
  for (double& number : series) number *= std::isinf(number) ? 1 : value.factor;
}

template <typename Member>
void change(const Section& section, const char* key, Member& member) {
  if (is_changed(section[key])) assign(section, key, member);
}

template <typename Record>
void change_members(const Section& section, Record& record) {
  visit_fields(record, [&](const char* key, auto& member) { change(section, key, member); });
}

ScheduleDrafts drafts_of(const std::vector<LineSchedule>& schedules) {
  ScheduleDrafts drafts;
  for (const LineSchedule& schedule : schedules) {
    const auto [entry, is_new] = drafts.try_emplace(buses_of(schedule), ScheduleDraft{schedule.from, schedule.to});
    if (!is_new) refuse("", fmt("line {}-{} has two schedules; put all its series in one", schedule.from, schedule.to));
    for (std::size_t n = 0; n < kScheduledMembers.size(); ++n) {
      const Series& series = schedule.*kScheduledMembers[n].series;
      if (!series.empty()) entry->second.recipes[n] = SeriesRecipe{.fixed = series};
    }
  }
  return drafts;
}

std::vector<LineSchedule> schedules_of(const ScheduleDrafts& drafts) {
  std::vector<LineSchedule> schedules;
  for (const auto& [buses, draft] : drafts) {
    LineSchedule& schedule = schedules.emplace_back(LineSchedule{draft.from, draft.to});
    for (std::size_t n = 0; n < kScheduledMembers.size(); ++n) {
      if (const auto& recipe = draft.recipes[n])
        schedule.*kScheduledMembers[n].series = recipe->transformed(recipe->fixed);
    }
  }
  return schedules;
}

class Changes {
 public:
  Changes(const Value& outline, Case& day, Faults& faults)
      : top_(outline, "a saved case",
             Words{"name", "currency", "network", "substation", "load", "generation", "objective", "market", "misdp"} +
                 unpaid_kind_names() + Words{"retailer", "offers", "forecast_error"} + flexible_kind_names(),
             faults),
        day_(day) {}

  void apply() const {
    change(top_, "name", day_.name);
    change(top_, "currency", day_.currency);
    change(table("load", {"scale"}), "scale", day_.load_scale);
    change(table("generation", {"scale"}), "scale", day_.generation_scale);
    change(table("offers", {"forbid_identical_intervals"}), "forbid_identical_intervals",
           day_.forbid_identical_intervals);
    change_members(table("objective", keys_of<ObjectiveTerms>()), day_.objective);
    change_members(table("market", keys_of<MarketRules>()), day_.market);
    change_members(table("misdp", keys_of<MisdpSettings>()), day_.misdp);
    change_substation();
    change_network();
    change_rows("retailer", day_.retailers);
    for_each_kind([&]<typename Any>(Any) { change_rows(Any::kName, day_.*Any::kParties); });
  }

 private:
  [[nodiscard]] Section section(const Value& value, std::string_view title, const Words& keys) const {
    return {value, fmt("[{}] of a saved case", title), keys, top_.faults()};
  }
  [[nodiscard]] Section table(std::string_view key, const Words& keys) const { return section(top_[key], key, keys); }

  void change_substation() const {
    const Section terms = table("substation", keys_of<Substation>());
    const Value& voltage = terms["v_pu"];
    // A number goes into the network, and so does a factor where there is no series to multiply.
    const bool is_fixed = !is_series(voltage) && (voltage.given() || day_.substation.v_pu.empty());
    visit_fields(day_.substation, [&](const char* key, Series& series) {
      if (&series != &day_.substation.v_pu || !is_fixed) change(terms, key, series);
    });
    if (!is_fixed || !is_changed(voltage)) return;
    day_.substation.v_pu.clear();
    for (Bus& bus : day_.network.buses) {
      if (bus.root_v_pu)
        bus.root_v_pu = terms.ranged("v_pu", *bus.root_v_pu, kSubstationVoltagePu.low, kSubstationVoltagePu.high);
    }
  }

  void change_network() const {
    const Section network = table("network", line_limit_keys() + Words{"v_min_pu", "v_max_pu", "line", "taps"});
    change(network, "v_min_pu", day_.v_min_pu);
    change(network, "v_max_pu", day_.v_max_pu);
    change(network, "taps", day_.taps);
    ScheduleDrafts schedules = drafts_of(day_.line_schedules);
    const auto read_list = [](const Section& section, std::string_view key) {
      SeriesRecipe recipe;
      assign(section, std::string(key).c_str(), recipe.fixed);
      return recipe;
    };
    change_lines(network, BusFinder(day_.network), read_list, day_.network, schedules);
    day_.line_schedules = schedules_of(schedules);
  }

  // The outline's rows are the case's, in order. An override may have added an unpaid party after them.
  template <typename Row>
  void change_rows(const char* key, std::vector<Row>& rows) const {
    const std::vector<Value>& values = top_.tables(key);
    while (rows.size() < values.size()) rows.push_back({.bus = values[rows.size()]["bus"].text});
    for (std::size_t k = 0; k < values.size(); ++k) change_members(section(values[k], key, keys_of<Row>()), rows[k]);
  }

  Section top_;
  Case& day_;
};

}  // namespace

void override_saved_case(SavedCase& saved, const std::vector<std::string>& overrides) {
  Value outline = outline_of(saved.day);
  for (const bool for_named_parties : {false, true}) apply_overrides(outline, overrides, for_named_parties);
  Faults faults;
  Changes(outline, saved.day, faults).apply();
  saved.errors = read_forecast_errors(outline["forecast_error"], "[forecast_error] of a saved case", faults);
  faults.throw_if_any();
}

}  // namespace feedermarket::readers
