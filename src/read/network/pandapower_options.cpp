#include "read/network/pandapower_options.hpp"

#include "base/faults.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

// These choose how the solution is found, or concern what is refused or warned of anyway.
constexpr std::string_view kWithoutEffect =
    "algorithm calculate_voltage_angles check_connectivity copy_constraints_to_ppc delta delta_q init init_results "
    "init_va_degree init_vm_pu lightsim2grid max_iteration numba only_v_results permc_spec recycle run_control "
    "tdpf_delay_s tdpf_update_r_theta tolerance_kva tolerance_mva trafo3w_losses use_umfpack v_debug";

// False if the option cannot be obeyed with this value.
bool obey(std::string_view key, const Frame::Cell& value, PandapowerOptions& options) {
  const auto* number = std::get_if<double>(&value);
  const bool is_on = number != nullptr && *number != 0;
  const std::string word = std::holds_alternative<std::string>(value) ? lowered(std::get<std::string>(value)) : "";
  if (key == "trafo_model") {
    options.trafo_is_pi = word == "pi";
    return is_one_of(word, "t pi");
  }
  if (key == "trafo_loading") {
    options.trafo_is_rated_by_power = word == "power";
    return is_one_of(word, "current power");
  }
  if (key == "mode") return word == "pf";
  if (number == nullptr) return false;
  if (key == "ac") return is_on;
  if (key == "switch_rx_ratio") {
    options.switch_rx_ratio = *number;
  } else if (key == "consider_line_temperature") {
    options.consider_line_temperature = is_on;
  } else if (key == "neglect_open_switch_branches") {
    options.neglect_open_switch_branches = is_on;
  } else if (key == "voltage_depend_loads") {
    options.voltage_depend_loads = is_on;
  } else if (key == "enforce_q_lims" || key == "enforce_p_lims") {
    options.enforce_limits = options.enforce_limits || is_on;
  } else {
    return !is_on;  // Such as distributed_slack and tdpf.
  }
  return true;
}

}  // namespace

PandapowerOptions read_pandapower_options(const PandapowerTables& tables, const std::string& name) {
  PandapowerOptions options;
  Faults faults;
  for (const auto& [key, value] : tables.user_pf_options) {
    if (is_one_of(key, kWithoutEffect) || obey(key, value, options)) continue;
    faults.add(
        name,
        fmt("user_pf_options sets {}, which cannot be obeyed as it stands; remove it and save the net again", key));
  }
  faults.throw_if_any();
  return options;
}

}  // namespace feedermarket::readers
