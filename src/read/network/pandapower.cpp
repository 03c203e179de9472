#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <unordered_map>

#include "read/limits.hpp"
#include "read/network/network_file.hpp"
#include "read/network/pandapower_transformer.hpp"

namespace feedermarket::readers {
namespace {

const std::set<std::string_view> kModelled{
    "bus",     "ext_grid",        "load",           "sgen", "gen", "shunt", "line", "trafo", "switch",
    "storage", "asymmetric_load", "asymmetric_sgen"};
// pandapower's converters write 99999 kA for a line without a rating.
constexpr double kUnratedKa = 9999;
// A line's resistance is given at 20 C. Unless it has its own alpha, it rises by this share for each kelvin.
constexpr double kRatedConductorC = 20;
constexpr double kUsualAlphaPerKelvin = 0.004;

// An asymmetric element's three phases together. `quantity` is "p" or "q".
double sum_of_phases(const Element& element, std::string_view quantity, std::string_view unit) {
  double sum = 0;
  for (const char phase : {'a', 'b', 'c'}) sum += element.number(fmt("{}_{}_{}", quantity, phase, unit), 0);
  return sum * element.number("scaling", 1);
}

class PandapowerReader {
 public:
  PandapowerReader(PandapowerTables tables, const std::string& name)
      : tables_(std::move(tables)), name_(name), options_(read_pandapower_options(tables_, name)) {}

  NetworkFile read() && {
    check_limit(name_, tables_.frames["bus"].rows.size(), kMostBuses, "buses");
    check_limit(name_, tables_.frames["line"].rows.size() + tables_.frames["trafo"].rows.size(), kMostLines, "lines");
    each("bus", &PandapowerReader::add_bus);
    faults_.throw_if_any();
    refuse_what_cannot_be_modelled();
    each("bus_geodata", &PandapowerReader::add_position);
    each_in_service("ext_grid", &PandapowerReader::add_root);
    each_in_service("load", &PandapowerReader::add_load);
    each_in_service("sgen", &PandapowerReader::add_generator);
    each_in_service("gen", &PandapowerReader::add_generator);
    each_in_service("storage", &PandapowerReader::add_storage);
    each_in_service("asymmetric_load", &PandapowerReader::add_asymmetric_load);
    each_in_service("asymmetric_sgen", &PandapowerReader::add_asymmetric_generator);
    each_in_service("shunt", &PandapowerReader::add_shunt);
    each("line", &PandapowerReader::add_line);
    each("trafo", &PandapowerReader::add_transformer);
    each("switch", &PandapowerReader::add_switch);
    if (std::ranges::none_of(network_.buses, [](const Bus& bus) { return bus.root_v_pu.has_value(); })) {
      faults_.add(name_, "no ext_grid is in service; add one at the substation");
    }
    faults_.throw_if_any();
    warn_of_fixed_generators(network_, name_, generators_);
    if (!stranded_.empty()) warn("left out with their buses, which are out of service: " + short_list(stranded_));
    if (!stores_.empty()) {
      warn("storage is a fixed injection at its saved power, and takes no part in the market: " +
           short_list(stores_, 4));
    }
    if (!unbalanced_.empty()) {
      warn("these are fixed injections of the sum of their phases, as if balanced: " + short_list(unbalanced_, 4));
    }
    return {std::move(network_), std::move(shift_deg_)};
  }

 private:
  void warn(std::string_view text) { network_.warnings.push_back(placed(name_, text)); }

  std::vector<Element> elements(std::string_view table) {
    std::vector<Element> found;
    const auto frame = tables_.frames.find(table);
    for (std::size_t row = 0; frame != tables_.frames.end() && row < frame->second.rows.size(); ++row) {
      found.push_back({frame->second, row, frame->first, name_, faults_});
    }
    return found;
  }

  void each(std::string_view table, void (PandapowerReader::*add)(const Element&)) {
    for (const Element& element : elements(table)) (this->*add)(element);
  }

  void each_in_service(std::string_view table, void (PandapowerReader::*add)(const Element&, Bus&)) {
    for (const Element& element : elements(table)) {
      Bus* bus = element.in_service() ? bus_of(element, "bus") : nullptr;
      if (bus != nullptr && dead_.contains(bus->id)) {
        stranded_.push_back(fmt("{} {}", table, element.index()));
      } else if (bus != nullptr) {
        (this->*add)(element, *bus);
      }
    }
  }

  void refuse_what_cannot_be_modelled() {
    for (const auto& [table, frame] : tables_.frames) {
      if (kModelled.contains(table) || !frame.columns.contains("in_service")) continue;
      const bool is_wired =
          std::ranges::any_of(frame.columns, [](const auto& c) { return c.first.find("bus") != std::string::npos; });
      bool any = false;
      for (const Element& element : elements(table)) {
        any = any || element.in_service();
        if (!is_wired || !element.in_service()) continue;
        element.fault(
            fmt("{} elements cannot be modelled; take it out of service, or replace it with lines, "
                "two-winding transformers, loads or static generators",
                table));
      }
      if (any) warn(fmt("the table {} is not used; taps and set points stay as they were saved", table));
    }
  }

