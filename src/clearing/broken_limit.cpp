#include "clearing/broken_limit.hpp"
#include <cmath>
#include "base/text.hpp"

namespace feedermarket {
namespace {

struct Wording {
  std::string subject;
  std::string_view unit;
  bool is_floor = false;
};

Wording wording_of(LimitKind kind, const std::string& place) {
  switch (kind) {
    case LimitKind::v_min_pu:
      return {"voltage at " + place, "pu", true};
    case LimitKind::v_max_pu:
      return {"voltage at " + place, "pu"};
    case LimitKind::p_max_mw:
      return {"active power on " + place, "MW"};
    case LimitKind::q_max_mvar:
      return {"reactive power on " + place, "MVAr"};
    case LimitKind::s_max_mva:
      return {"apparent power on " + place, "MVA"};
    case LimitKind::i_max_ka:
      return {"current on " + place, "kA"};
    case LimitKind::import_max_mw:
      return {"import at " + place, "MW"};
    case LimitKind::export_max_mw:
      return {"export at " + place, "MW"};
    default:
      return {"reactive import at " + place, "MVAr", kind == LimitKind::substation_q_min_mvar};
  }
}

// Three digits, or as many more as it takes to tell the value from its limit.
std::string against_limit(double value, double limit, std::string_view unit) {
  int digits = std::abs(value) >= 1 ? 4 : 3;
  while (digits < 12 && fmt("{:.{}g}", value, digits) == fmt("{:.{}g}", limit, digits)) ++digits;
  return fmt("{:.{}g} {} (limit {:g})", value, digits, unit, limit);
}

}  // namespace

std::string BrokenLimit::as_found() const {
  const Wording wording = wording_of(kind, place);
  return fmt("{} is {}", wording.subject, against_limit(value, limit, wording.unit));
}

std::string BrokenLimit::at_best() const {
  const Wording wording = wording_of(kind, place);
  return fmt("{} cannot {} {}", wording.subject, wording.is_floor ? "rise above" : "fall below",
             against_limit(value, limit, wording.unit));
}

}  // namespace feedermarket
