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
  out.json("result.json", [&](JsonWriter& json) { write_document(json, result); });
  if (result.cleared_case && with_case == WithCase::yes) {
    out.file(kSavedCaseFile, [&](Sink& sink) { sink.put(saved_case_text(*result.cleared_case)); });
  }
  write_tables(out, result);
  write_statements(out, result);
  if (!options.report) return;
  out.file("report.html", [&](Sink& sink) { write_report(sink, result, Audience::operator_only); });
  out.file({"public/report.html", Audience::everyone},
           [&](Sink& sink) { write_report(sink, result, Audience::everyone); });
}

void write_documents(Documents& out, const FlowResult& flow) {
  out.json("flow.json", [&](JsonWriter& json) { write_document(json, flow); });
  write_tables(out, flow);
}

}  // namespace feedermarket
