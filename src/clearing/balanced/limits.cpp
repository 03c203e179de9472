#include "clearing/balanced/limits.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

using solver::Limit;
using solver::Shape;

// No feeder works below this, and the equations divide by the voltage.
constexpr double kLeastVoltagePu = 0.05;
constexpr double kMostVoltagePu = 100;
constexpr double kVoltageSize = 0.1;    // in v = |V|^2: five percent
constexpr double kRootSizeShare = 0.3;  // of the largest flow at a root

double square(double value) { return value * value; }

/// The rows that hold one end within one limit.
std::vector<Limit> rows_of(const BranchLimit& branch, double max, double flow_scale) {
  const double line_scale = flow_scale * std::abs(branch.share);
  const double size = std::min(max, line_scale);
  switch (branch.kind) {
    case LimitKind::i_max_ka:
      return {{.first = branch.squared_current, .size = std::min(max, square(line_scale))}};
    case LimitKind::s_max_mva:
      return {{.shape = Shape::disc, .first = branch.p_mw, .second = branch.q_mvar, .size = size}};
    default:
      const BranchForm& flow = branch.kind == LimitKind::p_max_mw ? branch.p_mw : branch.q_mvar;
      return {{.first = flow, .size = size}, {.first = -1 * flow, .size = size}};
  }
}

/// Whether a row holds wherever another does. Without charging, a line's two ends differ only by its loss.
bool follows_from(const Limit& row, double max, const Limit& other, double other_max) {
  const BranchForm difference = row.first + -1 * other.first;
  const bool only_less_loss = difference == BranchForm{.l = difference.l} && difference.l <= 0;
  const bool same_disc = difference == BranchForm{} && row.second == other.second;
  return other_max <= max && (row.shape == Shape::plane ? only_less_loss : same_disc);
}

void add_line_rows(const Day& day, int j, const BranchLimit& branch, double flow_scale, Rows& rows) {
  const LimitTag tag{branch.kind, j, &branch};
  const double max = row_max(day, tag, 0);
  const auto is_same_limit = [&](const LimitTag& other) {
    return other.branch != nullptr && other.branch->line == branch.line && other.kind == branch.kind;
  };
  for (Limit row : rows_of(branch, max, flow_scale)) {
    row.node = j;
    bool needed = true;
    for (auto k = std::ssize(rows.tags) - 1; needed && k >= 0 && is_same_limit(rows.tags[k]); --k) {
      const double other_max = row_max(day, rows.tags[k], 0);
      if (follows_from(row, max, rows.limits[k], other_max)) {
        needed = false;
      } else if (follows_from(rows.limits[k], other_max, row, max)) {
        rows.limits.erase(rows.limits.begin() + k);
        rows.tags.erase(rows.tags.begin() + k);
      }
    }
    if (!needed) continue;
    rows.limits.push_back(row);
    rows.tags.push_back(tag);
  }
}

/// Narrows one flow by  form <= max,  where the form is that flow and the other terms' ranges are known.
void narrow_by(const BranchForm& form, double max, Interval u, NodeRanges& node) {
  if (form.p != 0 && form.q != 0) return;
  const double slope = form.p + form.q;
  if (slope == 0) {
    if (form.l > 0 && form.u == 0) node.l.high = std::min(node.l.high, max / form.l);
    return;
  }
  if (form.l < 0) return;  // the loss, which is not yet bounded, could make room
  const double most = (max - (form.u * u).low) / slope;
  Interval& flow = form.p != 0 ? node.p : node.q;
  flow = flow.within(slope > 0 ? Interval{-kNoLimit, most} : Interval{most, kNoLimit});
}

}  // namespace

double limit_of(const Day& day, const LimitTag& tag, int t) {
  return tag.branch != nullptr ? tag.branch->max : day.bus_limit(tag.kind, tag.node, t);
}