  Bus* bus_of(const Element& element, std::string_view column) {
    const auto found = buses_.find(element.text(column));
    if (found != buses_.end()) return &network_.buses[found->second];
    element.fault(
        fmt("{} is {}, which is not in the table of buses; correct it", column, in_quotes(element.text(column))));
    return nullptr;
  }

  void add_bus(const Element& element) {
    Bus bus{
        .id = element.index(), .name = element.text("name"), .kv = element.number("vn_kv"), .source = element.place()};
    if (bus.kv <= 0) element.fault(fmt("vn_kv is {:g}; give a positive voltage", bus.kv));
    // pandapower fills in 0 and 2 where no limits were given.
    if (const double low = element.number("min_vm_pu", 0); low != 0) bus.v_min_pu = low;
    if (const double high = element.number("max_vm_pu", 2); high != 2) bus.v_max_pu = high;
    if (const auto* position = element.get<Position>("geo")) bus.position = *position;
    if (!element.in_service()) dead_.insert(bus.id);
    buses_[bus.id] = network_.buses.size();
    network_.buses.push_back(std::move(bus));
  }

  void add_position(const Element& element) {
    const auto bus = buses_.find(element.index());
    if (bus == buses_.end() || element.get<double>("x") == nullptr || element.get<double>("y") == nullptr) return;
    network_.buses[bus->second].position = {element.number("x"), element.number("y")};
  }

  void add_root(const Element& element, Bus& bus) {
    const double v_pu = element.number("vm_pu");
    if (bus.root_v_pu.value_or(v_pu) != v_pu) element.fault(fmt("bus {} is held at two voltages; keep one", bus.id));
    bus.root_v_pu = v_pu;
  }

  void add_load(const Element& element, Bus& bus) {
    for (const auto& [column, position] : element.frame.columns) {
      if (!options_.voltage_depend_loads || !column.starts_with("const_") || element.number(column, 0) == 0) continue;
      element.fault(fmt("{} is {:g}, but only loads of constant power can be modelled; set it to 0", column,
                        element.number(column)));
    }
    bus.load_p_mw += element.number("p_mw") * element.number("scaling", 1);
    bus.load_q_mvar += element.number("q_mvar", 0) * element.number("scaling", 1);
  }

  void add_generator(const Element& element, Bus& bus) {
    if (element.flag("slack", false)) return add_root(element, bus);
    if (options_.enforce_limits) check_within_limits(element);
    const double p_mw = element.number("p_mw") * element.number("scaling", 1);
    bus.generation_p_mw += p_mw;
    bus.generation_q_mvar += element.number("q_mvar", 0) * element.number("scaling", 1);
    generators_.push_back(fmt("{} {} ({:g} MW)", element.table, element.index(), p_mw));
  }

  static void check_within_limits(const Element& generator) {
    for (const std::string column : {"p_mw", "q_mvar"}) {
      if (!generator.has_column(column)) continue;
      const double value = generator.number(column, 0);
      if (value >= generator.number("min_" + column, -kNoLimit) && value <= generator.number("max_" + column, kNoLimit))
        continue;
      generator.fault(
          fmt("{} is outside its limits, which enforce_q_lims or enforce_p_lims in user_pf_options would "
              "apply; give the value that should hold",
              column));
    }
  }

  // Positive power charges it.
  void add_storage(const Element& element, Bus& bus) {
    const double p_mw = element.number("p_mw", 0) * element.number("scaling", 1);
    bus.generation_p_mw -= p_mw;
    bus.generation_q_mvar -= element.number("q_mvar", 0) * element.number("scaling", 1);
    stores_.push_back(fmt("storage {} ({} {:g} MW)", element.index(), p_mw < 0 ? "gives" : "takes", std::abs(p_mw)));
  }

  void add_asymmetric_load(const Element& element, Bus& bus) {
    bus.load_p_mw += sum_of_phases(element, "p", "mw");
    bus.load_q_mvar += sum_of_phases(element, "q", "mvar");
    unbalanced_.push_back(fmt("{} {}", element.table, element.index()));
  }

  void add_asymmetric_generator(const Element& element, Bus& bus) {
    bus.generation_p_mw += sum_of_phases(element, "p", "mw");
    bus.generation_q_mvar += sum_of_phases(element, "q", "mvar");
    unbalanced_.push_back(fmt("{} {}", element.table, element.index()));
  }

  void add_shunt(const Element& element, Bus& bus) {
    if (element.flag("step_dependency_table", false)) {
      element.fault("its values follow a step table, which cannot be modelled; enter them as fixed");
    }
    const double scale = element.number("step", 1) * std::pow(bus.kv / element.number("vn_kv", bus.kv), 2);
    bus.shunt_g_mw += element.number("p_mw", 0) * scale;
    bus.shunt_b_mvar -= element.number("q_mvar") * scale;
  }

