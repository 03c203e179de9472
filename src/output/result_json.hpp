#pragma once

#include <filesystem>
#include <string>

#include "feedermarket/result.hpp"
#include "output/json_writer.hpp"

namespace feedermarket {

/// The content of result.json.
void write_json(JsonWriter& json, const Result& result);
/// The content of flow.json.
void write_json(JsonWriter& json, const FlowResult& flow);

/// The result.json in `path` if that is a folder, and otherwise `path`.
std::filesystem::path result_file(const std::filesystem::path& path);

/// Throws InputError unless the file is a result.json that has every member. Its shape is not yet checked.
Result read_result_json(const std::filesystem::path& path);

/// Throws InputError, naming `place`, unless every list in the result has one value for each period and every index
/// points at something. The writers, the summary and the audit rely on that.
void check_shape(const Result& result, const std::string& place);

}  // namespace feedermarket