double in_case_units(const LimitTag& tag, double row_value) {
  switch (tag.kind) {
    case LimitKind::v_min_pu:
    case LimitKind::v_max_pu:
      return std::sqrt(std::abs(row_value));
    case LimitKind::i_max_ka:
      return std::sqrt(row_value) * tag.branch->ka_per_pu;
    case LimitKind::substation_q_min_mvar:
      return -row_value;
    default:
      return row_value;
  }
}

double row_per_case_unit(const LimitTag& tag, double limit) {
  switch (tag.kind) {
    case LimitKind::v_min_pu:
    case LimitKind::v_max_pu:
      return 2 * limit;
    case LimitKind::i_max_ka:
      return 2 * limit / square(tag.branch->ka_per_pu);
    default:
      return 1;
  }
}

double row_max(const Day& day, const LimitTag& tag, int t) {
  const double limit = limit_of(day, tag, t);
  switch (tag.kind) {
    case LimitKind::v_min_pu:
      return -square(std::max(limit, kLeastVoltagePu));
    case LimitKind::v_max_pu:
      return square(std::min(limit, kMostVoltagePu));
    case LimitKind::i_max_ka:
      return square(limit / tag.branch->ka_per_pu);
    case LimitKind::substation_q_min_mvar:
      return -limit;
    default:
      return limit;
  }
}

Interval voltage_range(const Day& day, int j, int t) {
  const Node& node = day.feeder_in(t).nodes[j];
  if (node.parent < 0) return {node.root_v, node.root_v};
  return {-row_max(day, {LimitKind::v_min_pu, j}, t), row_max(day, {LimitKind::v_max_pu, j}, t)};
}

Rows list_rows(const Day& day, const Feeder& feeder, const std::vector<double>& flow_scale) {
  Rows rows;
  std::size_t expected = 2 * (feeder.nodes.size() + feeder.roots);
  for (const Node& node : feeder.nodes) expected += node.limits.size();
  rows.limits.reserve(expected);
  rows.tags.reserve(expected);
  for (int j = 0; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    const auto add = [&](LimitKind kind, Limit limit) {
      limit.node = j;
      rows.limits.push_back(limit);
      rows.tags.push_back({kind, j});
    };
    if (node.parent < 0) {
      const double size = kRootSizeShare * flow_scale[j];
      add(LimitKind::import_max_mw, {.first = {.p = 1}, .size = size});
      add(LimitKind::export_max_mw, {.first = {.p = -1}, .size = size});
      add(LimitKind::substation_q_max_mvar, {.first = {.q = 1}, .size = size});
      add(LimitKind::substation_q_min_mvar, {.first = {.q = -1}, .size = size});
      continue;
    }
    add(LimitKind::v_min_pu, {.shape = Shape::voltage, .sign = -1, .size = kVoltageSize});
    add(LimitKind::v_max_pu, {.shape = Shape::voltage, .sign = 1, .size = kVoltageSize});
    for (const BranchLimit& branch : node.limits) add_line_rows(day, j, branch, flow_scale[j], rows);
  }
  return rows;
}

double highest_value(const Feeder& feeder, const Limit& limit, const std::vector<NodeRanges>& ranges) {
  if (limit.shape == Shape::voltage) return (limit.sign * ranges[limit.node].v).high;
  const BranchState<Interval> state = branch_ranges(feeder, limit.node, ranges);
  if (limit.shape == Shape::plane) return limit.first.of(state).high;
  return std::sqrt((limit.first.of(state).squared() + limit.second.of(state).squared()).high);
}

void impose(const Feeder& feeder, const Limit& limit, double max, std::vector<NodeRanges>& ranges) {
  if (limit.shape == Shape::voltage) return;
  const Interval u = branch_ranges(feeder, limit.node, ranges).u;
  NodeRanges& node = ranges[limit.node];
  narrow_by(limit.first, max, u, node);
  if (limit.shape == Shape::plane) return;
  for (const BranchForm& side : {-1 * limit.first, limit.second, -1 * limit.second}) narrow_by(side, max, u, node);
}

}  // namespace feedermarket
