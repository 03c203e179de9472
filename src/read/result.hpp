#pragma once

#include <filesystem>

#include "feedermarket/result.hpp"

namespace feedermarket::readers {

/// The result.json in `path` if that is a folder, and otherwise `path`.
std::filesystem::path result_file(const std::filesystem::path& path);

struct StoredResult {
  Result result;
  bool of_first_release = false;  ///< It lacks the members that were added since, and its tables lack their columns.
};

/// Throws InputError unless the file is a result.json with every member of format 1. Its shape is not yet checked.
StoredResult read_result_json(const std::filesystem::path& path);

}  // namespace feedermarket::readers
