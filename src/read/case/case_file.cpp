#include "read/case/case_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "circuit/circuit.hpp"
#include "feedermarket/names.hpp"
#include "model/doubts.hpp"
#include "model/feeder.hpp"
#include "model/participants/substation.hpp"
#include "read/case/case_draft.hpp"
#include "read/case/keys.hpp"
#include "read/case/line_changes.hpp"
#include "read/case/parties.hpp"
#include "read/limits.hpp"
#include "read/network/network_file.hpp"
#include "read/table/units.hpp"

namespace feedermarket::readers {
namespace {

using Kind = Value::Kind;

const Words kTopKeys =
    Words{"format", "name", "currency", "network", "series", "substation", "load", "generation", "objective"} +
    unpaid_kind_names() + Words{"retailer", "offers", "misdp", "forecast_error", "market"} + flexible_kind_names();
const Words kOffersKeys{"file",   "periods_file", "forbid_identical_intervals", "timezone", "date_order",
                        "stamps", "storage_file", "flexible_load_file"};

class CaseReader {
 public:
  CaseReader(Files& files, const Value& document, Remarks& remarks, Faults& faults)
      : files_(files),
        remarks_(remarks),
        faults_(faults),
        top_(document, "the case", kTopKeys, faults),
        timing_(document["series"], "[series]", {"file", "step_minutes", "timezone", "date_order", "stamps"}, faults),
        draft_(files, timing_, remarks, faults) {}

  CaseFile read() && {
    if (top_.number("format", 1) != 1) top_.wrong("format", "1, the only format that this version reads");
    case_.name = top_.text("name", std::filesystem::path(top_.place()).stem().string());
    for (const char* table : {"network", "substation"}) {
      if (top_[table].given()) continue;
      faults_.add(top_.place(), fmt("there is no [{}] table; add it", table));
      faults_.throw_if_any();
    }
    read_network();
    read_substation();
    read_loads();
    read_settings();
    read_market_rules();
    read_offers();
    const ForecastErrors errors = read_forecast_errors(top_["forecast_error"], "[forecast_error]", faults_);
    check_currencies();
    read_calendar();
    case_.warnings = std::move(remarks_.warnings);
    return {std::move(case_), std::move(draft_.bindings), std::move(calendar_), errors, std::move(invoice_rules_)};
  }

 private:
  Section section(std::string_view key, const Words& keys) { return {top_[key], fmt("[{}]", key), keys, faults_}; }

  void read_network() {
    const Section network = section(
        "network", Words{"file", "v_min_pu", "v_max_pu"} + line_limit_keys() + Words{"line", "taps", "normamps"});
    if (!network["file"].given()) network.missing("file");
    const std::string file = network.path("file");
    if (file.empty()) faults_.throw_if_any();
    NetworkFile read = open_network_file(files_, file);
    case_.network = std::move(read.network);
    draft_.buses.emplace(case_.network);
    read_lines(network);
    refuse_unequal_shifts(case_.network, read.shift_deg);
    for (const char* key : {"v_min_pu", "v_max_pu"}) {
      if (!network[key].given() && network[key].factor != 1) network.missing(key);
    }
    draft_.bind(network, "v_min_pu", &Case::v_min_pu);
    draft_.bind(network, "v_max_pu", &Case::v_max_pu);
  }

  void read_lines(const Section& network) {
    const auto words = words_of(Taps{});
    case_.taps = from_name<Taps>(network.choice("taps", {words.begin(), words.end()})).value_or(Taps::fixed);
    const bool has_controls = case_.network.circuit && case_.network.circuit->controls_move_taps;
    if (has_controls && !network["taps"].given()) case_.taps = Taps::scheduled;
    if (network.flag("normamps", false)) apply_normal_ratings(network, case_.network);
    const auto read_series = [&](const Section& section, std::string_view key) {
      return draft_.series.read(section, key, std::nullopt);
    };
    ScheduleDrafts schedules;
    change_lines(network, *draft_.buses, read_series, case_.network, schedules);
    for (auto& [buses, schedule] : schedules) {
      const std::size_t row = case_.line_schedules.size();
      case_.line_schedules.push_back({schedule.from, schedule.to});
      for (std::size_t n = 0; n < kScheduledMembers.size(); ++n) {
        const auto target = [row, n](Case& c) -> Series& { return c.line_schedules[row].*kScheduledMembers[n].series; };
        if (schedule.recipes[n]) draft_.bindings.push_back({target, std::move(*schedule.recipes[n])});
      }
    }
  }

