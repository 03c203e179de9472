#include "read/case/standing_case.hpp"

#include <cmath>
#include <set>

#include "feedermarket/errors.hpp"
#include "read/limits.hpp"

namespace feedermarket::readers {
namespace {

using Kind = Value::Kind;

constexpr CivilDate kOrdinaryDay{.year = 2025, .month = 1, .day = 15};

Value& table_in(Value& document, std::string_view key) {
  Value& table = document.entry(key);
  if (!table.given()) table.kind = Kind::table;
  return table;
}

// Returns whether the table gave the key itself.
bool fill_in(Value& table, std::string_view key, double number) {
  if (table.kind != Kind::table) return false;  // The reader reports that.
  Value& value = table.entry(key);
  if (value.given()) return true;
  value.kind = Kind::number;
  value.number = number;
  return false;
}

std::vector<Value*> tables_in(Value& document, std::string_view key) {
  std::vector<Value*> tables;
  if (document[key].kind != Kind::list) return tables;
  for (Value& table : document.entry(key).items) tables.push_back(&table);
  return tables;
}

Series cut(const SeriesRecipe& recipe, const Periods& periods, std::vector<std::string>& warnings) {
  if (recipe.timed_column) return recipe.transformed(recipe.timed_column->values_in(periods, warnings));
  if (recipe.fixed.size() > 1 && std::ssize(recipe.fixed) != periods.count) {
    refuse("", fmt("{} has {} values, but the day has {} periods; give one value, or a column with time stamps",
                   recipe.label, recipe.fixed.size(), periods.count));
  }
  return recipe.transformed(recipe.fixed);
}

}  // namespace

StandingCase::StandingCase(Files& files, const std::string& name, const std::vector<std::string>& overrides) {
  file_ = read_case_file(files, name, overrides, [this](Value& document) { complete(document); });
  clock_ = Clock::named(timezone_, name);
  Case sample;
  file_.calendar.lay_out(file_.calendar.takes_a_date() ? std::optional(sample_date()) : std::nullopt, sample);
  file_.blank.step_minutes = sample.step_minutes;
  drop_offers();
}

// Stands in for the keys that `clear` requires, and a market to run does not.
void StandingCase::complete(Value& document) {
  if (Value& series = table_in(document, "series"); series.kind == Kind::table && !series["timezone"].given()) {
    series.entry("timezone").kind = Kind::text;
    series.entry("timezone").text = "UTC";
  }
  timezone_ = trimmed(document["series"]["timezone"].text);
  gives_offers_ = fill_in(table_in(document, "substation"), "price", 0);
  for (Value* retailer : tables_in(document, "retailer")) {
    gives_offers_ |= fill_in(*retailer, "bid_min", 0);
    gives_offers_ |= fill_in(*retailer, "availability", 1);
  }
  for (Value* load : tables_in(document, "flexible_load")) fill_in(*load, "max_mw", kNoLimit);
}

void StandingCase::drop_offers() {
  Case& blank = file_.blank;
  std::set<const Series*> offered{&blank.substation.price};
  const auto drop = [&](std::optional<double>& value) {
    gives_offers_ |= value.has_value();
    value.reset();
  };
  for (Retailer& retailer : blank.retailers) {
    offered.insert({&retailer.availability, &retailer.bid_min, &retailer.bid_max, &retailer.min_unit_revenue});
    gives_offers_ |= retailer.min_revenue != 0;
    retailer.min_revenue = 0;
  }
  for (Storage& store : blank.storage) {
    offered.insert({&store.min_mwh, &store.use_mw});
    gives_offers_ |= store.cycle_cost != 0;
    store.cycle_cost = 0;
    drop(store.initial_mwh);
    drop(store.final_mwh);
  }
  for (FlexibleLoad& load : blank.flexible_loads) {
    offered.insert({&load.min_mw, &load.bid});
    drop(load.energy_mwh);
  }
  std::erase_if(file_.bindings, [&](const Binding& binding) { return offered.contains(&binding.target(blank)); });
  if (gives_offers_) {
    blank.warnings.emplace_back(
        "the case's own price and offers are not used; the operator and the participants give them for each day");
  }
  if (blank.forbid_identical_intervals) {
    blank.warnings.emplace_back(
        "forbid_identical_intervals is not applied, since a refusal would give a rival's sealed offer away");
    blank.forbid_identical_intervals = false;
  }
}

Date StandingCase::sample_date() const {
  const std::optional<DateRange> days = file_.calendar.whole_days();
  if (!days) return *to_date(kOrdinaryDay);
  const Seconds length = clock_.first_instant((days->first + 1) * kDay) - clock_.first_instant(days->first * kDay);
  return length == kDay || days->last <= days->first ? days->first : days->first + 1;
}

Periods StandingCase::periods(Date date) const {
  Periods periods{.clock = clock_, .start = clock_.first_instant(date * kDay), .dated = true};
  const Seconds length = clock_.first_instant((date + 1) * kDay) - periods.start;
  periods.step = std::llround(file_.blank.step_minutes * kMinute);
  if (periods.step < kMinute || length % periods.step != 0) {
    refuse("", fmt("periods of {:g} minutes do not divide the {} minutes of {}; set [series] step_minutes to 5, 15, 30 "
                   "or 60",
                   file_.blank.step_minutes, length / kMinute, date_text(date)));
  }
  periods.count = static_cast<int>(length / periods.step);
  check_limit("", periods.count, kMostPeriods, "periods");
  return periods;
}

Case StandingCase::day(Date date) const {
  const Periods laid_out = periods(date);
  Case market_case = file_.blank;
  market_case.warnings.clear();  // They are about the case, and were told when it was read.
  market_case.origin.date = date_text(date);
  for (Seconds start = laid_out.start; start < laid_out.end(); start += laid_out.step)
    market_case.periods.push_back(laid_out.label(start));
  for (const auto& [target, recipe] : file_.bindings) {
    Series& series = target(market_case);
    try {
      series = cut(recipe, laid_out, market_case.warnings);
    } catch (const InputError&) {
      if (&series != &market_case.load_scale) throw;
      series.clear();
    }
  }
  return market_case;
}

Series StandingCase::network_tariff(Date date) const {
  const Periods laid_out = periods(date);
  std::vector<std::string> unused;
  Series tariff = cut(file_.invoice_rules.network_tariff, laid_out, unused);
  tariff.resize(laid_out.count, Series::value_type(tariff.front()));
  return tariff;
}

}  // namespace feedermarket::readers
