#pragma once

#include <map>
#include <string>

#include "read/files.hpp"

namespace feedermarket::readers {

/// The folders under examples/, which the build embeds.
const std::map<std::string, FileContents>& embedded_examples();

}  // namespace feedermarket::readers