  void read_root_voltage(const Section& terms) {
    if (is_series(terms["v_pu"]))
      return draft_.bind(terms, "v_pu", [](Case& c) -> Series& { return c.substation.v_pu; }, true);
    const double v_pu = terms.number("v_pu", 1);
    if (!(v_pu >= kSubstationVoltagePu.low && v_pu <= kSubstationVoltagePu.high))
      terms.wrong("v_pu", "a voltage in per unit, near 1");
    for (Bus& bus : case_.network.buses) {
      if (bus.root_v_pu && faults_.empty()) bus.root_v_pu = terms.number("v_pu", bus.root_v_pu);
    }
  }

  void read_substation() {
    const Section terms =
        section("substation", {"price", "v_pu", "import_max_mw", "export_max_mw", "q_min_mvar", "q_max_mvar"});
    const auto term = [](Series Substation::* member) {
      return [member](Case& c) -> Series& { return c.substation.*member; };
    };
    draft_.bind(terms, "price", term(&Substation::price), true);
    price_ = draft_.bindings.back().recipe.timed_column;
    draft_.bind(terms, "import_max_mw", term(&Substation::import_max_mw));
    draft_.bind(terms, "export_max_mw", term(&Substation::export_max_mw));
    draft_.bind(terms, "q_min_mvar", term(&Substation::q_min_mvar));
    draft_.bind(terms, "q_max_mvar", term(&Substation::q_max_mvar));
    read_root_voltage(terms);
    const std::string exported = price_ ? price_->currency : "";
    case_.currency = top_.text("currency", exported);
    if (!exported.empty() && case_.currency != exported) {
      remarks_.warnings.push_back(
          placed(price_->file(),
                 fmt("its prices are in {}, and currency = \"{}\" does not convert them", exported, case_.currency)));
    }
  }

  void read_loads() {
    const Section load = section("load", {"scale", "file", "timezone", "date_order", "stamps"});
    draft_.bind(load, "scale", &Case::load_scale);
    draft_.bind(section("generation", {"scale"}), "scale", &Case::generation_scale);
    std::vector<std::string> without_q;
    for (auto& [bus, group] : period_tables().loads(load, *draft_.buses)) {
      if (draft_.buses->find(bus) == nullptr) faults_.add(group.place, draft_.unknown_bus(bus));
      if (!group.timed_columns.contains("p_mw"))
        faults_.add(group.place, fmt("p_mw of bus {} is empty; give a number", bus));
      if (!group.timed_columns.contains("q_mvar")) without_q.push_back(bus);
      if (group.by_id) draft_.warn_of_namesake(bus, group.place);
      const std::size_t k = case_.loads.size();
      case_.loads.push_back({.bus = bus});
      for (const auto& [column, timed_column] : group.timed_columns) {
        Series Load::* member = column == "p_mw" ? &Load::p_mw : &Load::q_mvar;
        draft_.bindings.push_back(
            {[k, member](Case& c) -> Series& { return c.loads[k].*member; }, {.timed_column = timed_column}});
      }
    }
    if (without_q.empty()) return;
    remarks_.warnings.push_back(placed(
        load.path("file"), "there is no q_mvar, so these buses draw no reactive power: " + short_list(without_q)));
  }

