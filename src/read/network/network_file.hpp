#pragma once

#include <map>
#include <string>
#include <string_view>

#include "feedermarket/network.hpp"
#include "read/files.hpp"

namespace feedermarket::readers {

/// In degrees, by the index of the line; none where it is absent. They matter only between parallel lines, so a Network
/// does not keep them.
using PhaseShifts = std::map<std::size_t, double>;

/// A network as its file has it, before a case changes which lines are in service.
struct NetworkFile {
  Network network;
  PhaseShifts shift_deg;
};

/// Picks the reader by the name's extension.
NetworkFile open_network_file(Files& files, const std::string& name);
NetworkFile open_pandapower(std::string_view json, const std::string& name);
Network read_network_tables(Files& files, const std::string& folder);

/// Throws InputError for closed parallel lines that shift the phase differently.
void refuse_unequal_shifts(const Network& network, const PhaseShifts& shift_deg);

/// These open a file and check its shifts.
Network read_network_file(Files& files, const std::string& name);
Network read_pandapower(std::string_view json, const std::string& name);

/// Says that these generators stay outside the market.
void warn_of_fixed_generators(Network& network, std::string_view name, const std::vector<std::string>& generators);

}  // namespace feedermarket::readers
