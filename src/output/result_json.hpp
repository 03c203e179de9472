#pragma once

#include <filesystem>
#include <string>

#include "feedermarket/result.hpp"
#include "output/json_writer.hpp"

namespace feedermarket {

/// The day as it was cleared, beside result.json.
inline constexpr const char* kSavedCaseFile = "case.json";

/// The content of result.json.
void write_json(JsonWriter& json, const Result& result);
/// The content of flow.json.
void write_json(JsonWriter& json, const FlowResult& flow);
/// The content of case.json.
std::string saved_case_text(const Case& market_case);

/// The result.json in `path` if that is a folder, and otherwise `path`.
std::filesystem::path result_file(const std::filesystem::path& path);

struct StoredResult {
  Result result;
  bool of_first_release = false;  ///< It lacks the members that were added since, and its tables lack their columns.
};

/// Throws InputError unless the file is a result.json with every member of format 1. Its shape is not yet checked.
StoredResult read_result_json(const std::filesystem::path& path);

/// Throws InputError, naming `place`, unless every list in the result has one value for each period and every index
/// points at something. Only a list that was added to format 1 may be empty. The writers, the summary and the audit
/// rely on that.
void check_shape(const Result& result, const std::string& place);

}  // namespace feedermarket
