#include "read/network/opendss/transformer.hpp"

#include <map>
#include <numbers>

#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr int kMostWindings = 8;
constexpr int kMostTapSteps = 10'000;
constexpr double kOtherXPercent = 30;

class TransformerCode : public Transformer {
 public:
  void add_to(Builder& /*builder*/) const override {}
};

const std::map<std::string_view, std::string_view> kSingulars{{"buses", "bus"}, {"conns", "conn"}, {"kvs", "kv"},
                                                              {"kvas", "kva"},  {"taps", "tap"},   {"%rs", "%r"}};
const std::map<std::string_view, int> kReactances{{"xhl", 0}, {"x12", 0}, {"xht", 1},
                                                  {"x13", 1}, {"xlt", 2}, {"x23", 2}};

}  // namespace

void Transformer::set_winding(const Value& value, std::string_view name, std::size_t k) {
  Winding& winding = windings[k];
  if (name == "bus") buses_[k] = connection_of(value);
  if (name == "conn") winding.is_delta = value.is_delta();
  if (name == "kv") winding.kv = value.positive();
  if (name == "kva") winding.kva = value.positive();
  if (name == "tap") winding.tap = value.positive();
  if (name == "%r") winding.r_percent = value.number();
  if (name == "mintap") winding.least_tap = value.positive();
  if (name == "maxtap") winding.most_tap = value.positive();
  if (name == "numtaps") winding.tap_steps = value.whole(1, kMostTapSteps);
  if (name == "rneut") winding.neutral_ohm.real(value.number());
  if (name == "xneut") winding.neutral_ohm.imag(value.number());
}

void Transformer::set(const Value& value, Library& library) {
  const std::string_view name = value.name();
  chosen_ = std::min(chosen_, windings.size() - 1);
  set_winding(value, name, chosen_);
  set_number(
      value,
      {{"%noloadloss", &no_load_loss_percent}, {"%imag", &magnetising_percent_}, {"ppm_antifloat", &anti_float_ppm_}});
  if (name == "phases") phases = value.whole(1, kMostPhases);
  if (name == "windings") windings.assign(value.whole(2, kMostWindings), {});
  if (name == "wdg") chosen_ = value.whole(1, static_cast<int>(windings.size())) - 1;
  if (name == "kva" && windings.size() == 2) windings[0].kva = value.positive();
  if (name == "leadlag") low_side_leads = is_one_of(value.choice("lag ansi lead euro"), "lead euro");
  if (name == "basefreq" && value.number() != library.frequency_hz) value.refuse_as_unsupported();
  if (name == "%loadloss") {
    windings[0].r_percent = value.number() / 2;
    windings[1].r_percent = value.number() / 2;
  }
  if (name == "xscarray") {
    x_percent = value.numbers();
    if (x_percent.size() != windings.size() * (windings.size() - 1) / 2)
      value.refuse("give one for each pair of windings");
    x_percent.resize(std::max(x_percent.size(), std::size_t{3}), kOtherXPercent);
  }
  if (kReactances.contains(name)) x_percent[kReactances.at(name)] = value.number();
  if (kSingulars.contains(name)) {
    const std::vector<Value> items = value.items();
    if (items.size() > windings.size()) value.refuse("give no more than there are windings, and set windings first");
    for (std::size_t k = 0; k < items.size(); ++k) set_winding(items[k], kSingulars.at(name), k);
    chosen_ = windings.size() - 1;
  }
  if (name != "xfmrcode") return;
  const Transformer& code = library.object<Transformer>("xfmrcode", value);
  copy(code);
  magnetising_percent_ = code.magnetising_percent_;
  anti_float_ppm_ = code.anti_float_ppm_;
}

double Transformer::rated_volts(int winding) const {
  return Wiring{phases, windings[winding].is_delta, windings[winding].kv}.phase_volts();
}

// Between a delta and a wye, the direction of the delta decides whether the low side lags or leads by 30 degrees.
NodePair Transformer::coil(int winding, int phase, const std::vector<int>& nodes) const {
  if (phases == 1 || !windings[winding].is_delta) return {nodes[phase], nodes[phases]};
  const bool is_mixed = windings[0].is_delta != windings[1].is_delta;
  const bool high_side_is_delta = windings[windings[0].kv >= windings[1].kv ? 0 : 1].is_delta;
  const bool goes_back = is_mixed && high_side_is_delta != low_side_leads;
  return {nodes[phase], nodes[(phase + (goes_back ? kMostPhases - 1 : 1)) % kMostPhases]};
}

