#include "clearing/balanced/regions/multipliers.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr std::size_t kRootPrice = 0;  // the unknowns' places
constexpr std::size_t kPriceDrop = 1;
constexpr std::size_t kFirstLimit = 2;
// An arc whose gradient points this far back towards the root is taken for one that sellers fill.
constexpr double kBackward = -0.3;
// The kernel meets the optimality conditions to well within this share of the money at stake.
constexpr double kRowRounding = 1e-8;

}  // namespace

Multipliers::Multipliers(const Formulation& formulation, const Box& box, const Region& region,
                         const solver::Problem& problem, const FlexibleDemand& demand,
                         const std::vector<NodeRanges>& ranges, const Linearisation& linearisation,
                         std::vector<LimitInReach> limits)
    : formulation_(formulation),
      feeder_(formulation.feeder()),
      region_(region),
      problem_(problem),
      demand_(demand),
      ranges_(ranges),
      linearisation_(linearisation),
      limits_(std::move(limits)),
      sensitivities_(region.outputs.size()),
      seller_push_(limits_.size()),
      anchor_(region.root_price.low >= 0 ? region.root_price.low : region.root_price.high),
      direction_(region.root_price.low >= 0 ? 1 : -1) {
  find_sensitivities();
  find_lines_that_sellers_fill();
  if (const double width = region.root_price.high - region.root_price.low; width < kNoLimit) {
    rows_.push_back({std::vector<double>(kFirstLimit + limits_.size()), width});
    rows_.back().weights[kRootPrice] = 1;
  }
  add_row_for_those_lines();

  // The unpaid parties may be what keeps the feeder within its limits, so the steps try them at both ends.
  const int retailers = formulation.day().retailers();
  solver::Problem unpaid;
  fill_without_flexible_demand(formulation, box.period, box.low, Admitted(retailers), unpaid);
  add_rows_for_steps(unpaid.low, true);
  if (unpaid.high != unpaid.low) add_rows_for_steps(unpaid.high, false);

  for (const auto& [k, price] : region.assumed_prices) {
    if (!is_live(k)) continue;
    if (price.low > -kNoLimit) require_at_least(price_form(k, 1), price.low);
    if (price.high < kNoLimit) require_at_least(price_form(k, -1), -price.high);
  }
}

void Multipliers::find_sensitivities() {
  std::vector<int> injections;
  std::vector<Linearisation::Site> sites;
  for (int k = 0; k < std::ssize(sensitivities_); ++k) {
    if (!is_live(k)) continue;
    injections.push_back(k);
    sites.push_back({formulation_.layout().injections[k].node, formulation_.layout().injections[k].reactive});
  }
  std::vector<int> watched;
  watched.reserve(limits_.size());
  for (const LimitInReach& limit : limits_) watched.push_back(limit.node);
  linearisation_.respond(sites, watched, [&](std::size_t n, const std::vector<NodeValues>& change) {
    Sensitivity& sensitivity = sensitivities_[injections[n]];
    sensitivity.supply = change[region_.root].p;
    sensitivity.limits.reserve(limits_.size());
    for (const LimitInReach& limit : limits_) sensitivity.limits.push_back(limit.change(change[limit.node]));
  });
}

// On the way from the root to any bus, the lines that sellers fill lower the price by the second unknown at most. So
// they do most to another quantity if each path spends all of that on one line.
Multipliers::UpperForm Multipliers::upper_form(Interval by_root_price, const std::vector<double>& by_limit) const {
  UpperForm form{(anchor_ * by_root_price).high, std::vector<double>(kFirstLimit + limits_.size())};
  form.gains[kRootPrice] = (direction_ * by_root_price).high;
  std::vector<double> on_line(sellers_behind_lines_.empty() ? 0 : feeder_.size());
  for (std::size_t n = 0; n < limits_.size(); ++n) {
    if (seller_push_[n] == 0) {
      form.gains[kFirstLimit + n] = by_limit[n];
    } else {
      on_line[limits_[n].node] = std::max(on_line[limits_[n].node], by_limit[n] / seller_push_[n]);
    }
  }
  if (on_line.empty()) return form;
  std::vector<double> behind(on_line.size());
  for (int j = feeder_.size() - 1; j >= feeder_.roots; --j) {
    behind[feeder_.nodes[j].parent] += std::max(on_line[j], behind[j]);
  }
  form.gains[kPriceDrop] = behind[region_.root];
  return form;
}

