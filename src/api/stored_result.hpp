#pragma once

#include <filesystem>
#include <string>
#include <vector>
#include "read/result.hpp"

namespace feedermarket {

/// A result.json, with the case.json beside it as its `cleared_case`. Its shape is not yet checked.
readers::StoredResult read_stored_result(const std::filesystem::path& file);

}  // namespace feedermarket