Matrix Transformer::short_circuit_ohms() const {
  const int count = static_cast<int>(windings.size());
  Matrix between(count);
  for (int i = 0, pair = 0; i < count; ++i) {
    for (int j = i + 1; j < count; ++j, ++pair) {
      const double x = pair < std::ssize(x_percent) ? x_percent[pair] : kOtherXPercent;
      between(i, j) = Complex(windings[i].r_percent + windings[j].r_percent, x) / (100 * phase_va());
      between(j, i) = between(i, j);
    }
  }
  Matrix ohms(count - 1);
  for (int i = 1; i < count; ++i) {
    for (int j = 1; j < count; ++j) ohms(i - 1, j - 1) = (between(0, i) + between(0, j) - between(i, j)) / 2.0;
  }
  return ohms;
}

// OpenDSS ties both ends of every winding to the ground through a very large reactor, so that none floats.
void Transformer::add_groundings(int winding, const std::vector<int>& nodes, std::vector<Admittance>& parts) const {
  const Winding& own = windings[winding];
  if (!own.is_delta) std::ranges::copy(neutral_grounding(nodes[phases], own.neutral_ohm), std::back_inserter(parts));
  std::vector<NodePair> tied;
  for (int phase = 0; phase < phases; ++phase) {
    const NodePair ends = coil(winding, phase, nodes);
    tied.insert(tied.end(), {{.from = ends.from}, {.from = ends.to}});
  }
  if (!own.is_delta && own.neutral_ohm.real() < 0) tied.push_back({.from = nodes[phases]});
  const Complex siemens(0, -anti_float_ppm_ / kMega / 2 * phase_va() / (rated_volts(winding) * rated_volts(winding)));
  parts.push_back(admittance_between(tied, Matrix(static_cast<int>(tied.size()), siemens)));
  parts.back().is_stray = true;
}

void Transformer::add_to(Builder& builder) const {
  const int count = static_cast<int>(windings.size());
  std::vector<std::vector<int>> ends(count);
  for (int w = 0; w < count; ++w) ends[w] = builder.connect(w, buses_[w], phases, phases + 1);
  const Matrix siemens = builder.inverse(short_circuit_ohms());
  const Matrix core_siemens(1, Complex(no_load_loss_percent, -magnetising_percent_) / 100.0 * phase_va());
  std::vector<Admittance> parts;
  const int tapped = regulated_winding.value_or(0);
  for (int phase = 0; phase < phases; ++phase) {
    const auto coil_in_row = [&](int w, int row, double sign) {
      return Coil{coil(w, phase, ends[w]), row, sign / (rated_volts(w) * windings[w].tap), w == tapped};
    };
    Admittance series{.siemens = siemens};
    for (int w = 1; w < count; ++w)
      series.coils.insert(series.coils.end(), {coil_in_row(0, w - 1, 1), coil_in_row(w, w - 1, -1)});
    parts.push_back(std::move(series));
    parts.push_back({.coils = {coil_in_row(1, 0, 1)}, .siemens = core_siemens, .is_stray = true});
  }
  for (int w = 0; w < count; ++w) add_groundings(w, ends[w], parts);
  const Winding& winding = windings[tapped];
  builder.add_element(CircuitElement::Kind::transformer, std::move(ends), std::move(parts)).tap =
      regulated_winding ? WindingTap{winding.tap, winding.least_tap, winding.most_tap, winding.tap_step()}
                        : WindingTap{winding.tap};
}

std::vector<Class> transformer_classes() {
  return {{"transformer",
           "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray "
           "thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname %imag "
           "ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons ratings "
           "normamps emergamps faultrate pctperm repair basefreq enabled like",
           make_object<Transformer>},
          {"xfmrcode",
           "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray thermal n m "
           "flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap mintap numtaps %imag ppm_antifloat %rs x12 "
           "x13 x23 rdcohms seasons ratings like",
           make_object<TransformerCode>}};
}

}  // namespace feedermarket::readers::dss
