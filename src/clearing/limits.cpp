#include "clearing/limits.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

using solver::Limit;
using solver::Shape;

// No feeder works below this, and the equations divide by the voltage.
constexpr double kLeastVoltagePu = 0.05;
constexpr double kMostVoltagePu = 100;
constexpr double kVoltageSize = 0.1;  // in v = |V|^2: five percent

double square(double value) { return value * value; }

}  // namespace

double limit_of(const Day& day, const LimitTag& tag, int t) {
  const Substation& substation = day.input.substation;
  switch (tag.kind) {
    case LimitKind::v_min_pu:
      return day.v_min_pu(tag.node, t);
    case LimitKind::v_max_pu:
      return day.v_max_pu(tag.node, t);
    case LimitKind::import_max_mw:
      return at(substation.import_max_mw, t);
    case LimitKind::export_max_mw:
      return at(substation.export_max_mw, t);
    case LimitKind::substation_q_min_mvar:
      return at(substation.q_min_mvar, t);
    case LimitKind::substation_q_max_mvar:
      return at(substation.q_max_mvar, t);
    default:
      return tag.branch->max;
  }
}

double in_case_units(const LimitTag& tag, double row_value) {
  switch (tag.kind) {
    case LimitKind::v_min_pu:
    case LimitKind::v_max_pu:
      return std::sqrt(std::abs(row_value));
    case LimitKind::s_max_mva:
      return row_value * std::abs(tag.branch->share);
    case LimitKind::i_max_ka:
      return std::sqrt(row_value) * std::abs(tag.branch->share);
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
    case LimitKind::s_max_mva:
      return 1 / std::abs(tag.branch->share);
    case LimitKind::i_max_ka:
      return 2 * limit / std::norm(tag.branch->share);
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
    case LimitKind::s_max_mva:
      return limit / std::sqrt(std::norm(tag.branch->share));
    case LimitKind::i_max_ka:
      return square(limit) / std::norm(tag.branch->share);
    case LimitKind::substation_q_min_mvar:
      return -limit;
    default:
      return limit;
  }
}

Interval voltage_range(const Day& day, int j, int t) {
  const Node& node = day.feeder.nodes[j];
  if (node.parent < 0) return {node.root_v, node.root_v};
  return {-row_max(day, {LimitKind::v_min_pu, j}, t), row_max(day, {LimitKind::v_max_pu, j}, t)};
}

Rows list_rows(const Day& day, const std::vector<double>& flow_scale) {
  Rows rows;
  for (int j = 0; j < day.feeder.size(); ++j) {
    const Node& node = day.feeder.nodes[j];
    const double scale = flow_scale[j];
    const auto add = [&](LimitKind kind, const BranchLimit* branch, Limit limit) {
      limit.node = j;
      rows.limits.push_back(limit);
      rows.tags.push_back({kind, j, branch});
    };
    if (node.parent < 0) {
      add(LimitKind::import_max_mw, nullptr, {.p = 1, .size = 0.3 * scale});
      add(LimitKind::export_max_mw, nullptr, {.p = -1, .size = 0.3 * scale});
      add(LimitKind::substation_q_max_mvar, nullptr, {.q = 1, .size = 0.3 * scale});
      add(LimitKind::substation_q_min_mvar, nullptr, {.q = -1, .size = 0.3 * scale});
      continue;
    }
    add(LimitKind::v_min_pu, nullptr, {.shape = Shape::voltage, .p = -1, .size = kVoltageSize});
    add(LimitKind::v_max_pu, nullptr, {.shape = Shape::voltage, .p = 1, .size = kVoltageSize});
    for (const BranchLimit& branch : node.limits) {
      const double most = row_max(day, {branch.kind, j, &branch}, 0);
      if (branch.kind == LimitKind::i_max_ka) {
        add(branch.kind, &branch, {.l = 1, .size = std::min(most, scale * scale)});
        continue;
      }
      const double size = std::min(most, scale);
      if (branch.kind == LimitKind::s_max_mva) {
        add(branch.kind, &branch, {.shape = Shape::disc, .size = size});
        if (node.r == 0 && node.x == 0) continue;
        add(branch.kind, &branch, {.shape = Shape::disc, .p = node.r, .q = node.x, .size = size});
        continue;
      }
      // Each way, the limit binds at whichever end carries the loss as well.
      const bool active = branch.kind == LimitKind::p_max_mw;
      const double p = active ? branch.share.real() : branch.share.imag();
      const double q = active ? -branch.share.imag() : branch.share.real();
      const double loss = p * node.r + q * node.x;
      add(branch.kind, &branch, {.p = p, .q = q, .l = std::max(-loss, 0.0), .size = size});
      add(branch.kind, &branch, {.p = -p, .q = -q, .l = std::max(loss, 0.0), .size = size});
    }
  }
  return rows;
}

double highest_value(const Limit& limit, const NodeRanges& node) {
  if (limit.shape == Shape::voltage) return (limit.p * node.v).high;
  if (limit.shape == Shape::plane) return (limit.p * node.p + limit.q * node.q + limit.l * node.l).high;
  return std::sqrt(((node.p - limit.p * node.l).squared() + (node.q - limit.q * node.l).squared()).high);
}

void impose(const Limit& limit, double max, NodeRanges& node) {
  if (limit.shape == Shape::disc && limit.p == 0 && limit.q == 0) {
    node.p = node.p.within({-max, max});
    node.q = node.q.within({-max, max});
  }
  if (limit.shape != Shape::plane || (limit.p != 0 && limit.q != 0)) return;
  const double slope = limit.p + limit.q;
  if (slope == 0) {
    node.l.high = std::min(node.l.high, max);
    return;
  }
  Interval& flow = limit.p != 0 ? node.p : node.q;
  flow = flow.within(slope > 0 ? Interval{-kNoLimit, max / slope} : Interval{max / slope, kNoLimit});
}

}  // namespace feedermarket
