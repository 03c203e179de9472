#pragma once

#include <string>

#include "feedermarket/network.hpp"
#include "read/files.hpp"

namespace feedermarket::readers {

/// Runs an OpenDSS script and those that it names. It never starts a program or writes a file.
Network read_opendss(Files& files, const std::string& name);

}  // namespace feedermarket::readers
