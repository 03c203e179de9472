#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "base/workers.hpp"
#include "present/formats/documents.hpp"
#include "present/formats/earlier_files.hpp"

namespace feedermarket {

/// Writes a set of files into a folder, whole or not at all. Files wait in a hidden subfolder until commit(), which
/// puts them in the place of the earlier set with the same main file. No other file in the folder is ever replaced or
/// removed, nor one of that set that has been changed since. Failures throw WriteError.
///
///   OutputFolder out(folder, "flow.json");
///   out.json("flow.json", [&](JsonWriter& json) { ... });
///   out.csv("flow_buses.csv", [&](CsvWriter& csv) { ... });
///   out.commit();
class OutputFolder final : public Documents {
 public:
  /// Makes the folder if need be, and waits for any other process that is writing into it.
  OutputFolder(const std::filesystem::path& folder, std::string main_file, int threads = 1);
  /// Without a commit, leaves the folder as it was.
  ~OutputFolder() override;

  void file(const Heading& heading, const std::function<void(Sink&)>& write) override;
  void in_parts(const std::vector<Part>& parts) override;

  /// Whether that name is free, or holds a file of the earlier set.
  [[nodiscard]] bool may_replace(const std::string& name) const;
  void commit();

 private:
  class PartOfFolder;

  /// Writes a file into the staging folder, and returns its entry for the list. Safe on several threads.
  std::string stage(const std::string& name, const std::function<void(Sink&)>& write);
  [[nodiscard]] std::vector<std::string> files_to_replace() const;
  void swap_in(const std::vector<std::string>& old_names);
  void abandon() noexcept;

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  std::string main_file_;
  std::string list_file_;
  Workers workers_;
  std::mutex names_mutex_;
  std::vector<std::string> names_;
  std::string list_;  ///< An entry for each name.
  std::optional<EarlierFiles> earlier_;
  bool made_folder_ = false;
  int lock_ = -1;
};

/// Writes one file whole or not at all, in the place of any that has its name. Makes its folder if need be.
void replace_file(const std::filesystem::path& file, std::string_view text);

/// Throws WriteError now, before any long work, if `folder` is plainly not a place to write.
void check_place_to_write(const std::filesystem::path& folder);

}  // namespace feedermarket
