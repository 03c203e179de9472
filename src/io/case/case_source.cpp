#include "io/case/case_source.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/case/case_draft.hpp"
#include "io/limits.hpp"
#include "io/network/network_file.hpp"
#include "model/doubts.hpp"

namespace feedermarket::io {
namespace {

using Kind = Value::Kind;

const Words kTopKeys{"format",    "name",      "currency", "network", "series", "substation",     "load",  "generation",
                     "objective", "capacitor", "retailer", "offers",  "misdp",  "forecast_error", "market"};
const Words kOffersKeys{"file", "periods_file", "forbid_identical_intervals", "timezone", "date_order", "stamps"};

void limit_line(const Section& section, Line& line) {
  line.p_max_mw = section.number("p_max_mw", line.p_max_mw);
  line.q_max_mvar = section.number("q_max_mvar", line.q_max_mvar);
  line.s_max_mva = section.number("s_max_mva", line.s_max_mva);
  line.i_max_ka = section.number("i_max_ka", line.i_max_ka);
}

void check_line_limits(const Section& section) {
  for (const char* key : {"p_max_mw", "q_max_mvar", "s_max_mva", "i_max_ka"}) {
    if (section[key].given() && section.number(key) <= 0) section.wrong(key, "a positive limit, or inf for none");
  }
}

class CaseReader {
 public:
  CaseReader(Files& files, const Value& document, Faults& faults)
      : files_(files),
        faults_(faults),
        top_(document, "the case", kTopKeys, faults),
        timing_(document["series"], "[series]", {"file", "step_minutes", "timezone", "date_order", "stamps"}, faults),
        draft_(files, timing_, faults) {}

  CaseSource read(std::vector<std::string> warnings) && {
    case_.warnings = std::move(warnings);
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
    for (const Value& capacitor : top_.tables("capacitor")) read_capacitor(capacitor);
    read_offers();
    const ForecastErrors errors = read_forecast_errors();
    read_calendar();
    return {std::move(case_), std::move(draft_.bindings), std::move(calendar_), errors};
  }

 private:
  Section section(std::string_view key, const Words& keys) { return {top_[key], fmt("[{}]", key), keys, faults_}; }

  void read_network() {
    const Section network =
        section("network", {"file", "v_min_pu", "v_max_pu", "p_max_mw", "q_max_mvar", "s_max_mva", "i_max_ka", "line"});
    if (!network["file"].given()) network.missing("file");
    const std::string file = network.path("file");
    if (file.empty()) faults_.throw_if_any();
    case_.network = read_network_file(files_, file);
    draft_.buses.emplace(case_.network.buses);
    check_line_limits(network);
    for (Line& line : case_.network.lines) {
      if (faults_.empty()) limit_line(network, line);
    }
    for (const Value& line : network.tables("line")) read_line(line);
    for (const char* key : {"v_min_pu", "v_max_pu"}) {
      if (!network[key].given() && network[key].factor != 1) network.missing(key);
    }
    draft_.bind(network, "v_min_pu", &Case::v_min_pu);
    draft_.bind(network, "v_max_pu", &Case::v_max_pu);
  }

  void read_line(const Value& value) {
    const Section change(
        value, "[[network.line]]",
        {"from", "to", "from_name", "to_name", "p_max_mw", "q_max_mvar", "s_max_mva", "i_max_ka", "in_service"},
        faults_);
    const auto end = [&](const std::string& key) {
      return change[key + "_name"].given()
                 ? draft_.buses->choose(change.text(key, ""), change.text(key + "_name"), value.place, faults_)
                 : draft_.buses->id(change.text(key));
    };
    const std::string from = end("from");
    const std::string to = end("to");
    check_line_limits(change);
    bool found = from.empty() || to.empty();
    for (Line& line : case_.network.lines) {
      if (std::minmax(line.from, line.to) != std::minmax(from, to)) continue;
      found = true;
      if (faults_.empty()) limit_line(change, line);
      line.in_service = change.flag("in_service", line.in_service);
      if (change["in_service"].given()) line.open_at_from = line.open_at_to = false;
    }
    if (!found) change.fault("from", fmt("no line joins buses {} and {}; use one that `flow` lists", from, to));
  }

