#pragma once

#include <map>
#include <string>
#include <string_view>

#include "feedermarket/network.hpp"
#include "read/network/matrix.hpp"
#include "read/network/network_file.hpp"

namespace feedermarket::readers {

/// The fields of a MATPOWER case: "baseMVA", "bus", "gen", "branch" and any others.
using MatpowerFields = std::map<std::string, RealMatrix, std::less<>>;

/// Runs a `.m` case file. Refuses, by line, any statement that it cannot run.
MatpowerFields run_matlab(std::string_view source, const std::string& name);
MatpowerFields read_mat_file(std::string_view bytes, const std::string& name);
NetworkFile matpower_network(const MatpowerFields& fields, const std::string& name);

}  // namespace feedermarket::readers
