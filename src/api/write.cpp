#include "feedermarket/write.hpp"

#include "api/stored_result.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/read.hpp"
#include "io/case/case_json.hpp"
#include "model/day.hpp"
#include "output/output_folder.hpp"
#include "output/result_json.hpp"
#include "output/statements.hpp"
#include "output/summary.hpp"
#include "output/tables.hpp"
#include "report/report.hpp"

namespace feedermarket {
namespace {

TableVisitor into(OutputFolder& out) {
  return [&out](const std::string& name, const std::function<void(CsvWriter&)>& write) { out.csv(name, write); };
}

// Its values are not checked. Empty if there is no such file, or it is something else.
std::optional<Case> saved_case_at(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(file, unknown)) return std::nullopt;
  try {
    io::Files files(file.parent_path());
    return io::read_saved_case(files, file.filename().string(), {}).day;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// A user's own case.json that holds this very day serves as it is: it is what `clear DIR/case.json --out DIR` read.
void add_case(OutputFolder& out, const std::filesystem::path& folder, const Case& cleared) {
  const std::string text = saved_case_text(cleared);
  if (!out.may_replace(kSavedCaseFile)) {
    const std::optional<Case> theirs = saved_case_at(folder / kSavedCaseFile);
    if (theirs && saved_case_text(*theirs) == text) return;
  }
  out.file(kSavedCaseFile, [&](Sink& sink) { sink.put(text); });
}

}  // namespace

void write_result(const Result& result, const std::filesystem::path& folder, const WriteOptions& options) {
  check_shape(result, "result");
  OutputFolder out(folder, "result.json");
  out.json("result.json", [&](JsonWriter& json) { write_json(json, result); });
  if (result.cleared_case) add_case(out, folder, *result.cleared_case);
  for_each_table(result, into(out));
  for_each_statement(result, into(out));
  if (options.report) {
    out.file("report.html", [&](Sink& sink) { write_report(sink, result, Audience::operator_only); });
    out.file("public/report.html", [&](Sink& sink) { write_report(sink, result, Audience::everyone); });
  }
  out.commit();
}

StoredResult read_stored_result(const std::filesystem::path& file) {
  StoredResult stored = read_result_json(file);
  const std::filesystem::path case_file = file.parent_path() / kSavedCaseFile;
  std::error_code unknown;
  // The first release wrote no case.json, so one beside its result is the user's own.
  if (!stored.of_first_release && std::filesystem::exists(case_file, unknown)) {
    stored.result.cleared_case = std::make_shared<const Case>(load_case(case_file));
  }
  return stored;
}

Result read_result(const std::filesystem::path& path) {
  Result result = read_stored_result(result_file(path)).result;
  check_shape(result, result_file(path));
  return result;
}

void write_case(const Case& market_case, const std::filesystem::path& file) {
  if (!io::is_saved_case(file.string())) {
    throw InputError(file.string() + ": a saved case is known by its name; give a file that ends in .json");
  }
  std::error_code unknown;
  if (std::filesystem::exists(std::filesystem::symlink_status(file, unknown)) && !saved_case_at(file)) {
    throw InputError(file.string() + ": it is there already and is no saved case; choose another name");
  }
  const Day checked(market_case);
  replace_file(file, saved_case_text(market_case));
}

void write_flow(const FlowResult& flow, const std::filesystem::path& folder) {
  OutputFolder out(folder, "flow.json");
  out.json("flow.json", [&](JsonWriter& json) { write_json(json, flow); });
  for_each_table(flow, into(out));
  out.commit();
}

std::string summary(const Result& result) {
  check_shape(result, "result");
  return summary_text(result);
}

std::string summary(const FlowResult& flow) { return summary_text(flow); }

}  // namespace feedermarket
