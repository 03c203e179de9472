#include <algorithm>
#include <cmath>

#include "read/network/opendss/builder.hpp"
#include "read/network/opendss/curves.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

using Model = LoadResponse::Model;

struct LoadProperties {
  enum class Given { kw, kvar, kva, transformer_kva, kwh };

  Wiring wiring;
  LoadResponse response;
  Given given = Given::kw;  // The one that was given last decides. All but kvar go with the power factor.
  double kw = 10;
  double kvar = 0;
  double power_factor = 0.88;
  bool has_own_power_factor = false;
  double kva = 0;
  double transformer_kva = 0;
  double allocation = 0.5;
  double kwh = 0;
  double billed_days = 30;
  double peak_over_mean = 4;
  bool follows_load_factor = true;
  Complex neutral_ohm{-1, 0};
};

class Load : public ObjectWith<LoadProperties> {
 public:
  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    wiring.set(value);
    set_number(value, {{"kw", &kw},
                       {"kvar", &kvar},
                       {"pf", &power_factor},
                       {"kva", &kva},
                       {"xfkva", &transformer_kva},
                       {"allocationfactor", &allocation},
                       {"kwh", &kwh},
                       {"kwhdays", &billed_days},
                       {"cfactor", &peak_over_mean},
                       {"vminpu", &response.v_min_pu},
                       {"vmaxpu", &response.v_max_pu},
                       {"vlowpu", &response.v_low_pu},
                       {"cvrwatts", &response.p_exponent},
                       {"cvrvars", &response.q_exponent}});
    if (name == "bus1") bus_ = connection_of(value);
    if (name == "model") response.model = static_cast<Model>(value.whole(1, static_cast<int>(Model::zip)));
    if (name == "status") follows_load_factor = value.choice("variable fixed exempt") == "variable";
    if (name == "rneut") neutral_ohm.real(value.number());
    if (name == "xneut") neutral_ohm.imag(value.number());
    if (name == "zipv") set_zip(value);
    if (name == "kw") given = Given::kw;
    if (name == "kvar") given = Given::kvar;
    if (name == "kva") given = Given::kva;
    if (is_one_of(name, "xfkva allocationfactor")) given = Given::transformer_kva;
    if (is_one_of(name, "kwh kwhdays cfactor")) given = Given::kwh;
    if (is_one_of(name, "pf kvar")) has_own_power_factor = name == "pf";
    if (name == "pf" && (power_factor == 0 || std::abs(power_factor) > 1))
      value.refuse("give one from -1 to 1, and not 0");
    if (is_one_of(name, "yearly daily duty") && !is_one_of(value.word(), "none default") && !value.word().empty())
      take_shape(value, library);
  }

  void finish_command() override {
    constexpr double kHoursInADay = 24;
    if (given == Given::kva) kw = kva * std::abs(power_factor);
    if (given == Given::transformer_kva && transformer_kva > 0)
      kw = transformer_kva * allocation * std::abs(power_factor);
    if (given == Given::kwh && kwh > 0) kw = kwh / (billed_days * kHoursInADay) * peak_over_mean;
    if (given == Given::kvar) {
      power_factor = power_factor_of(kw, kvar, power_factor);
    } else {
      kvar = kvar_at(kw, power_factor);
    }
  }

  void add_to(Builder& builder) const override {
    const bool has_shares = std::ranges::count(response.zip, 0) < std::ssize(response.zip);
    if (response.model == Model::zip && !has_shares) builder.refuse("model 8 needs zipv; give its seven numbers");
    const double factor = follows_load_factor ? builder.library().load_factor : 1;
    const bool has_fixed_q = response.model == Model::fixed_q || response.model == Model::fixed_reactance;
    const std::vector<int> nodes = builder.add_load(
        bus_, wiring,
        {.rated_va = kKilo * Complex(factor * kw, (has_fixed_q ? 1 : factor) * kvar), .response = response});
    std::vector<Admittance> grounding = neutral_grounding(wiring.is_delta ? kGround : nodes.back(), neutral_ohm);
    if (!grounding.empty()) builder.add_element(CircuitElement::Kind::reactor, {{nodes.back()}}, std::move(grounding));
  }

 private:
  void set_zip(const Value& value) {
    const std::vector<double> numbers = value.numbers();
    if (numbers.size() != response.zip.size())
      value.refuse("give seven numbers: Z, I and P for kW, the same for kvar, and the cut-off voltage");
    std::ranges::copy(numbers, response.zip.begin());
  }

  void take_shape(const Value& value, const Library& library) {
    const std::optional<Complex> peak_kva = library.object<LoadShape>("loadshape", value).peak_kva(value);
    if (!peak_kva) return;
    kw = peak_kva->real();
    kvar = peak_kva->imag();
    given = has_own_power_factor ? Given::kw : Given::kvar;
  }

  Connection bus_;
};

}  // namespace

std::vector<Class> load_classes() {
  return {{"load",
           "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu "
           "vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor cvrcurve "
           "numcust zipv %seriesrl relweight vlowpu puxharm xrharm spectrum basefreq enabled like",
           make_object<Load>}};
}

}  // namespace feedermarket::readers::dss
