// Generator, PVSystem and Storage, each as a fixed injection at the power that a snapshot gives it.
#include <algorithm>
#include <cmath>
#include <limits>

#include "read/network/opendss/builder.hpp"
#include "read/network/opendss/curves.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

using Model = LoadResponse::Model;

struct InjectionProperties {
  Wiring wiring;
  LoadResponse response{.model = Model::generator, .v_min_pu = 0.9, .v_max_pu = 1.1};
  double power_factor = 1;
  std::optional<double> kvar;  // In place of the power factor.

  void take(const Value& value) {
    wiring.set(value);
    set_number(value, {{"vminpu", &response.v_min_pu}, {"vmaxpu", &response.v_max_pu}, {"pf", &power_factor}});
    if (value.name() == "model") response.model = value.number() == 2 ? Model::constant_impedance : Model::generator;
    if (value.name() == "pf") kvar.reset();
    if (value.name() == "kvar") kvar = value.number();
    if (is_one_of(value.name(), "usermodel dynadll") && !value.word().empty()) value.refuse_as_unsupported();
  }
  [[nodiscard]] Complex with_kvar(double kw) const { return {kw, kvar.value_or(kvar_at(kw, power_factor))}; }
};

template <typename Properties>
class Injection : public ObjectWith<Properties> {
 public:
  void set(const Value& value, Library& library) override {
    if (value.name() == "bus1") bus_ = connection_of(value);
    this->take(value);
    this->take_own(value, library);
  }

  void add_to(Builder& builder) const override {
    builder.add_load(
        bus_, this->wiring,
        {.rated_va = -kKilo * this->supplied_kva(builder.library()), .response = this->response, .is_generator = true});
  }

 private:
  Connection bus_;
};

struct Generator : InjectionProperties {
  static constexpr double kUsualPowerFactor = 0.88;
  double kw = 1000;
  bool follows_generation_factor = true;

  Generator() { power_factor = kUsualPowerFactor; }

  void take_own(const Value& value, const Library& /*library*/) {
    if (value.name() == "status") follows_generation_factor = value.choice("variable fixed") == "variable";
    if (value.name() != "kw") return;
    if (kvar) power_factor = power_factor_of(kw, *kvar, power_factor);
    kvar.reset();
    kw = value.number();
  }
  [[nodiscard]] Complex supplied_kva(const Library& library) const {
    return (follows_generation_factor ? library.generation_factor : 1) * with_kvar(kw);
  }
};

struct Inverter : InjectionProperties {
  std::optional<double> kva;
  double most_kvar = std::numeric_limits<double>::infinity();
  std::optional<double> most_absorbed_kvar;
  bool keeps_kw = false;
  bool keeps_power_factor = false;

  void take_inverter(const Value& value) {
    const std::string_view name = value.name();
    if (name == "kva") kva = value.positive();
    if (name == "kvarmax") most_kvar = std::abs(value.number());
    if (name == "kvarmaxabs") most_absorbed_kvar = std::abs(value.number());
    if (name == "wattpriority") keeps_kw = value.flag();
    if (name == "pfpriority") keeps_power_factor = value.flag();
    const bool is_unsupported = (is_one_of(name, "%pminnovars %pminkvarmax") && value.number() > 0) ||
                                (name == "controlmode" && value.word() != "gfl");
    if (is_unsupported) value.refuse_as_unsupported();
  }

  /// What is left of `kw` and its reactive power within the rating. Unless it is told otherwise, the kW give way.
  [[nodiscard]] Complex within_rating(double kw, double rated_kva) const {
    const Complex wanted(kw, std::clamp(with_kvar(kw).imag(), -most_absorbed_kvar.value_or(most_kvar), most_kvar));
    if (std::abs(wanted) <= rated_kva) return wanted;
    if (keeps_power_factor) return wanted * rated_kva / std::abs(wanted);
    const double kept = std::clamp(keeps_kw ? wanted.real() : wanted.imag(), -rated_kva, rated_kva);
    const double rest = std::sqrt(rated_kva * rated_kva - kept * kept);
    return keeps_kw ? Complex(kept, std::copysign(rest, wanted.imag())) : Complex(std::copysign(rest, kw), kept);
  }
};

const Curve* curve_named(const Value& value, const Library& library) {
  const Curve& curve = library.object<Curve>("xycurve", value);
  if (curve.xs.empty() || curve.xs.size() != curve.ys.size())
    value.refuse("give that curve its points in the script, with as many y as x");
  return &curve;
}

struct PvSystem : Inverter {
  static constexpr double kUsualKva = 500;
  double irradiance = 1;
  double peak_kw = 500;
  double most_percent = 100;
  double cut_out_percent = 20;
  double celsius = 25;
  bool kvar_stops_too = false;
  const Curve* efficiency = nullptr;
  const Curve* factor_by_temperature = nullptr;

