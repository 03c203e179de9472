#include "feedermarket/write.hpp"

#include "api/stored_result.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/read.hpp"
#include "model/day.hpp"
#include "model/result_shape.hpp"
#include "present/day/documents.hpp"
#include "present/day/summary.hpp"
#include "present/formats/output_folder.hpp"
#include "present/progress.hpp"
#include "read/case/case_json.hpp"

namespace feedermarket {
namespace {

// Its values are not checked. Empty if there is no such file, or it is something else.
std::optional<Case> saved_case_at(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(file, unknown)) return std::nullopt;
  try {
    readers::Files files(file.parent_path());
    return readers::read_saved_case(files, file.filename().string(), {}).day;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// A user's own case.json that holds this very day serves as it is: it is what `clear DIR/case.json --out DIR` read.
bool holds_users_copy(const OutputFolder& out, const std::filesystem::path& folder, const Result& result) {
  if (!result.cleared_case || out.may_replace(kSavedCaseFile)) return false;
  const std::optional<Case> theirs = saved_case_at(folder / kSavedCaseFile);
  return theirs && saved_case_text(*theirs) == saved_case_text(*result.cleared_case);
}

}  // namespace

void for_each_document(const Result& result, const std::function<void(Document)>& visit, const WriteOptions& options) {
  check_shape(result, "result");
  DocumentsInMemory out(visit);
  write_documents(out, result, options, WithCase::yes);
}

std::string to_json(const Case& market_case) {
  const Day checked(market_case);
  return saved_case_text(market_case);
}

void check_output_folder(const std::filesystem::path& folder) { check_place_to_write(folder); }

void write_result(const Result& result, const std::filesystem::path& folder, const WriteOptions& options) {
  check_shape(result, "result");
  OutputFolder out(folder, "result.json", std::max(result.run.threads, 1));
  write_documents(out, result, options, holds_users_copy(out, folder, result) ? WithCase::no : WithCase::yes);
  out.commit();
}

readers::StoredResult read_stored_result(const std::filesystem::path& file) {
  readers::StoredResult stored = readers::read_result_json(file);
  const std::filesystem::path case_file = file.parent_path() / kSavedCaseFile;
  std::error_code unknown;
  // The first release wrote no case.json, so one beside its result is the user's own.
  if (!stored.of_first_release && std::filesystem::exists(case_file, unknown)) {
    stored.result.cleared_case = std::make_shared<const Case>(load_case(case_file));
  }
  return stored;
}

Result read_result(const std::filesystem::path& path) {
  Result result = read_stored_result(readers::result_file(path)).result;
  check_shape(result, readers::result_file(path));
  return result;
}

void write_case(const Case& market_case, const std::filesystem::path& file) {
  if (!readers::is_saved_case(file.string())) {
    throw InputError(file.string() + ": a saved case is known by its name; give a file that ends in .json");
  }
  std::error_code unknown;
  if (std::filesystem::exists(std::filesystem::symlink_status(file, unknown)) && !saved_case_at(file)) {
    throw InputError(file.string() + ": it is there already and is no saved case; choose another name");
  }
  replace_file(file, to_json(market_case));
}

void write_flow(const FlowResult& flow, const std::filesystem::path& folder) {
  OutputFolder out(folder, "flow.json");
  write_documents(out, flow);
  out.commit();
}

std::string summary(const Result& result) {
  check_shape(result, "result");
  return summary_text(result);
}

std::string summary(const FlowResult& flow) { return summary_text(flow); }

std::string summary(const Progress& progress) { return summary_text(progress); }

std::string printable(std::string_view text) { return without_controls(text); }

}  // namespace feedermarket