  Line& add_branch(const Element& element, const Bus& from, const Bus& to) {
    branches_[fmt("{}{}", element.table[0], element.index())] = network_.lines.size();
    return network_.lines.emplace_back(Line{.from = from.id,
                                            .to = to.id,
                                            .in_service = element.in_service(),
                                            .open_at_from = dead_.contains(from.id),
                                            .open_at_to = dead_.contains(to.id),
                                            .name = element.text("name"),
                                            .source = element.place()});
  }

  [[nodiscard]] double warming_factor(const Element& line) const {
    if (!options_.consider_line_temperature) return 1;
    const std::string_view column = "temperature_degree_celsius";
    if (line.text(column).empty()) {
      if (line.in_service()) line.fault(fmt("{} is missing, which consider_line_temperature needs; give it", column));
      return 1;
    }
    return 1 + line.number("alpha", kUsualAlphaPerKelvin) * (line.number(column) - kRatedConductorC);
  }

  void add_line(const Element& element) {
    const Bus* from = bus_of(element, "from_bus");
    const Bus* to = bus_of(element, "to_bus");
    if (from == nullptr || to == nullptr) return;
    Line& line = add_branch(element, *from, *to);
    const double base_ohm = from->kv * from->kv;
    const double km = element.number("length_km");
    const double parallel = element.number("parallel", 1);
    line.r_pu = element.number("r_ohm_per_km") * warming_factor(element) * km / parallel / base_ohm;
    line.x_pu = element.number("x_ohm_per_km") * km / parallel / base_ohm;
    line.g_pu = element.number("g_us_per_km", 0) * 1e-6 * km * parallel * base_ohm;
    line.b_pu = 2 * std::numbers::pi * tables_.frequency_hz * element.number("c_nf_per_km", 0) * 1e-9 * km * parallel *
                base_ohm;
    if (const double ka = element.number("max_i_ka", 0); ka > 0 && ka < kUnratedKa)
      line.i_max_ka = ka * element.rating_share();
  }

  void add_transformer(const Element& element) {
    const Bus* high = bus_of(element, "hv_bus");
    const Bus* low = bus_of(element, "lv_bus");
    if (high == nullptr || low == nullptr) return;
    Line& line = add_branch(element, *high, *low);
    line.in_service = line.in_service && !line.open_at_from && !line.open_at_to;
    model_transformer(element, *high, *low, options_, line);
    shift_deg_[network_.lines.size() - 1] = transformer_shift_deg(element);
  }

  void add_switch(const Element& element) {
    const std::string type = element.text("et");
    const Bus* bus = bus_of(element, "bus");
    if (bus == nullptr || type == "t3") return;
    if (type == "b") return add_coupler(element, *bus);
    if (element.flag("closed", true)) return;
    const auto branch = branches_.find(type + element.text("element"));
    Line* line = branch == branches_.end() ? nullptr : &network_.lines[branch->second];
    if (line == nullptr || (line->from != bus->id && line->to != bus->id)) {
      return element.fault(fmt("element {} of type {} does not end at bus {}; correct it", element.text("element"),
                               in_quotes(type), bus->id));
    }
    (line->from == bus->id ? line->open_at_from : line->open_at_to) = true;
    if (options_.neglect_open_switch_branches) line->in_service = false;
  }

  void add_coupler(const Element& element, const Bus& bus) {
    const Bus* other = bus_of(element, "element");
    if (other == nullptr) return;
    Line& line = add_branch(element, bus, *other);
    line.in_service = element.flag("closed", true) && !line.open_at_from && !line.open_at_to;
    line.x_pu = element.number("z_ohm", 0) / (bus.kv * bus.kv) / std::hypot(1, options_.switch_rx_ratio);
    line.r_pu = line.x_pu * options_.switch_rx_ratio;
    if (const double ka = element.number("in_ka", 0); ka > 0) line.i_max_ka = ka;
  }

  PandapowerTables tables_;
  const std::string& name_;
  PandapowerOptions options_;
  Network network_;
  PhaseShifts shift_deg_;
  Faults faults_;
  std::unordered_map<std::string, std::size_t> buses_;
  std::unordered_map<std::string, std::size_t> branches_;  // By a switch's `et` and `element`: "l12", "t0".
  std::set<std::string> dead_;                             // Buses out of service.
  std::vector<std::string> stranded_;
  std::vector<std::string> generators_;
  std::vector<std::string> stores_;
  std::vector<std::string> unbalanced_;
};

}  // namespace

NetworkFile open_pandapower(std::string_view json, const std::string& name) {
  return PandapowerReader(parse_pandapower_tables(json, name), name).read();
}

}  // namespace feedermarket::readers