  void read_settings() {
    const Section objective = section("objective", keys_of<ObjectiveTerms>());
    ObjectiveTerms& terms = case_.objective;
    terms.carbon_price = objective.number("carbon_price", terms.carbon_price);
    terms.carbon_in_dispatch = objective.flag("carbon_in_dispatch", terms.carbon_in_dispatch);
    terms.deviation_weight = objective.number("deviation_weight", terms.deviation_weight);
    draft_.bind(objective, "carbon_t_per_mwh", [](Case& c) -> Series& { return c.objective.carbon_t_per_mwh; });
    const Section misdp = section("misdp", keys_of<MisdpSettings>());
    MisdpSettings& settings = case_.misdp;
    settings.duality_gap = misdp.number("duality_gap", settings.duality_gap);
    settings.big_m = misdp.number("big_m", settings.big_m);
    settings.literal_dual = misdp.flag("literal_dual", settings.literal_dual);
    settings.semidefinite_blocks = misdp.flag("semidefinite_blocks", settings.semidefinite_blocks);
    settings.start_from_search = misdp.flag("start_from_search", settings.start_from_search);
  }

  void read_market_rules() {
    const Section market = section("market", keys_of<MarketRules>() + Words{"imbalance_surcharge", "network_tariff"});
    invoice_rules_.imbalance_surcharge = market.ranged("imbalance_surcharge", 0, 0, kLargestValue);
    invoice_rules_.network_tariff = draft_.series.read(market, "network_tariff", Series{0});
    MarketRules& rules = case_.market;
    rules.bid_floor = market.number("bid_floor", rules.bid_floor);
    rules.bid_cap = market.number("bid_cap", rules.bid_cap);
    // These have no default to multiply, so `*=` alone is reported as a missing key.
    for (const auto& [key, rule] :
         {std::pair("uplift_max", &rules.uplift_max), std::pair("lost_load_price", &rules.lost_load_price)}) {
      if (market[key].given() || market[key].factor != 1) *rule = market.number(key);
    }
  }

  void read_offers() {
    const Section offers = section("offers", kOffersKeys);
    case_.forbid_identical_intervals = offers.flag("forbid_identical_intervals", false);
    std::map<std::string, ColumnGroup> varying = period_tables().offers(offers, flexible_period_columns(top_));
    read_parties(top_, varying, draft_);
    read_retailers(top_.tables("retailer"), std::move(varying), draft_);
  }

  // Nothing is converted, so every currency that a header names should be the case's, or else the same.
  void check_currencies() {
    if (remarks_.currencies.empty()) return;
    const std::string named = unit_in(case_.currency).currency;
    const std::string& usual = named.empty() ? remarks_.currencies[0].code : named;
    for (const StatedCurrency& stated : remarks_.currencies) {
      if (may_be_same_currency(stated.code, usual)) continue;
      remarks_.warnings.push_back(
          placed(stated.file, fmt("column {} is in {}, but other money is in {}; nothing is converted",
                                  in_quotes(stated.header), stated.code, usual)));
    }
  }

  void read_calendar() {
    Calendar::Settings settings{.place = top_.place()};
    if (timing_["timezone"].given()) settings.clock = Clock::named(timing_.text("timezone"), timing_["timezone"].place);
    if (timing_["step_minutes"].given()) settings.step_minutes = timing_.number("step_minutes");
    for (const Binding& binding : draft_.bindings)
      settings.longest_list = std::max(settings.longest_list, binding.recipe.fixed.size());
    faults_.throw_if_any();
    const std::shared_ptr<const TimedColumn> main = draft_.series.main_column();
    std::vector<std::shared_ptr<TimedColumn>> timed_columns = draft_.series.timed_columns();
    std::ranges::stable_sort(timed_columns, {}, [&](const auto& timed_column) {
      return timed_column == main ? 0 : timed_column == price_ ? 1 : 2;
    });
    calendar_ = Calendar(timed_columns, std::move(settings), remarks_.warnings);
    if (draft_.confusable.empty()) return;
    remarks_.warnings.push_back("some bus ids are the number in another bus's name, so check them or give bus_name: " +
                                short_list(draft_.confusable, 3));
  }

  PeriodTableReader period_tables() { return {files_, draft_.series, remarks_, faults_}; }

