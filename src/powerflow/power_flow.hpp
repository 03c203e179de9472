#pragma once

#include <optional>
#include <span>
#include <vector>

#include "feedermarket/result.hpp"
#include "model/feeder.hpp"

namespace feedermarket {

/// The state of a feeder, by node (see Node). At a root, p and q are what the substation supplies.
struct FlowState {
  std::vector<double> p;
  std::vector<double> q;
  std::vector<double> l;
  std::vector<double> v;
};

/// The AC power flow at the given net demand by node. Empty if there is none: the load is past voltage collapse.
std::optional<FlowState> solve_power_flow(const Feeder& feeder, std::span<const double> demand_mw,
                                          std::span<const double> demand_mvar);

/// What enters a line at its `from` end, charging included, and what the line loses.
struct LineFlow {
  double p_mw = 0;
  double q_mvar = 0;
  double loss_mw = 0;
  double loading_percent = 0;  ///< Of the limit that it is nearest to.
};

/// By index in Network::lines; zero for lines that are not energised.
std::vector<LineFlow> line_flows(const Network& network, const Feeder& feeder, const FlowState& state);

/// Empty results for the feeder's energised lines.
std::vector<LineResult> line_results(const Network& network, const Feeder& feeder);
/// Appends one period's flows and losses to `lines`, which came from line_results().
void append_line_flows(const Network& network, const Feeder& feeder, const FlowState& state,
                       std::vector<LineResult>& lines);

/// The `flow` command. Throws InputError for a bad network and InfeasibleError past voltage collapse.
FlowResult flow_of_network(const Network& network);

}  // namespace feedermarket
