#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "feedermarket/result.hpp"

// A folder is written whole or not at all. Its earlier result is replaced, and its other files are left alone.
// Everything here throws WriteError for a file that cannot be written, and InputError for one that cannot be read.
namespace feedermarket {

struct WriteOptions {
  bool report = true;  ///< report.html and its public copy.
};

/// The file beside result.json that holds the day as it was cleared.
inline constexpr const char* kSavedCaseFile = "case.json";

/// Who may see a document. The operator may see them all.
enum class Audience {
  operator_only,
  everyone,  ///< Prices and totals: no offer, no party's own figures, and no flow or voltage that would give one away.
  retailer,
  owner,  ///< Of several parties, or of one under another name.
  bus,    ///< The load and the fixed generation there.
  substation,
  storage,
  flexible_load,
};

/// One of the files of a result.
struct Document {
  std::string name;  ///< Its path in a result's folder: "public/prices.csv".
  Audience audience = Audience::operator_only;
  std::string recipient;  ///< The party's or the owner's name, or the bus's id. Empty for the other audiences.
  std::string bytes;
};

/// Gives `visit` each file that write_result() would write, one at a time, without touching the disk.
void for_each_document(const Result& result, const std::function<void(Document)>& visit,
                       const WriteOptions& options = {});

/// The text that write_case() would write.
std::string to_json(const Case& market_case);

/// Throws WriteError if `folder` is plainly no place to write. Call it before long work.
void check_output_folder(const std::filesystem::path& folder);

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
/// A few words for a progress bar: "best 1,253.30  bound 1,251.90  gap 0.11%".
std::string summary(const Progress& progress);

/// Without the control characters that a name in a message could send to a terminal.
std::string printable(std::string_view text);

}  // namespace feedermarket
