#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace feedermarket {

/// Tells the files that an earlier run wrote into a folder from the user's own.
///
/// A hidden list gives each one's SHA-256, as `sha256sum` would. The first release listed names alone, and a copy of a
/// folder may have lost its list. A file is then known by how it begins, and only if the main file is known too.
class EarlierFiles {
 public:
  EarlierFiles(std::filesystem::path folder, std::string main_file, std::string list_file);

  [[nodiscard]] std::vector<std::string> listed() const;
  /// Whether the file of that name is there and is ours. `successor` is the file that would take its place, if any.
  [[nodiscard]] bool holds(const std::string& name, const std::filesystem::path& successor = {}) const;

 private:
  std::filesystem::path folder_;
  std::string main_file_;
  std::string list_file_;
  std::map<std::string, std::string> sha256_of_;  ///< Empty for a name that is listed without one.
  bool has_list_ = false;
  bool has_our_main_file_ = false;
};

/// The line of the list for a file that will be called `name`.
std::string list_entry(const std::string& name, std::string sha256);
std::string main_list_entry(const std::string& name, const std::filesystem::path& content);

/// Whether a relative name stays within its folder.
bool stays_inside(const std::filesystem::path& name);

}  // namespace feedermarket