Multipliers::UpperForm Multipliers::price_form(int injection, double sign) const {
  const Sensitivity& sensitivity = sensitivities_[injection];
  std::vector<double> by_limit;
  by_limit.reserve(limits_.size());
  for (const Interval range : sensitivity.limits) by_limit.push_back((sign * range).high);
  return upper_form(sign * sensitivity.supply, by_limit);
}

double Multipliers::highest_price(int injection) const {
  const UpperForm form = price_form(injection, 1);
  return form.constant + most_gain(form.gains, rows_);
}

double Multipliers::lowest_price(int injection) const {
  const UpperForm form = price_form(injection, -1);
  return -form.constant - most_gain(form.gains, rows_);
}

void Multipliers::require_at_least(const UpperForm& form, double least) {
  const double stake = (1 + std::abs(problem_.price)) * (1 + formulation_.layout().total_scale);
  Inequality row{form.gains, form.constant - least + kRowRounding * (stake + std::abs(least))};
  for (double& weight : row.weights) weight = -weight;
  rows_.push_back(std::move(row));
}

void Multipliers::find_lines_that_sellers_fill() {
  if (std::ranges::none_of(limits_, &LimitInReach::is_of_line)) return;
  std::vector<double> least_without_sellers_mw(feeder_.size());
  for (int j = feeder_.size() - 1; j >= feeder_.roots; --j) {
    least_without_sellers_mw[j] += demand_.mw(problem_, j).low + (feeder_.nodes[j].g * ranges_[j].v).low;
    least_without_sellers_mw[feeder_.nodes[j].parent] += least_without_sellers_mw[j];
  }
  std::vector<std::vector<int>> sellers_behind(feeder_.size());
  for (int k = 0; k < std::ssize(sensitivities_); ++k) {
    const solver::Injection& injection = formulation_.layout().injections[k];
    if (!is_live(k) || injection.reactive) continue;
    for (int j = injection.node; j >= feeder_.roots; j = feeder_.nodes[j].parent) sellers_behind[j].push_back(k);
  }
  for (std::size_t n = 0; n < limits_.size(); ++n) {
    const LimitInReach& limit = limits_[n];
    const std::vector<int>& sellers = sellers_behind[limit.node];
    if (!limit.is_of_line || limit.by_p.high > kBackward || sellers.empty()) continue;
    BranchState<Interval> unaided = branch_ranges(feeder_, limit.node, ranges_);
    unaided.p = Interval(least_without_sellers_mw[limit.node]).hull(Interval(unaided.p.high));
    if (limit.p_form.of(unaided).low <= (limit.radius * limit.by_p).high) continue;
    double push = kNoLimit;
    for (const int k : sellers) push = std::min(push, -sensitivities_[k].limits[n].high);
    if (push <= 0) continue;
    seller_push_[n] = push;
    sellers_behind_lines_.insert(sellers_behind_lines_.end(), sellers.begin(), sellers.end());
  }
  std::ranges::sort(sellers_behind_lines_);
  const auto repeats = std::ranges::unique(sellers_behind_lines_);
  sellers_behind_lines_.erase(repeats.begin(), repeats.end());
}

// Someone sells behind the last such line that binds on a path, at no less than its lowest bid. So the drop is at most
// all that could raise that seller's price, less that bid. Each term is kept above 0, for when no such line binds.
void Multipliers::add_row_for_those_lines() {
  if (sellers_behind_lines_.empty()) return;
  UpperForm most{0, std::vector<double>(kFirstLimit + limits_.size())};
  for (const int k : sellers_behind_lines_) {
    const UpperForm price = price_form(k, 1);
    most.constant = std::max(most.constant, price.constant - problem_.cost[k]);
    for (std::size_t n = 0; n < most.gains.size(); ++n) most.gains[n] = std::max(most.gains[n], price.gains[n]);
  }
  most.gains[kPriceDrop] -= 1;
  require_at_least(most, 0);
}

