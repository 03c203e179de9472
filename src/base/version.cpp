#include "base/version.hpp"

namespace feedermarket {

std::string_view release_number() { return FEEDERMARKET_VERSION; }

}  // namespace feedermarket
