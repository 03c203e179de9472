#pragma once

#include <string>
#include <string_view>

#include "feedermarket/network.hpp"
#include "io/files.hpp"

namespace feedermarket::io {

/// Picks the reader by the name's extension.
Network read_network_file(Files& files, const std::string& name);

Network read_network_tables(Files& files, const std::string& folder);
Network read_pandapower(std::string_view json, const std::string& name);

/// Says that these generators stay outside the market.
void warn_of_fixed_generators(Network& network, std::string_view name, const std::vector<std::string>& generators);

}  // namespace feedermarket::io
