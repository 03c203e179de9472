#include "read/network/opendss/session.hpp"

#include <algorithm>
#include <set>

#include "circuit/description.hpp"
#include "circuit/topology.hpp"
#include "read/limits.hpp"
#include "read/network/network_file.hpp"
#include "read/network/opendss/geometry.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr const char* kFirstSource = "vsource.source";

// Those that are read come first, so that a short name means them.
constexpr std::string_view kOptions =
    "mode voltagebases controlmode loadmult genmult earthmodel defaultbasefrequency basefrequency frequency year "
    "loadmodel allocationfactors cfactors "
    "cktmodel datapath "
    "hour sec time stepsize h number random tolerance maxiterations miniterations maxcontroliter algorithm normvminpu "
    "normvmaxpu emergvminpu emergvmaxpu "
    "%normal %mean %stddev %growth ldcurve genkw genpf capkvar addtype allowduplicates zonelock ueweight lossweight "
    "ueregs lossregs trapezoidal autobuslist "
    "tracecontrol defaultdaily defaultyearly pricesignal pricecurve harmonics casename demandinterval diverbose "
    "overloadreport voltexceptionreport "
    "editor log recorder showexport showreports eventlogdefault querylog numallociterations neglectloady "
    "loadshapeclass sampleenergymeters markercode nodewidth daisysize "
    "markswitches switchmarkercode marktransformers transmarkercode transmarkersize markcapacitors capmarkercode "
    "capmarkersize markregulators regmarkercode regmarkersize "
    "markpvsystems pvmarkercode pvmarkersize markstorage storemarkercode storemarkersize markfuses fusemarkercode "
    "fusemarkersize markreclosers reclosermarkercode "
    "reclosermarkersize markrelays relaymarkercode relaymarkersize keeplist reduceoption keepload zmag seasonrating "
    "seasonsignal registryupdate";

const Class& class_of(std::string_view name, const std::string& place) {
  const std::size_t dot = name.find('.');
  const Class* found = find_class(name.substr(0, dot));
  if (dot == std::string_view::npos || dot + 1 == name.size())
    refuse(place, fmt("{} is no object's name; give its class too, as in Line.650632", in_quotes(name)));
  if (found == nullptr)
    refuse(place, fmt("{} is no class of OpenDSS; check its spelling", in_quotes(name.substr(0, dot))));
  return *found;
}

/// The place in `names` of the property that a word sets. One without a name follows the `previous` one.
std::ptrdiff_t property_of(const Word& word, const Class& own, const Words& names, std::ptrdiff_t previous,
                           const std::string& owner) {
  if (word.name.empty() && previous + 1 == std::ssize(names))
    refuse(owner, fmt("{} follows the last property; give it a name", in_quotes(word.text)));
  if (word.name.empty()) return previous + 1;
  const auto found = std::ranges::find(names, full_name(word.name, own.properties));
  if (found == names.end())
    refuse(owner, fmt("{} is no property of a {}; {}", in_quotes(word.name), own.name, suggestion(word.name, names)));
  return found - names.begin();
}

void describe_terminals(const std::map<std::string, Position>& positions, Network& network) {
  const Circuit& circuit = *network.circuit;
  network.buses = terminals_as_buses(circuit);
  for (int j = 0; j < std::ssize(network.buses); ++j) {
    const CircuitTerminal& terminal = circuit.topology->terminals[j];
    const CircuitBus& bus = circuit.buses[terminal.bus];
    network.buses[j].source = bus.source;
    if (positions.contains(bus.name)) network.buses[j].position = positions.at(bus.name);
    if (terminal.parent >= 0) network.lines.push_back(feeding_line(circuit, j));
  }
}

std::vector<std::string> generators_in(const Circuit& circuit) {
  std::vector<std::string> names;
  for (const CircuitLoad& load : circuit.loads) {
    if (load.is_generator && (names.empty() || names.back() != load.name)) names.push_back(load.name);
  }
  return names;
}

}  // namespace

void Session::make(std::span<const Word> words, const std::string& place) {
  std::string name = words.empty() ? "" : lowered(words[0].text);
  if (name.starts_with("circuit.")) {
    if (library.find(kFirstSource) != nullptr) refuse(place, "there is a circuit already; put Clear before this one");
    name = kFirstSource;
  }
  const Class& own = class_of(name, place);
  Entry* entry = library.find(name);
  if (entry != nullptr)
    warnings.push_back(placed(place, fmt("{} was made before, at {}, so this only changes it", name, entry->source)));
  if (entry == nullptr) entry = &library.add({name, place, own.make(library)});
  edit(*entry, words.subspan(1), place);
}

