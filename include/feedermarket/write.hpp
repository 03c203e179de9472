#pragma once

#include <filesystem>
#include <string>

#include "feedermarket/result.hpp"

// A folder is written whole or not at all. Its earlier result is replaced, and its other files are left alone.
// Everything here throws InputError for a file that cannot be read or written.
namespace feedermarket {

struct WriteOptions {
  bool report = true;  ///< report.html and its public copy.
};

/// Writes result.json, its `cleared_case` as case.json, its tables, the parties' statements and the report.
void write_result(const Result& result, const std::filesystem::path& folder, const WriteOptions& options = {});

/// Reads a result.json, or the one in a folder, and the case.json beside it if there is one.
Result read_result(const std::filesystem::path& path);

/// Checks a case and saves it as one .json file, which load_case() and every command take. It replaces a saved case of
/// that name, and no other file.
void write_case(const Case& market_case, const std::filesystem::path& file);

/// Writes flow.json and its tables.
void write_flow(const FlowResult& flow, const std::filesystem::path& folder);

/// The text that the command line prints.
std::string summary(const Result& result);
std::string summary(const FlowResult& flow);

}  // namespace feedermarket
