#pragma once

#include <map>
#include <string>

#include "io/files.hpp"

namespace feedermarket::io {

/// The folders under examples/, which the build embeds.
const std::map<std::string, FileContents>& embedded_examples();

}  // namespace feedermarket::io