void Session::edit(Entry& entry, std::span<const Word> properties, const std::string& place) {
  const Class& own = class_of(entry.name, place);
  const Words names = split(own.properties, ' ');
  const std::string owner = place + ": " + entry.name;
  values_ += properties.size() + 1;
  check_limit(place, values_, kMostDssValues, "properties");
  last_entry = &entry;
  for (std::ptrdiff_t property = -1; const Word& word : properties) {
    if (!own.properties.empty()) property = property_of(word, own, names, property, owner);
    const Value value(owner, own.properties.empty() ? word.name : names[property], word.text);
    if (value.name() == "enabled") {
      entry.is_enabled = value.flag();
    } else if (value.name() == "like") {
      entry.object->copy(*library.named(own.name, value).object);
    } else {
      entry.object->set(value, library);
    }
  }
  entry.object->finish_command();
}

void Session::set_option(const Value& value, const std::string& place) {
  const std::string_view name = value.name();
  set_number(value, {{"loadmult", &library.load_factor}, {"genmult", &library.generation_factor}});
  if (name == "earthmodel") library.earth_model = earth_model_of(value);
  if (name == "controlmode") library.controls_are_on = value.choice("off static event time multirate") != "off";
  if (name == "voltagebases") {
    listed_kv_.clear();
    for (const Value& item : value.items()) listed_kv_.push_back(item.positive());
  }
  if (name == "mode") {
    is_snapshot_ = value.word().starts_with('s');
    if (!is_snapshot_)
      warnings.push_back(
          placed(place, fmt("mode {} is not run; the feeder is read as a snapshot, in which shapes do not count",
                            in_quotes(value.text()))));
  }
  if (name.ends_with("frequency") && value.positive() != library.frequency_hz) {
    if (library.entries().size() > 1) value.refuse("set DefaultBaseFrequency before the first element");
    library.frequency_hz = value.positive();
  }
  const bool is_unsupported = (name == "year" && value.number() != 0) ||
                              (name == "loadmodel" && !value.word().starts_with('p')) ||
                              (name == "cktmodel" && !value.word().starts_with('m'));
  if (is_unsupported) value.refuse_as_unsupported();
  if (!is_one_of(name, "allocationfactors cfactors")) return;
  const std::vector<Word> for_each_load{{std::string(name.substr(0, name.size() - 1)), value.text()}};
  for (const auto& entry : library.entries()) {
    if (entry->name.starts_with("load.")) edit(*entry, for_each_load, place);
  }
}

void Session::set_options(std::span<const Word> options, const std::string& place) {
  for (const Word& option : options) {
    const std::string_view name = full_name(option.name, kOptions);
    if (name.empty())
      refuse(place, fmt("{} is no option that is understood; take it out",
                        in_quotes(option.name.empty() ? option.text : option.name)));
    set_option({place, name, option.text}, place);
  }
}

void Session::count_solve(const std::string& place) {
  if (library.find(kFirstSource) == nullptr)
    refuse(place, "there is no circuit; give the master file, which has New Circuit");
  check_limit(place, ++solves_, kMostDssSolves, "commands that solve the circuit");
}

void Session::calculate_bases(const std::string& place) {
  count_solve(place);
  if (listed_kv_.empty()) return;
  for (const auto& [bus, kv] : find_bases(library, listed_kv_)) bases_kv[bus] = kv;
}

void Session::solve(const std::string& place) {
  if (!is_snapshot_) return;
  count_solve(place);
  settle_controls(library);
}

void Session::add_missing_bases(Circuit& circuit, const std::string& file) {
  const auto lacks_base = [&](const CircuitTerminal& terminal) {
    return !bases_kv.contains(circuit.buses[terminal.bus].name);
  };
  if (std::ranges::any_of(terminals_of(circuit), lacks_base)) {
    bases_kv.merge(find_bases(library, listed_kv_));
    if (listed_kv_.empty())
      warnings.push_back(placed(file, "no VoltageBases are set, so each bus's voltage without load is taken as 1 pu"));
  }
  for (CircuitBus& bus : circuit.buses) bus.base_kv = bases_kv[bus.name];
}

Network Session::finish(const std::string& file) {
  count_solve(file);
  if (!settle_controls(library))
    warnings.push_back(placed(file,
                              "the controls did not come to rest, so taps and capacitors are where they stopped; widen "
                              "their bands, or add Set ControlMode=Off"));
  mark_regulated_windings(library);
  std::vector<std::string> cut_off;
  Circuit circuit = live_circuit(library, cut_off);
  if (!cut_off.empty())
    warnings.push_back(placed(
        file, "no source reaches these, or one of their phases, so that power is left out: " + short_list(cut_off)));
  add_missing_bases(circuit, file);
  const auto is_regulated = [](const CircuitElement& element) { return element.tap.step > 0; };
  circuit.controls_move_taps = library.controls_are_on && std::ranges::any_of(circuit.elements, is_regulated);
  Network network{.warnings = std::move(warnings), .circuit = completed(std::move(circuit), file)};
  describe_terminals(positions, network);
  warn_of_fixed_generators(network, file, generators_in(*network.circuit));
  return network;
}

}  // namespace feedermarket::readers::dss
