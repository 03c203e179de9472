#include "feedermarket/write.hpp"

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

}  // namespace

void write_result(const Result& result, const std::filesystem::path& folder, const WriteOptions& options) {
  check_shape(result, "result");
  OutputFolder out(folder, "result.json");
  out.json("result.json", [&](JsonWriter& json) { write_json(json, result); });
  for_each_table(result, into(out));
  for_each_statement(result, into(out));
  if (options.report) {
    out.file("report.html", [&](Sink& sink) { write_report(sink, result, Audience::operator_only); });
    out.file("public/report.html", [&](Sink& sink) { write_report(sink, result, Audience::everyone); });
  }
  out.commit();
}

Result read_result(const std::filesystem::path& path) {
  Result result = read_result_json(result_file(path)).result;
  check_shape(result, result_file(path));
  return result;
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
