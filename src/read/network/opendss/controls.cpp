#include "read/network/opendss/controls.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/nodal_flow.hpp"
#include "read/network/opendss/capacitor.hpp"
#include "read/network/opendss/transformer.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr int kLargestPhase = -1;
constexpr int kSmallestPhase = -2;
constexpr int kMeanOfPhases = -3;

/// From 0, or one of the three above.
int phase_of(const Value& value) {
  if (value.word().starts_with("ma")) return kLargestPhase;
  if (value.word().starts_with("mi")) return kSmallestPhase;
  return value.word().starts_with('a') ? kMeanOfPhases : value.whole(1, kMostConductors) - 1;
}

int chosen_phase(const std::vector<double>& sizes, int phase) {
  if (phase == kLargestPhase) return static_cast<int>(std::ranges::max_element(sizes) - sizes.begin());
  if (phase == kSmallestPhase) return static_cast<int>(std::ranges::min_element(sizes) - sizes.begin());
  return phase >= 0 && phase < std::ssize(sizes) ? phase : 0;
}

double measured(const std::vector<double>& sizes, int phase) {
  double sum = 0;
  for (const double size : sizes) sum += size;
  return phase == kMeanOfPhases ? sum / static_cast<double>(sizes.size()) : sizes[chosen_phase(sizes, phase)];
}

struct RegulatorProperties {
  Entry* transformer = nullptr;
  int winding = 0;
  int tapped_winding = 0;
  int phase = 0;
  double target_volts = 120;
  double band_volts = 3;
  double limit_volts = 0;
  double voltage_ratio = 60;
  double rated_amperes = 300;
  double r_volts = 0;  // The line drop that it makes up for, at the rated current.
  double x_volts = 0;
  double z_volts = 0;
  double delay_seconds = 15;
  double most_steps = 16;
  bool is_reversible = false;
  double reverse_kw = 100;
};

class Regulator : public ObjectWith<RegulatorProperties>, public Control {
 public:
  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    set_number(value, {{"vreg", &target_volts},
                       {"band", &band_volts},
                       {"vlimit", &limit_volts},
                       {"r", &r_volts},
                       {"x", &x_volts},
                       {"ldc_z", &z_volts},
                       {"delay", &delay_seconds},
                       {"maxtapchange", &most_steps},
                       {"revthreshold", &reverse_kw}});
    if (name == "transformer") transformer = &library.named("transformer", value);
    if (name == "ptratio") voltage_ratio = value.positive();
    if (name == "ctprim") rated_amperes = value.positive();
    if (name == "ptphase") phase = phase_of(value);
    if (name == "winding") winding = value.whole(1, kMostConductors) - 1;
    if (is_one_of(name, "winding tapwinding")) tapped_winding = value.whole(1, kMostConductors) - 1;
    if (is_one_of(name, "reversible cogen")) is_reversible = value.flag();
    if ((name == "bus" && !value.word().empty()) || (name == "inversetime" && value.flag())) unsupported_ = name;
    if (name != "tapnum") return;
    if (!is_complete()) value.refuse("give the transformer and one of its windings first");
    Winding& tapped = regulated().windings[tapped_winding];
    tapped.tap = std::max(
        std::min((tapped.least_tap + tapped.most_tap) / 2 + value.number() * tapped.tap_step(), tapped.most_tap),
        tapped.least_tap);
  }

  void claim() override {
    if (is_complete() && most_steps >= 1) regulated().regulated_winding = tapped_winding;
  }

  std::optional<Action> sample(const Snapshot& snapshot, const std::string& place) override {
    // OpenDSS moves only part of the way, so that regulators in a row do not overshoot together.
    constexpr double kShareOfSteps = 0.7;
    if (!is_complete()) refuse(place, "it names no winding of a transformer; give transformer and winding");
    const CircuitElement* element = snapshot.element(*transformer);
    if (element == nullptr || most_steps < 1) return std::nullopt;
    if (is_reversible && va_into(*element, winding, snapshot.volts).real() > kKilo * reverse_kw)
      unsupported_ = "reversible, with power flowing back,";
    if (!unsupported_.empty())
      refuse(place, fmt("{} cannot be modelled; set the tap, and give the control enabled=no", unsupported_));
    Winding& tapped = regulated().windings[tapped_winding];
    const double boost_pu =
        wanted_boost_volts(*element, snapshot.volts) * voltage_ratio / regulated().rated_volts(winding);
    const double steps = std::nearbyint((tapped_winding == winding ? 1 : -1) * boost_pu / tapped.tap_step());
    const double taken = std::copysign(std::clamp(std::floor(kShareOfSteps * std::abs(steps)), 1.0, most_steps), steps);
    const double tap = std::max(std::min(tapped.tap + taken * tapped.tap_step(), tapped.most_tap), tapped.least_tap);
    if (steps == 0 || !((tap - tapped.tap) * steps > 0)) return std::nullopt;
    return Action{delay_seconds, [&tapped, tap] { tapped.tap = tap; }};
  }

 private:
  [[nodiscard]] Transformer& regulated() const { return dynamic_cast<Transformer&>(*transformer->object); }
  [[nodiscard]] bool is_complete() const {
    return transformer != nullptr && std::max(winding, tapped_winding) < std::ssize(regulated().windings);
  }

  /// On the control's own scale. It is 0 within the band, and on a winding without voltage.
  [[nodiscard]] double wanted_boost_volts(const CircuitElement& element, const Voltages& volts) const {
    const auto coil = [&](int k) { return regulated().coil(winding, k, element.ends[winding]); };
    std::vector<double> sizes(regulated().phases);
    for (int k = 0; k < std::ssize(sizes); ++k) sizes[k] = std::abs(volts_across(volts, coil(k)));
    const NodePair watched = coil(chosen_phase(sizes, phase));
    const Complex local = volts_across(volts, watched) / voltage_ratio;
    const Complex outflow = -amperes_into(element, watched.from, volts) / rated_amperes;
    if (std::abs(local) < 1) return 0;
    if (limit_volts > 0 && std::abs(local) > limit_volts) return limit_volts - std::abs(local);
    const double remote = z_volts != 0 ? std::abs(local) - z_volts * std::abs(outflow)
                                       : std::abs(local - Complex(r_volts, x_volts) * outflow);
    return std::abs(target_volts - remote) > band_volts / 2 ? target_volts - remote : 0;
  }

  std::string unsupported_;
};

