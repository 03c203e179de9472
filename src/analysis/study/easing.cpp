#include "analysis/study/easing.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "circuit/description.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"
#include "market/market.hpp"
#include "market/settlement/figures.hpp"
#include "model/limit_names.hpp"
#include "model/line_schedules.hpp"

namespace feedermarket::studies {
namespace {

constexpr double kVoltageStepPu = 0.01;
constexpr double kStepShare = 0.1;  // Of a line's rating, or of the load behind a substation.
// Each costs a clearing of the day.
constexpr std::size_t kMostEasedInDay = 6;

// Easing one bus's voltage limit only makes its neighbour's bind, so those of a kind are eased together.
std::string easing_name(const std::string& limit) {
  return limit.starts_with("bus ") ? "all buses" + limit.substr(limit.rfind(' ')) : limit;
}

// A substation's limit is often 0, so its step follows the feeder's size. It is rounded to one digit.
double substation_step(const Case& market_case) {
  const Network& network = market_case.network;
  double size_mw = 0;
  std::set<std::string> roots;
  for (const Bus& bus : network.buses) {
    size_mw += std::abs(bus.load_p_mw);
    if (bus.root_v_pu) roots.emplace(network.circuit ? bus_of_terminal(bus.id) : bus.id);
  }
  if (size_mw == 0) {
    for (const Retailer& retailer : market_case.retailers) size_mw += retailer.capacity_mw;
  }
  const double step = kStepShare * (size_mw > 0 ? size_mw / static_cast<double>(roots.size()) : 1);
  const double per_digit = std::pow(10, -std::floor(std::log10(step)));
  return std::round(step * per_digit) / per_digit;
}

double step_of(const Case& market_case, const BindingLimit& limit) {
  if (limit.line >= 0) return kStepShare * limit.limit;
  if (limit.kind == LimitKind::v_min_pu || limit.kind == LimitKind::v_max_pu) return kVoltageStepPu;
  return substation_step(market_case);
}

void shift(Series& values, double amount) {
  for (double& value : values) value += amount;
}

// Lines in parallel share a name, and are eased together.
void ease_lines(Case& market_case, const LineResult& ends, LimitKind kind) {
  const ScheduledMember& member = *std::ranges::find(kScheduledMembers, name_of(kind), &ScheduledMember::key);
  for (Line& line : market_case.network.lines) {
    if (buses_of(line) != buses_of(ends)) continue;
    line.*member.value *= 1 + kStepShare;
    if (kind != LimitKind::i_max_ka) continue;
    for (double* winding_ka : {&line.i_max_from_ka, &line.i_max_to_ka}) *winding_ka *= 1 + kStepShare;
  }
  for (LineSchedule& schedule : market_case.line_schedules) {
    if (buses_of(schedule) != buses_of(ends)) continue;
    for (double& limit : schedule.*member.series) limit *= 1 + kStepShare;
  }
}

Case eased_case(Case market_case, const Result& result, const BindingLimit& limit) {
  const double step = step_of(market_case, limit);
  Substation& substation = market_case.substation;
  switch (limit.kind) {
    case LimitKind::v_min_pu:
      shift(market_case.v_min_pu, -step);
      for (Bus& bus : market_case.network.buses) bus.v_min_pu = std::max(bus.v_min_pu - step, 0.0);
      break;
    case LimitKind::v_max_pu:
      shift(market_case.v_max_pu, step);
      for (Bus& bus : market_case.network.buses) bus.v_max_pu += step;
      break;
    case LimitKind::import_max_mw:
      shift(substation.import_max_mw, step);
      break;
    case LimitKind::export_max_mw:
      shift(substation.export_max_mw, step);
      break;
    case LimitKind::substation_q_min_mvar:
      shift(substation.q_min_mvar, -step);
      break;
    case LimitKind::substation_q_max_mvar:
      shift(substation.q_max_mvar, step);
      break;
    default:
      ease_lines(market_case, result.lines.at(limit.line), limit.kind);
  }
  return market_case;
}

double open_gap(const Result& result) { return std::max(result.objective.total - result.objective.bound, 0.0); }

struct Candidate {
  std::string name;
  BindingLimit limit;   // Any one of its periods and buses.
  double estimate = 0;  // By its shadow prices, which ranks it.
};

std::vector<Candidate> candidates_of(const Case& market_case, const Result& result) {
  std::vector<Candidate> candidates;
  for (const BindingLimit& limit : result.binding_limits) {
    const std::string name = easing_name(limit_name(result, limit));
    auto known = std::ranges::find(candidates, name, &Candidate::name);
    if (known == candidates.end()) known = candidates.insert(known, {name, limit});
    known->estimate += limit.shadow_price * step_of(market_case, limit);
  }
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::estimate);
  return candidates;
}

EasingDay measure(const Case& market_case, const Result& result, const Candidate& candidate,
                  const ClearOptions& options) {
  try {
    const Result eased = clear_market(eased_case(market_case, result, candidate.limit), options);
    return {.name = candidate.name,
            .measured = true,
            .step = step_of(market_case, candidate.limit),
            .saving = result.objective.total - eased.objective.total,
            .saving_error = std::max(open_gap(result), open_gap(eased)),
            .loads_save = loads_bill(result) - loads_bill(eased)};
  } catch (const Error&) {
    // Lower prices may leave a condition unpaid. The day itself cleared, and the tables count it as not measured.
    return {.name = candidate.name};
  }
}

}  // namespace

std::vector<EasingDay> measure_easings(const Case& market_case, const Result& result, const ClearOptions& options) {
  std::vector<EasingDay> easings;
  for (const Candidate& candidate : candidates_of(market_case, result)) {
    const bool affordable = easings.size() < kMostEasedInDay;
    easings.push_back(affordable ? measure(market_case, result, candidate, options) : EasingDay{candidate.name});
  }
  return easings;
}

std::vector<EasingDay> unmeasured_easings(const std::vector<LimitDay>& limits) {
  std::vector<EasingDay> easings;
  for (const LimitDay& limit : limits) {
    const std::string name = easing_name(limit.name);
    if (std::ranges::count(easings, name, &EasingDay::name) == 0) easings.push_back({name});
  }
  return easings;
}

}  // namespace feedermarket::studies