Multipliers::Step Multipliers::step_of(const Move& move) const {
  std::vector<DemandMove> moves;
  moves.reserve(feeder_.size());
  for (int j = 0; j < feeder_.size(); ++j) {
    moves.push_back({.to_p = demand_.mw(problem_, j), .to_q = demand_.mvar(problem_, j)});
  }
  Step step;
  for (int k = 0; k < std::ssize(sensitivities_); ++k) {
    const solver::Injection& injection = formulation_.layout().injections[k];
    const Interval output = region_.outputs[k];
    const bool is_in_tree = feeder_.nodes[injection.node].root == region_.root;
    const auto [change, end] = is_in_tree ? move(k, output) : std::pair(Interval(), output);
    DemandMove& demand = moves[injection.node];
    Interval& by = injection.reactive ? demand.by_q : demand.by_p;
    Interval& to = injection.reactive ? demand.to_q : demand.to_p;
    by = by - change;
    to = to - end;
    // Outputs only fall, so the lowest bid saves least.
    step.most_cost += (problem_.cost[k] * change).high;
  }
  const TangentStep tangent = linearisation_.step(moves);
  step.supply = tangent.change[region_.root].p;
  if (region_.root_price.low > problem_.price || region_.root_price.high < problem_.price) {
    step.supply = step.supply.within(tangent.end[region_.root].p - ranges_[region_.root].p);
  }
  for (const LimitInReach& limit : limits_) step.rises.push_back(-limit.room_after(tangent));
  return step;
}

// The tangent is linear, so a step that leaves some outputs in place is the whole step with those put back.
void Multipliers::tighten(Step& part, const Step& whole, bool reactive) const {
  std::vector<double> rises = whole.rises;
  for (int k = 0; k < std::ssize(sensitivities_); ++k) {
    if (!is_live(k) || formulation_.layout().injections[k].reactive != reactive) continue;
    const Interval put_back{std::max(region_.outputs[k].low, 0.0), std::max(region_.outputs[k].high, 0.0)};
    for (std::size_t n = 0; n < rises.size(); ++n) rises[n] -= (sensitivities_[k].limits[n] * put_back).low;
  }
  for (std::size_t n = 0; n < rises.size(); ++n) part.rises[n] = std::min(part.rises[n], rises[n]);
}

// At an optimum, no step within the injections' ranges lowers the Lagrangian along its tangent. So the multipliers,
// times the room that a step makes under their limits, add up to no more than the step costs.
void Multipliers::add_rows_for_steps(const std::vector<double>& reactive_ends, bool is_first) {
  const auto is_reactive = [&](int k) { return formulation_.layout().injections[k].reactive; };
  const auto to = [](double end, Interval output) { return std::pair(Interval(end) - output, Interval(end)); };
  const auto stay = [](Interval output) { return std::pair(Interval(), output); };
  const auto add_row = [&](const Step& step) {
    require_at_least(upper_form(step.supply, step.rises), -step.most_cost);
  };

  const Step withdraw_all = step_of([&](int k, Interval output) { return to(reactive_ends[k], output); });
  add_row(withdraw_all);
  bool has_reactive = false;
  bool has_absorber = false;
  for (int k = 0; k < std::ssize(sensitivities_); ++k) {
    has_reactive = has_reactive || (is_live(k) && is_reactive(k));
    has_absorber = has_absorber || (is_live(k) && region_.outputs[k].low < 0);
  }
  if (!has_reactive) return;

  Step withdraw_reactive =
      step_of([&](int k, Interval output) { return is_reactive(k) ? to(reactive_ends[k], output) : stay(output); });
  tighten(withdraw_reactive, withdraw_all, false);
  add_row(withdraw_reactive);
  if (!is_first || !has_absorber) return;

  Step stop_absorbing = step_of([&](int, Interval output) {
    const Interval change{std::max(-output.high, 0.0), std::max(-output.low, 0.0)};
    return std::pair(change, Interval{std::max(output.low, 0.0), std::max(output.high, 0.0)});
  });
  tighten(stop_absorbing, withdraw_reactive, true);
  add_row(stop_absorbing);
}

}  // namespace feedermarket