  Files& files_;
  Remarks& remarks_;
  Faults& faults_;
  const Section top_;
  const Section timing_;
  CaseDraft draft_;
  Case& case_ = draft_.market_case;
  std::shared_ptr<const TimedColumn> price_;
  Calendar calendar_;
  InvoiceRules invoice_rules_;
};

// The rows of a table of offers join the case's own tables of that kind, so that overrides reach both.
void add_offers(Files& files, Value& document, Remarks& remarks, Faults& faults) {
  const auto add = [&](std::string_view file_key, std::string_view kind, const Words& keys) {
    Faults reported_later;
    const std::string file = Section(document["offers"], "", kOffersKeys, reported_later).path(file_key);
    if (file.empty()) return;
    Value& list = document.entry(kind);
    if (!list.given()) list.kind = Kind::list;
    for (Value& offer : read_offers_table(files, file, keys, remarks, faults)) list.items.push_back(std::move(offer));
  };
  add("file", "retailer", retailer_keys());
  for_each_flexible_kind(
      [&]<typename Flexible>(Flexible) { add(file_key<Flexible>(), Flexible::kName, keys_of_kind<Flexible>()); });
}

// At night an inverter draws a little, so measured PV output dips just below 0.
void ignore_standby_draw(Case& market_case) {
  constexpr double kLargestStandbyShare = 0.05;
  for (Retailer& retailer : market_case.retailers) {
    const auto is_standby = [](double share) { return share < 0 && share >= -kLargestStandbyShare; };
    if (std::ranges::none_of(retailer.availability, is_standby)) continue;
    std::ranges::replace_if(retailer.availability, is_standby, 0.0);
    market_case.warnings.push_back(
        placed(retailer.source, fmt("availability just below 0 is taken as 0 (retailer {})", retailer.name)));
  }
}

void drop_repeats(std::vector<std::string>& texts) {
  std::set<std::string> seen;
  std::erase_if(texts, [&](const std::string& text) { return !seen.insert(text).second; });
}

}  // namespace

Case CaseFile::day(std::optional<Date> date, std::optional<std::uint32_t> draw) const {
  Case market_case = blank;
  market_case.origin.date = date ? date_text(*date) : "";
  const Periods periods = calendar.lay_out(date, market_case);
  std::map<const TimedColumn*, Series> values_of;
  for (const auto& [target, recipe] : bindings) {
    const TimedColumn* timed_column = recipe.timed_column.get();
    if (timed_column != nullptr && !values_of.contains(timed_column))
      values_of[timed_column] = timed_column->values_in(periods, market_case.warnings);
    if (recipe.fixed.size() > 1 && std::ssize(recipe.fixed) != periods.count) {
      refuse("", fmt("{} has {} values, but the day has {} periods; give one value, or one for each period",
                     recipe.label, recipe.fixed.size(), periods.count));
    }
    target(market_case) = recipe.transformed(timed_column != nullptr ? values_of[timed_column] : recipe.fixed);
  }
  ignore_standby_draw(market_case);
  add_doubts_about_offers(market_case, market_case.warnings);
  drop_repeats(market_case.warnings);
  ForecastErrors drawn = errors;
  drawn.draw = draw.value_or(errors.draw);
  drawn.apply(market_case);
  return market_case;
}

CaseFile read_case_file(Files& files, const std::string& name, const std::vector<std::string>& overrides,
                        const std::function<void(Value&)>& amend) {
  const std::string& bytes = files.read(name);
  check_limit(name, bytes.size() / kMegabyte, kMostCaseFileBytes / kMegabyte, "MB in a case file");
  Value document = parse_toml(decode_text(bytes, name), name);
  Faults faults;
  Remarks remarks;
  apply_overrides(document, overrides, false);
  add_offers(files, document, remarks, faults);
  apply_overrides(document, overrides, true);
  if (amend) amend(document);
  CaseFile parsed = CaseReader(files, document, remarks, faults).read();
  parsed.blank.origin = {.overrides = overrides, .files = files.take_used()};
  return parsed;
}

std::filesystem::path case_file_at(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) return path / "case.toml";
  const std::string extension = extension_of(path.string());
  if (extension == ".m" || extension == ".mat" || extension == ".csv" || extension == ".xlsx") {
    refuse(path.string(),
           "this is not a case file; give a TOML file that names it (`feedermarket example DIR` writes one)");
  }
  return path;
}

}  // namespace feedermarket::readers
