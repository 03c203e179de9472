#include "read/network/pandapower_transformer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "read/angles.hpp"

namespace feedermarket::readers {
namespace {

using Complex = std::complex<double>;

std::string changer_type(const Element& trafo, const std::string& tap) {
  if (trafo.has_column(tap + "_changer_type")) return trafo.text(tap + "_changer_type");
  // Before version 3, a flag told an ideal phase shifter from any other.
  return trafo.flag(tap + "_phase_shifter", false) ? "Ideal" : "Ratio";
}

// The factor by which a tap changer moves and turns the voltage of one side. `tap` is "tap" or "tap2".
Complex tap_factor(const Element& trafo, const std::string& tap, std::string_view side) {
  if (trafo.text(tap + "_side") != side || trafo.text(tap + "_neutral").empty()) return 1;
  const std::string type = changer_type(trafo, tap);
  const double neutral = trafo.number(tap + "_neutral");
  const double steps = trafo.number(tap + "_pos", neutral) - neutral;
  const double change = steps * trafo.number(tap + "_step_percent", 0) / 100;
  const double angle = trafo.number(tap + "_step_degree", 0) * kDegree;
  if (type == "Ideal")
    return std::polar(1.0, angle != 0 ? steps * angle : 2 * std::asin(std::clamp(change / 2, -1.0, 1.0)));
  return type == "Ratio" || type == "Symmetrical" ? 1.0 + change * std::polar(1.0, angle) : 1;
}

Complex both_taps(const Element& trafo, std::string_view side) {
  return tap_factor(trafo, "tap", side) * tap_factor(trafo, "tap2", side);
}

void check_transformer(const Element& trafo) {
  if (trafo.flag("tap_dependency_table", false) || trafo.flag("tap_dependent_impedance", false)) {
    trafo.fault("its values follow a tap table, which cannot be modelled; enter them as fixed");
  }
  if (trafo.number("vkr_percent", 0) > std::abs(trafo.number("vk_percent", kNoLimit))) {
    trafo.fault("vkr_percent is above vk_percent; correct one of them");
  }
  for (const char* ratio : {"leakage_resistance_ratio_hv", "leakage_reactance_ratio_hv"}) {
    if (trafo.number(ratio, 0.5) != 0.5) trafo.fault(fmt("{} other than 0.5 cannot be modelled; remove it", ratio));
  }
}

// Only a first tap changer that moves the voltage's size alone is one that the operator can schedule.
void add_tap_changer(const Element& trafo, Line& line) {
  const std::string side = trafo.text("tap_side");
  const auto is_blank = [&](const char* column) { return trafo.text(column).empty(); };
  if ((side != "hv" && side != "lv") || std::ranges::any_of(std::array{"tap_neutral", "tap_min", "tap_max"}, is_blank))
    return;
  const std::string type = changer_type(trafo, "tap");
  const double step = trafo.number("tap_step_percent", 0) / 100;
  if ((type != "Ratio" && type != "Symmetrical") || step == 0 || trafo.number("tap_step_degree", 0) != 0) return;
  const auto turns_at = [&](const char* position) {
    return 1 + step * (trafo.number(position) - trafo.number("tap_neutral"));
  };
  const double turns_now = std::abs(tap_factor(trafo, "tap", side));
  const auto tap_at = [&](const char* position) {
    return line.tap * (side == "hv" ? turns_at(position) / turns_now : turns_now / turns_at(position));
  };
  line.tap_min = std::min(tap_at("tap_min"), tap_at("tap_max"));
  line.tap_max = std::max(tap_at("tap_min"), tap_at("tap_max"));
  line.tap_step = std::abs(step) / turns_now * (side == "hv" ? line.tap : 1 / line.tap);
  line.tap_changer_at_to = side == "lv";
}

// pandapower's loading is the larger of the two windings' currents, each over its rated one.
void rate(const Element& trafo, const PandapowerOptions& options, Line& line) {
  const double mva = trafo.number("sn_mva") * trafo.rating_share();
  if (options.trafo_is_rated_by_power) {
    line.s_max_mva = mva;
    return;
  }
  line.i_max_from_ka = mva / (std::numbers::sqrt3 * trafo.number("vn_hv_kv"));
  line.i_max_to_ka = mva / (std::numbers::sqrt3 * trafo.number("vn_lv_kv"));
}

}  // namespace

void model_transformer(const Element& trafo, const Bus& high, const Bus& low, const PandapowerOptions& options,
                       Line& line) {
  if (line.in_service) check_transformer(trafo);
  const auto winding_pu = [&](const std::string& side, const Bus& bus) {
    return trafo.number("vn_" + side + "_kv") / bus.kv * std::abs(both_taps(trafo, side));
  };
  const double low_pu = winding_pu("lv", low);
  const double mva = trafo.number("sn_mva");
  const double scale = low_pu * low_pu / trafo.number("parallel", 1);
  const double size = trafo.number("vk_percent") / 100 / mva;
  const double r = trafo.number("vkr_percent") / 100 / mva;
  const double iron_mw = trafo.number("pfe_kw", 0) / 1000;
  const double idle_mva = trafo.number("i0_percent", 0) / 100 * mva;
  const Complex z = Complex(r, std::copysign(std::sqrt(size * size - r * r), size)) * scale;
  const Complex y = Complex(iron_mw, -std::sqrt(std::max(idle_mva * idle_mva - iron_mw * iron_mw, 0.0))) / scale;
  // pandapower's usual T model has the magnetising branch in the middle. This gives the pi model that equals it.
  const Complex star_to_delta = options.trafo_is_pi ? 1 : 1.0 + z * y / 4.0;
  line.r_pu = std::max((z * star_to_delta).real(), std::min(r, 0.0));  // Without copper loss it dips below 0.
  line.x_pu = (z * star_to_delta).imag();
  line.g_pu = (y / star_to_delta).real();
  line.b_pu = (y / star_to_delta).imag();
  line.tap = winding_pu("hv", high) / low_pu;
  add_tap_changer(trafo, line);
  rate(trafo, options, line);
}

double transformer_shift_deg(const Element& trafo) {
  return trafo.number("shift_degree", 0) + std::arg(both_taps(trafo, "hv") / both_taps(trafo, "lv")) / kDegree;
}

}  // namespace feedermarket::readers
