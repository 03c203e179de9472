#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"

namespace feedermarket::readers {

/// The bytes of files, by the names that a case gives them.
using FileContents = std::map<std::string, std::string>;

/// Where a case's files come from: a folder, or memory. Each is read once, so what is hashed is what was parsed.
class Files {
 public:
  explicit Files(std::filesystem::path folder) : folder_(std::move(folder)) {}
  explicit Files(FileContents contents) : contents_(std::move(contents)) {}

  const std::string& read(const std::string& name);
  [[nodiscard]] bool is_folder(const std::string& name) const;
  [[nodiscard]] bool exists(const std::string& name) const;
  /// The name under which a file is stored, if it differs from `name` only in the case of its letters. Else `name`.
  [[nodiscard]] std::string stored_name(const std::string& name) const;
  /// The files read since the last call, in that order.
  std::vector<InputFile> take_used();
  [[nodiscard]] const FileContents& contents() const { return contents_; }

 private:
  std::optional<std::filesystem::path> folder_;
  FileContents contents_;
  std::vector<std::string> used_;
};

std::string read_file(const std::filesystem::path& path);
std::string sha256(std::string_view bytes);
/// In lower case, with its dot.
std::string extension_of(std::string_view name);

}  // namespace feedermarket::readers