struct CapacitorControlProperties {
  Entry* watched = nullptr;
  Entry* capacitor = nullptr;
  int end = 0;
  std::string type = "current";
  double voltage_ratio = 60;
  double current_ratio = 60;
  double on_setting = 300;
  double off_setting = 200;
  bool has_override = false;
  double least_volts = 115;
  double most_volts = 126;
  double on_delay_seconds = 15;
  double off_delay_seconds = 15;
  double dead_seconds = 300;
  int voltage_phase = 0;
  int current_phase = 0;
};

class CapacitorControl : public ObjectWith<CapacitorControlProperties>, public Control {
 public:
  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    set_number(value, {{"onsetting", &on_setting},
                       {"offsetting", &off_setting},
                       {"vmin", &least_volts},
                       {"vmax", &most_volts},
                       {"delay", &on_delay_seconds},
                       {"delayoff", &off_delay_seconds},
                       {"deadtime", &dead_seconds}});
    if (name == "element") watched = &library.named("", value);
    if (name == "capacitor") capacitor = &library.named("capacitor", value);
    if (name == "terminal") end = value.whole(1, kMostConductors) - 1;
    if (name == "type") type = value.choice("current voltage kvar time pf powerfactor follow");
    if (name == "ptratio") voltage_ratio = value.positive();
    if (name == "ctratio") current_ratio = value.positive();
    if (name == "voltoverride") has_override = value.flag();
    if (name == "ptphase") voltage_phase = phase_of(value);
    if (name == "ctphase") current_phase = phase_of(value);
    if (is_one_of(name, "vbus usermodel") && !value.word().empty()) unsupported_ = name;
  }

  std::optional<Action> sample(const Snapshot& snapshot, const std::string& place) override {
    if (watched == nullptr || capacitor == nullptr) refuse(place, "give both its element and its capacitor");
    if (!watched->is_enabled || !capacitor->is_enabled) return std::nullopt;
    const CircuitElement* element = snapshot.element(*watched);
    if (element == nullptr || end >= std::ssize(element->ends) || element->ends[end].empty())
      refuse(place, "it watches no terminal of a line, a transformer or a shunt; check element and terminal");
    if (!is_one_of(type, "current voltage kvar")) unsupported_ = "type " + type;
    if (!unsupported_.empty())
      refuse(place,
             fmt("{} cannot be modelled; set the capacitor's states, and give the control enabled=no", unsupported_));
    std::vector<Capacitor::Step>& steps = bank().steps;
    const auto steps_on = std::ranges::count(steps, true, &Capacitor::Step::is_on);
    const int change = wanted_change(*element, snapshot.volts, steps_on > 0);
    if (change == 0 || steps_on + change < 0 || steps_on + change > std::ssize(steps)) return std::nullopt;
    const auto switch_a_step = [this, &steps, count = steps_on + change] {
      for (std::ptrdiff_t k = 0; k < std::ssize(steps); ++k) steps[k].is_on = k < count;
      has_opened_ = has_opened_ || count == 0;
    };
    return Action{change < 0 ? off_delay_seconds : on_delay_seconds + (has_opened_ ? dead_seconds : 0), switch_a_step};
  }

 private:
  [[nodiscard]] Capacitor& bank() const { return dynamic_cast<Capacitor&>(*capacitor->object); }

  /// 1 to switch a step on, and -1 to switch one off.
  [[nodiscard]] int wanted_change(const CircuitElement& element, const Voltages& volts, bool is_on) const {
    std::vector<int> nodes = element.ends[end];
    if (element.kind == CircuitElement::Kind::transformer) nodes.pop_back();
    std::vector<double> phase_volts;
    std::vector<double> phase_amperes;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const int other = bank().wiring.is_delta && nodes.size() > 1 ? nodes[(k + 1) % nodes.size()] : kGround;
      phase_volts.push_back(std::abs(volts_across(volts, {nodes[k], other})) / voltage_ratio);
      phase_amperes.push_back(std::abs(amperes_into(element, nodes[k], volts)) / current_ratio);
    }
    const double seen_volts = measured(phase_volts, voltage_phase);
    if (type == "voltage") return is_on && seen_volts > off_setting ? -1 : seen_volts < on_setting ? 1 : 0;
    if (has_override && is_on && seen_volts > most_volts) return -1;
    if (has_override && !is_on && seen_volts < least_volts) return 1;
    const double seen =
        type == "kvar" ? va_into(element, end, volts).imag() / kKilo : measured(phase_amperes, current_phase);
    return is_on && seen < off_setting ? -1 : seen > on_setting ? 1 : 0;
  }

  std::string unsupported_;
  bool has_opened_ = false;
};

