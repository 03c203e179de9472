#pragma once

#include "read/network/pandapower_tables.hpp"

namespace feedermarket::readers {

/// Those options of pandapower's power flow that change what a net means, with its defaults.
struct PandapowerOptions {
  bool consider_line_temperature = false;
  bool neglect_open_switch_branches = false;
  bool voltage_depend_loads = true;
  bool enforce_limits = false;  ///< enforce_q_lims or enforce_p_lims.
  bool trafo_is_pi = false;
  bool trafo_is_rated_by_power = false;
  double switch_rx_ratio = 2;
};

/// Reads `user_pf_options`. Refuses by name any that is neither obeyed nor only a matter of numerics.
PandapowerOptions read_pandapower_options(const PandapowerTables& tables, const std::string& name);

}  // namespace feedermarket::readers
