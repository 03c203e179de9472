#include "feedermarket/write.hpp"

#include "output/output_folder.hpp"
#include "output/result_json.hpp"
#include "output/summary.hpp"
#include "output/tables.hpp"

namespace feedermarket {

void write_result(const Result& result, const std::filesystem::path& folder, const WriteOptions& /*options*/) {
  check_shape(result, "result");
  OutputFolder out(folder, "result.json");
  out.json("result.json", [&](JsonWriter& json) { write_json(json, result); });
  add_tables(out, result);
  out.commit();
}

Result read_result(const std::filesystem::path& path) {
  std::error_code unknown;
  return read_result_json(std::filesystem::is_directory(path, unknown) ? path / "result.json" : path);
}

void write_flow(const FlowResult& flow, const std::filesystem::path& folder) {
  OutputFolder out(folder, "flow.json");
  out.json("flow.json", [&](JsonWriter& json) { write_json(json, flow); });
  add_tables(out, flow);
  out.commit();
}

std::string summary(const Result& result) {
  check_shape(result, "result");
  return summary_text(result);
}

std::string summary(const FlowResult& flow) { return summary_text(flow); }

}  // namespace feedermarket
