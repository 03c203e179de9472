#include "read/case/series_reader.hpp"

#include <algorithm>
#include <cmath>

#include "feedermarket/errors.hpp"
#include "read/limits.hpp"
#include "read/series/plain_table.hpp"
#include "read/series/prices/exports.hpp"
#include "read/table/units.hpp"

namespace feedermarket::readers {
namespace {

using Kind = Value::Kind;

const Words kTransformKeys{"times", "times_abs", "plus", "min", "max"};
const Words kSourceKeys{"column", "file", "node", "model", "timezone", "date_order", "stamps", "typical_year"};
const Words kPvKeys{"tilt_deg", "azimuth_deg", "albedo", "noct_c", "power_per_kelvin", "losses"};
const Words kWindKeys{"hub_height_m",  "measured_height_m", "shear_exponent", "cut_in_m_per_s",
                      "rated_m_per_s", "cut_out_m_per_s",   "power_curve"};

PvModel read_pv(const Section& section) {
  const PvModel usual;
  return {.tilt_deg = section.ranged("tilt_deg", usual.tilt_deg, 0, 90),
          .azimuth_deg = section.ranged("azimuth_deg", usual.azimuth_deg, 0, 360),
          .albedo = section.ranged("albedo", usual.albedo, 0, 1),
          .noct_c = section.ranged("noct_c", usual.noct_c, 20, 80),
          .power_per_kelvin = section.ranged("power_per_kelvin", usual.power_per_kelvin, -0.02, 0),
          .losses = section.ranged("losses", usual.losses, 0, 1)};
}

WindModel read_wind(const Section& section) {
  WindModel model;
  model.hub_height_m = section.ranged("hub_height_m", model.hub_height_m, 1, 500);
  if (section["measured_height_m"].given()) model.measured_height_m = section.ranged("measured_height_m", 0, 1, 500);
  model.shear_exponent = section.ranged("shear_exponent", model.shear_exponent, 0, 1);
  model.cut_in_m_per_s = section.ranged("cut_in_m_per_s", model.cut_in_m_per_s, 0, 50);
  model.rated_m_per_s = section.ranged("rated_m_per_s", model.rated_m_per_s, model.cut_in_m_per_s + 0.1, 100);
  model.cut_out_m_per_s = section.ranged("cut_out_m_per_s", model.cut_out_m_per_s, model.rated_m_per_s, 100);
  const Value& curve = section["power_curve"];
  for (const Value& point : curve.items) {
    if (point.items.size() != 2 || std::ranges::count(point.items, Kind::number, &Value::kind) != 2) break;
    const double speed = point.items[0].number;
    const double share = point.items[1].number;
    if (!(speed > (model.power_curve.empty() ? -1 : model.power_curve.back().first) && share >= 0 && share <= 1)) break;
    model.power_curve.emplace_back(speed, share);
  }
  if (curve.given() && model.power_curve.size() < std::max<std::size_t>(curve.items.size(), 2)) {
    section.fault("power_curve", "power_curve is not a curve; give pairs [m/s, share from 0 to 1] at rising speeds");
  }
  return model;
}

Series read_list(const Section& section, const Value& list) {
  check_limit(list.place, list.items.size(), kMostPeriods, "periods");
  if (list.items.empty()) section.fault(list.key, fmt("{} is an empty list; give a number for each period", list.key));
  Series values;
  for (const Value& item : list.items) {
    const auto number = item.kind == Kind::number ? item.number : parse_plain_number(item.text);
    if (!number)
      section.fault(list.key, fmt("item {} of {} is {}; give a number", values.size() + 1, list.key, item.shown()));
    values.push_back(number.value_or(0));
  }
  return values;
}

void describe_source(const Value& value, std::string& identity) {
  if (std::ranges::find(kTransformKeys, value.key) != kTransformKeys.end()) return;
  identity += fmt("\n{}={}*{}", value.key, value.text, value.factor);
  for (const Value& item : value.items) describe_source(item, identity);
}

}  // namespace

Series SeriesRecipe::transformed(Series values) const {
  for (double& x : values) {
    if (std::isfinite(x)) x = factor * std::clamp(times * x + times_abs * std::abs(x) + plus, min, max);
  }
  return values;
}

TimeSettings SeriesReader::time_settings(const Section& section) const {
  TimeSettings settings{.step_minutes = step_minutes_};
  if (section["timezone"].given()) settings.clock = Clock::named(section.text("timezone"), section["timezone"].place);
  if (const std::string marks = section.choice("stamps", {"start", "end"}); !marks.empty()) {
    settings.marks = marks == "end" ? Marks::end : Marks::start;
  }
  if (const std::string order = section.choice("date_order", {"dmy", "mdy"}); !order.empty()) {
    settings.order = order == "dmy" ? DateOrder::day_first : DateOrder::month_first;
  }
  return settings;
}

SeriesReader::SeriesReader(Files& files, const Section& series, Remarks& remarks, Faults& faults)
    : files_(files), remarks_(remarks), faults_(faults), main_file_(series.path("file")) {
  if (const Value& step = series["step_minutes"]; step.kind == Kind::number && step.number > 0) {
    step_minutes_ = step.number * step.factor;
  }
  main_settings_ = time_settings(series);
  main_settings_.clock.reset();  // That is the market's zone, which an export or a UTC column need not share.
}

SeriesRecipe SeriesReader::read(const Section& section, std::string_view key, const std::optional<Series>& fallback) {
  const Value& value = section[key];
  SeriesRecipe recipe{.factor = value.factor, .label = placed(value.place, key)};
  if (!value.given()) {
    if (!fallback) section.missing(key);
    recipe.fixed = fallback.value_or(Series{0});
  } else if (value.kind == Kind::list) {
    recipe.fixed = read_list(section, value);
  } else if (value.kind == Kind::table) {
    read_table_form(value, recipe);
  } else if (value.kind == Kind::number) {
    recipe.fixed = {value.number};
  } else if (main_file_.empty() && parse_plain_number(value.text)) {
    recipe.fixed = {*parse_plain_number(value.text)};
  } else if (value.kind == Kind::flag || main_file_.empty() || value.text.empty()) {
    section.wrong(key, "a number, a list, or the name of a column in a table that [series] file names");
  } else {
    try {
      recipe.timed_column = timed_column(main_file_, {.column = value.text, .time = main_settings_}, {}, value.text);
    } catch (const InputError& error) {
      if (!sheets_.contains(main_file_) || Table(sheet(main_file_), {value.text}).find(value.text) != kNoColumn) throw;
      const auto number = parse_plain_number(value.text);
      if (!number) section.fault(key, fmt("{} is {}, which names no series. {}", key, value.shown(), error.what()));
      recipe.fixed = {number.value_or(0)};
    }
  }
  if (recipe.timed_column) remark_on_unit(key, recipe);
  return recipe;
}

// A series that is scaled is taken to have been converted.
void SeriesReader::remark_on_unit(std::string_view key, const SeriesRecipe& recipe) {
  const std::optional<OwnUnit> own = own_unit(key == "price" ? "bid" : key);
  if (!own || recipe.times != 1 || recipe.factor != 1) return;
  const TimedColumn& timed_column = *recipe.timed_column;
  const Unit stated = unit_of_header(timed_column.header);
  if (!stated.currency.empty() && timed_column.currency.empty()) {
    remarks_.currencies.push_back({timed_column.file(), timed_column.header, stated.currency});
  }
  if (own->agrees_with(stated)) return;
  remarks_.warnings.push_back(
      placed(timed_column.file(),
             fmt("column {} is taken as it stands, but {} is {}; to convert it, give the series a factor with times",
                 in_quotes(timed_column.header), key, own->shown)));
}

void SeriesReader::read_table_form(const Value& value, SeriesRecipe& recipe) {
  const std::string named_model = lowered(value["model"].text);
  Words keys = kSourceKeys;
  for (const Words* more : {&kTransformKeys, named_model == "pv"     ? &kPvKeys
                                             : named_model == "wind" ? &kWindKeys
                                                                     : nullptr}) {
    if (more != nullptr) keys.insert(keys.end(), more->begin(), more->end());
  }
  Value unscaled = value;
  unscaled.factor = 1;
  const Section section(unscaled, "the series " + value.key, keys, faults_);
  recipe.times = section.number("times", 1);
  recipe.times_abs = section.number("times_abs", 0);
  recipe.plus = section.number("plus", 0);
  recipe.min = section.number("min", -kNoLimit);
  recipe.max = section.number("max", kNoLimit);
  if (recipe.min > recipe.max)
    section.fault("min", fmt("min {:g} is above max {:g}; correct one", recipe.min, recipe.max));
  const bool own_file = value["file"].given();
  const std::string file = own_file ? section.path("file") : main_file_;
  SeriesChoice choice{
      .column = section.text("column", ""), .node = section.text("node", ""), .time = time_settings(section)};
  if (!own_file && !choice.time.marks) choice.time.marks = main_settings_.marks;
  if (!own_file && choice.time.order == DateOrder::unknown) choice.time.order = main_settings_.order;
  WeatherChoice weather;
  const std::string model = section.choice("model", {"pv", "wind"});
  if (model == "pv") weather.model = read_pv(section);
  if (model == "wind") weather.model = read_wind(section);
  if (value["typical_year"].given()) weather.typical_year = section.flag("typical_year", false);
  if (file.empty()) section.fault("file", "there is no file to read; give file here or under [series]");
  if (!faults_.empty()) return;
  std::string identity = "\n";
  for (const Value& item : value.items) describe_source(item, identity);
  recipe.timed_column = timed_column(file, choice, weather, identity);
}

const SheetPointer& SeriesReader::sheet(const std::string& file) {
  if (!sheets_.contains(file)) sheets_.emplace(file, read_sheet(files_, file));
  return sheets_[file];
}

// An empty `identity` asks for a file's times alone.
std::shared_ptr<const TimedColumn> SeriesReader::timed_column(const std::string& file, const SeriesChoice& choice,
                                                              const WeatherChoice& weather,
                                                              const std::string& identity) {
  std::shared_ptr<const TimedColumn>& known = known_[file + '\n' + identity];
  if (known) return known;
  return known = timed_columns_.emplace_back(
             std::make_shared<TimedColumn>(read_timed_column(file, choice, weather, !identity.empty())));
}

TimedColumn SeriesReader::read_timed_column(const std::string& file, const SeriesChoice& choice,
                                            const WeatherChoice& weather, bool needs_values) {
  const bool is_document = is_entsoe_document(files_, file);
  if (auto timed_column = is_document ? std::nullopt : read_weather(sheet(file), choice, weather))
    return std::move(*timed_column);
  if (weather.model.index() > 0 || weather.typical_year) {
    refuse(file, "this is not a TMY3, NSRDB, EPW or PVGIS weather file; give one, or name a column instead of a model");
  }
  if (is_document) return read_entsoe_document(files_.read(file), file, choice);
  if (auto timed_column = read_omie(*sheet(file), choice)) return std::move(*timed_column);
  if (auto timed_column = read_export(sheet(file), choice)) return std::move(*timed_column);
  return read_plain_table(sheet(file), choice, needs_values);
}

std::shared_ptr<const TimedColumn> SeriesReader::add_timed_column(const Table& table, const Times& times, int column,
                                                                  std::string subject) {
  return timed_columns_.emplace_back(
      std::make_shared<TimedColumn>(timed_column_of(table, column, std::move(subject), times)));
}

std::shared_ptr<const TimedColumn> SeriesReader::main_column() {
  if (main_file_.empty()) return nullptr;
  const auto used = std::ranges::find(timed_columns_, main_file_, &TimedColumn::file);
  return used != timed_columns_.end() ? *used : timed_column(main_file_, {.time = main_settings_}, {}, "");
}

bool is_series(const Value& value) {
  return value.kind == Kind::list || value.kind == Kind::table ||
         (value.kind == Kind::text && !parse_plain_number(trimmed(value.text)));
}

}  // namespace feedermarket::readers