struct SwitchProperties {
  Entry* switched = nullptr;
  int end = 0;
  std::optional<bool> is_open;
  bool has_state = false;
};

class SwitchControl : public ObjectWith<SwitchProperties> {
 public:
  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    if (name == "switchedobj") switched = &library.named("", value);
    if (name == "switchedterm") end = value.whole(1, kMostConductors) - 1;
    if (!is_one_of(name, "action state") && (name != "normal" || has_state)) return;
    is_open = value.choice("open closed") == "open";
    has_state = name != "normal";
  }

  void finish_command() override {
    if (switched == nullptr || !is_open) return;
    switched->set_open(end, std::nullopt, *is_open);
    is_open.reset();
  }
};

}  // namespace

const CircuitElement* Snapshot::element(const Entry& entry) const {
  const auto found = std::ranges::find(circuit.elements, entry.name, &CircuitElement::name);
  return found == circuit.elements.end() ? nullptr : &*found;
}

std::vector<Class> control_classes() {
  return {
      {"regcontrol",
       "transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx tapdelay "
       "debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral eventlog "
       "remoteptratio tapnum reset ldc_z rev_z cogen basefreq enabled like",
       make_object<Regulator>},
      {"capcontrol",
       "element terminal capacitor type ptratio ctratio onsetting offsetting delay voltoverride vmax vmin delayoff "
       "deadtime ctphase ptphase vbus eventlog usermodel userdata pctminkvar reset controlsignal basefreq enabled like",
       make_object<CapacitorControl>},
      {"swtcontrol", "switchedobj switchedterm action lock delay normal state reset basefreq enabled like",
       make_object<SwitchControl>}};
}

}  // namespace feedermarket::readers::dss