  void take_own(const Value& value, const Library& library) {
    take_inverter(value);
    set_number(value, {{"irradiance", &irradiance},
                       {"pmpp", &peak_kw},
                       {"%pmpp", &most_percent},
                       {"%cutout", &cut_out_percent},
                       {"temperature", &celsius}});
    if (value.name() == "varfollowinverter") kvar_stops_too = value.flag();
    if (value.name() == "effcurve") efficiency = curve_named(value, library);
    if (value.name() == "p-tcurve") factor_by_temperature = curve_named(value, library);
  }

  [[nodiscard]] Complex supplied_kva(const Library& /*library*/) const {
    const auto factor = [](const Curve* curve, double x) {
      return curve == nullptr || curve->xs.empty() || curve->xs.size() != curve->ys.size() ? 1 : curve->at(x);
    };
    const double rated_kva = kva.value_or(kUsualKva);
    const double panel_kw = irradiance * peak_kw * factor(factor_by_temperature, celsius);
    if (panel_kw < cut_out_percent / 100 * rated_kva) return kvar_stops_too ? 0 : within_rating(0, rated_kva);
    return within_rating(std::min(panel_kw * factor(efficiency, panel_kw / rated_kva), peak_kw * most_percent / 100),
                         rated_kva);
  }
};

struct Storage : Inverter {
  int direction = 0;  // 1 while it discharges, and -1 while it charges.
  double rated_kw = 25;
  double rated_kwh = 50;
  double stored_percent = 100;
  double reserve_percent = 20;
  double discharge_percent = 100;
  double charge_percent = 100;
  double idling_percent = 1;

  void take_own(const Value& value, const Library& /*library*/) {
    const std::string_view name = value.name();
    take_inverter(value);
    set_number(value, {{"%stored", &stored_percent},
                       {"%reserve", &reserve_percent},
                       {"%discharge", &discharge_percent},
                       {"%charge", &charge_percent},
                       {"%idlingkw", &idling_percent}});
    if (name == "kwrated") rated_kw = value.positive();
    if (name == "kwhrated") rated_kwh = value.positive();
    if (name == "kwhstored") stored_percent = 100 * value.number() / rated_kwh;
    if (name == "state") {
      const std::string_view state = value.choice("charging idling discharging");
      direction = state == "idling" ? 0 : state == "charging" ? -1 : 1;
    }
    if (name != "kw") return;
    const double kw = value.number();
    direction = kw == 0 ? 0 : kw < 0 ? -1 : 1;
    (kw < 0 ? charge_percent : discharge_percent) = 100 * std::abs(kw) / rated_kw;
  }

  [[nodiscard]] Complex supplied_kva(const Library& /*library*/) const {
    double percent = -idling_percent;
    if (direction > 0 && stored_percent > reserve_percent) percent = discharge_percent;
    if (direction < 0 && stored_percent < 100) percent = -charge_percent;
    return within_rating(percent / 100 * rated_kw, kva.value_or(rated_kw));
  }
};

}  // namespace

std::vector<Class> generator_classes() {
  return {
      {"generator",
       "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn status class vpu "
       "maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata dutystart "
       "debugtrace balanced xrdp usefuel fuelkwh %fuel %reserve refuel dynamiceq dynout spectrum basefreq enabled like",
       make_object<Injection<Generator>>},
      {"pvsystem",
       "phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x model "
       "vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty class usermodel userdata debugtrace "
       "varfollowinverter dutystart wattpriority pfpriority %pminnovars %pminkvarmax kvarmax kvarmaxabs kvdc kp pitol "
       "safevoltage safemode dynamiceq dynout controlmode amplimit amplimitgain spectrum basefreq enabled like",
       make_object<Injection<PvSystem>>},
      {"storage",
       "phases bus1 kv conn kw kvar pf kva %cutin %cutout effcurve varfollowinverter kvarmax kvarmaxabs wattpriority "
       "pfpriority %pminnovars %pminkvarmax kwrated %kwrated kwhrated kwhstored %stored %reserve state %discharge "
       "%charge %effcharge %effdischarge %idlingkw %idlingkvar %r %x model vminpu vmaxpu balanced limitcurrent yearly "
       "daily duty dispmode dischargetrigger chargetrigger timechargetrig class dynadll dynadata usermodel userdata "
       "debugtrace kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode amplimit amplimitgain spectrum "
       "basefreq enabled like",
       make_object<Injection<Storage>>}};
}

}  // namespace feedermarket::readers::dss
