#include "read/result.hpp"

#include <fstream>

#include "feedermarket/detail/fields.hpp"
#include "read/record_reader.hpp"

namespace feedermarket::readers {

std::filesystem::path result_file(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::is_directory(path, unknown) ? path / "result.json" : path;
}

StoredResult read_result_json(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path)) {
    throw InputError(path.string() + ": cannot be read; give the folder that `feedermarket clear --out` wrote");
  }
  const records::Json json = records::parse(file, path.string());
  const records::Dialect dialect{.remedy = "use the file as `feedermarket clear` wrote it"};
  const records::Place top{dialect, nullptr, path.c_str()};
  records::check_format(json, top, kResultFormat, "is not a result");
  StoredResult stored;
  records::read_members(json, top, stored.result);
  stored.of_first_release = !json["settlement"].contains("uplift");
  return stored;
}

}  // namespace feedermarket::readers
