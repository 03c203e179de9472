#include "present/day/documents.hpp"

#include "present/day/report.hpp"
#include "present/day/statements.hpp"
#include "present/formats/record_json.hpp"

namespace feedermarket {

std::string saved_case_text(const Case& market_case) {
  Sink text;
  JsonWriter json(text);
  json.object([&] {
    json.field("format", kCaseFormat);
    json.field("date", market_case.origin.date);
    write_members(json, market_case, Infinity::text);
  });
  return text.text();
}

void write_documents(Documents& out, const Result& result, const WriteOptions& options, WithCase with_case) {
  const auto main_file = [&](Documents& part) {
    part.json("result.json", [&](JsonWriter& json) { write_document(json, result); });
  };
  const auto saved_case = [&](Documents& part) {
    if (!result.cleared_case || with_case == WithCase::no) return;
    part.file(kSavedCaseFile, [&](Sink& sink) { sink.put(saved_case_text(*result.cleared_case)); });
  };
  const auto tables = [&](Documents& part) { write_tables(part, result); };
  const auto statements = [&](Documents& part) { write_statements(part, result); };
  const auto reports = [&](Documents& part) {
    if (!options.report) return;
    part.file("report.html", [&](Sink& sink) { write_report(sink, result, Audience::operator_only); });
    part.file({"public/report.html", Audience::everyone},
              [&](Sink& sink) { write_report(sink, result, Audience::everyone); });
  };
  // The smallest comes first, since it runs alone to show whether threads would repay.
  out.in_parts({saved_case, main_file, tables, statements, reports});
}

void write_documents(Documents& out, const FlowResult& flow) {
  out.json("flow.json", [&](JsonWriter& json) { write_document(json, flow); });
  write_tables(out, flow);
}

}  // namespace feedermarket
