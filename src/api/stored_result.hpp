#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "output/result_json.hpp"

namespace feedermarket {

/// A result.json, with the case.json beside it as its `cleared_case`. Its shape is not yet checked.
StoredResult read_stored_result(const std::filesystem::path& file);

/// A case file with the date and overrides that a result records.
Case load_case_as_recorded(const std::filesystem::path& case_file, const CaseOrigin& origin,
                           const std::vector<std::string>& periods);

}  // namespace feedermarket
