#pragma once

#include <string_view>

namespace feedermarket {

/// The release, such as "0.1.0", as the top CMakeLists.txt names it.
std::string_view release_number();

}  // namespace feedermarket