  void read_substation() {
    const Section terms =
        section("substation", {"price", "v_pu", "import_max_mw", "export_max_mw", "q_min_mvar", "q_max_mvar"});
    const auto term = [](Series Substation::* member) {
      return [member](Case& c) -> Series& { return c.substation.*member; };
    };
    draft_.bind(terms, "price", term(&Substation::price), true);
    price_ = draft_.bindings.back().source.track;
    draft_.bind(terms, "import_max_mw", term(&Substation::import_max_mw));
    draft_.bind(terms, "export_max_mw", term(&Substation::export_max_mw));
    draft_.bind(terms, "q_min_mvar", term(&Substation::q_min_mvar));
    draft_.bind(terms, "q_max_mvar", term(&Substation::q_max_mvar));
    if (const double v_pu = terms.number("v_pu", 1); !(v_pu >= 0.5 && v_pu <= 1.5))
      terms.wrong("v_pu", "a voltage in per unit, near 1");
    for (Bus& bus : case_.network.buses) {
      if (bus.root_v_pu && faults_.empty()) bus.root_v_pu = terms.number("v_pu", bus.root_v_pu);
    }
    const std::string exported = price_ ? price_->currency : "";
    case_.currency = top_.text("currency", exported);
    if (!exported.empty() && case_.currency != exported) {
      case_.warnings.push_back(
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
      if (!group.tracks.contains("p_mw")) faults_.add(group.place, fmt("p_mw of bus {} is empty; give a number", bus));
      if (!group.tracks.contains("q_mvar")) without_q.push_back(bus);
      if (group.by_id) draft_.warn_of_namesake(bus, group.place);
      const std::size_t k = case_.loads.size();
      case_.loads.push_back({.bus = bus});
      for (const auto& [column, track] : group.tracks) {
        Series Load::* member = column == "p_mw" ? &Load::p_mw : &Load::q_mvar;
        draft_.bindings.push_back({[k, member](Case& c) -> Series& { return c.loads[k].*member; }, {.track = track}});
      }
    }
    if (without_q.empty()) return;
    case_.warnings.push_back(placed(
        load.path("file"), "there is no q_mvar, so these buses draw no reactive power: " + short_list(without_q)));
  }

  void read_settings() {
    const Section objective =
        section("objective", {"carbon_price", "carbon_t_per_mwh", "carbon_in_dispatch", "deviation_weight"});
    ObjectiveTerms& terms = case_.objective;
    terms.carbon_price = objective.number("carbon_price", terms.carbon_price);
    terms.carbon_in_dispatch = objective.flag("carbon_in_dispatch", terms.carbon_in_dispatch);
    terms.deviation_weight = objective.number("deviation_weight", terms.deviation_weight);
    draft_.bind(objective, "carbon_t_per_mwh", [](Case& c) -> Series& { return c.objective.carbon_t_per_mwh; });
    const Section misdp =
        section("misdp", {"duality_gap", "big_m", "literal_dual", "semidefinite_blocks", "start_from_search"});
    MisdpSettings& settings = case_.misdp;
    settings.duality_gap = misdp.number("duality_gap", settings.duality_gap);
    settings.big_m = misdp.number("big_m", settings.big_m);
    settings.literal_dual = misdp.flag("literal_dual", settings.literal_dual);
    settings.semidefinite_blocks = misdp.flag("semidefinite_blocks", settings.semidefinite_blocks);
    settings.start_from_search = misdp.flag("start_from_search", settings.start_from_search);
  }

  void read_market_rules() {
    const Section market = section("market", {"bid_floor", "bid_cap", "uplift_max"});
    MarketRules& rules = case_.market;
    rules.bid_floor = market.number("bid_floor", rules.bid_floor);
    rules.bid_cap = market.number("bid_cap", rules.bid_cap);
    // It has no default to multiply, so `*=` alone is reported as a missing key.
    const Value& uplift = market["uplift_max"];
    if (uplift.given() || uplift.factor != 1) rules.uplift_max = market.number("uplift_max");
  }

  ForecastErrors read_forecast_errors() {
    const Section table =
        section("forecast_error", {"load", "availability", "price", "hourly_correlation", "seed", "draw"});
    const auto whole = [&](std::string_view key) {
      const double value = table.ranged(key, 0, 0, 4e9);
      if (value != std::floor(value)) table.wrong(key, "a whole number");
      return faults_.empty() ? static_cast<std::uint32_t>(value) : 0;
    };
    return {.load = table.ranged("load", 0, 0, 1),
            .availability = table.ranged("availability", 0, 0, 1),
            .price = table.ranged("price", 0, 0, 1),
            .hourly_correlation = table.ranged("hourly_correlation", ForecastErrors().hourly_correlation, 0, 1),
            .seed = whole("seed"),
            .draw = whole("draw")};
  }

  void read_capacitor(const Value& value) {
    const Section capacitor(value, "[[capacitor]]", {"bus", "bus_name", "q_max_mvar"}, faults_);
    const std::size_t k = case_.capacitors.size();
    case_.capacitors.push_back({.bus = draft_.read_bus(capacitor)});
    draft_.bind(capacitor, "q_max_mvar", [k](Case& c) -> Series& { return c.capacitors[k].q_max_mvar; }, true);
  }

  void read_offers() {
    const Section offers = section("offers", kOffersKeys);
    case_.forbid_identical_intervals = offers.flag("forbid_identical_intervals", false);
    read_retailers(top_.tables("retailer"), period_tables().offers(offers), draft_);
  }

  void read_calendar() {
    Calendar::Settings settings{.place = top_.place()};
    if (timing_["timezone"].given()) settings.clock = Clock::named(timing_.text("timezone"), timing_["timezone"].place);
    if (timing_["step_minutes"].given()) settings.step_minutes = timing_.number("step_minutes");
    for (const Binding& binding : draft_.bindings)
      settings.longest_list = std::max(settings.longest_list, binding.source.fixed.size());
    faults_.throw_if_any();
    const std::shared_ptr<const Track> main = draft_.series.main_track();
    std::vector<std::shared_ptr<Track>> tracks = draft_.series.tracks();
    std::ranges::stable_sort(tracks, {}, [&](const auto& track) {
      return track == main ? 0 : track == price_ ? 1 : 2;
    });
    calendar_ = Calendar(tracks, std::move(settings), case_.warnings);
    if (draft_.confusable.empty()) return;
    case_.warnings.push_back("some bus ids are the number in another bus's name, so check them or give bus_name: " +
                             short_list(draft_.confusable, 3));
  }

  PeriodTableReader period_tables() { return {files_, draft_.series, case_.warnings, faults_}; }

  Files& files_;
  Faults& faults_;
  const Section top_;
  const Section timing_;
  CaseDraft draft_;
  Case& case_ = draft_.market_case;
  std::shared_ptr<const Track> price_;
  Calendar calendar_;
};

// The rows of an offers table join the case's own retailers, so that overrides reach both.
void add_offers(Files& files, Value& document, std::vector<std::string>& warnings, Faults& faults) {
  Faults reported_later;
  const std::string file = Section(document["offers"], "", kOffersKeys, reported_later).path("file");
  if (file.empty()) return;
  Value& retailers = document.entry("retailer");
  if (!retailers.given()) retailers.kind = Kind::list;
  for (Value& offer : read_offers_table(files, file, warnings, faults)) retailers.items.push_back(std::move(offer));
}

void drop_repeats(std::vector<std::string>& texts) {
  std::set<std::string> seen;
  std::erase_if(texts, [&](const std::string& text) { return !seen.insert(text).second; });
}

}  // namespace

Case CaseSource::day(std::optional<Date> date, std::optional<std::uint32_t> draw) const {
  Case market_case = blank;
  market_case.origin.date = date ? date_text(*date) : "";
  const Periods periods = calendar.lay_out(date, market_case);
  std::map<const Track*, Series> cuts;
  for (const auto& [target, source] : bindings) {
    const Track* track = source.track.get();
    if (track != nullptr && !cuts.contains(track)) cuts[track] = track->cut(periods, market_case.warnings);
    if (source.fixed.size() > 1 && std::ssize(source.fixed) != periods.count) {
      refuse("", fmt("{} has {} values, but the day has {} periods; give one value, or one for each period",
                     source.label, source.fixed.size(), periods.count));
    }
    target(market_case) = source.transformed(track != nullptr ? cuts[track] : source.fixed);
  }
  std::ranges::move(doubts_about_offers(market_case), std::back_inserter(market_case.warnings));
  drop_repeats(market_case.warnings);
  ForecastErrors drawn = errors;
  drawn.draw = draw.value_or(errors.draw);
  drawn.apply(market_case);
  return market_case;
}

CaseSource read_case_source(Files& files, const std::string& name, const std::vector<std::string>& overrides) {
  const std::string& bytes = files.read(name);
  check_limit(name, bytes.size() / kMegabyte, kMostCaseFileBytes / kMegabyte, "MB in a case file");
  Value document = parse_toml(decode_text(bytes, name), name);
  Faults faults;
  std::vector<std::string> warnings;
  apply_overrides(document, overrides, false);
  add_offers(files, document, warnings, faults);
  apply_overrides(document, overrides, true);
  CaseSource source = CaseReader(files, document, faults).read(std::move(warnings));
  source.blank.origin = {.overrides = overrides, .files = files.take_used()};
  return source;
}

std::filesystem::path case_file_at(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) return path / "case.toml";
  const std::string extension = extension_of(path.string());
  if (extension == ".m" || extension == ".mat" || extension == ".json" || extension == ".csv" || extension == ".xlsx") {
    refuse(path.string(),
           "this is not a case file; give a TOML file that names it (`feedermarket example DIR` writes one)");
  }
  return path;
}

}  // namespace feedermarket::io
