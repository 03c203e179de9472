#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/study/journal_file.hpp"

namespace feedermarket::studies {

/// The runs that a study has finished, in a file that only grows. Each entry has a checksum, so one that a kill, a
/// crash or a full disk cut short is dropped, and its run is done again. A failed write throws WriteError.
class Journal {
 public:
  /// An empty `folder` keeps the entries in a temporary file. Refuses a journal of another `fingerprint`, unless
  /// `restart` is set, and one that another process is writing. One of format 1 is rewritten in the present format.
  Journal(const std::filesystem::path& folder, const std::string& fingerprint, std::int64_t runs, bool restart);

  [[nodiscard]] std::int64_t done() const { return done_; }
  [[nodiscard]] bool has(std::int64_t run) const { return offsets_.at(run) > 0; }
  /// A run that it has already stays as it is.
  void add(std::int64_t run, std::string_view record);
  [[nodiscard]] std::string read(std::int64_t run) const;

 private:
  void require_same_inputs(std::string_view before, std::string_view now) const;
  void migrate(const std::string& fingerprint);
  void resume(const std::string& fingerprint);

  JournalFile file_;
  /// The file that was migrated. It stays locked, in case another process opened it just before it was replaced.
  std::optional<JournalFile> replaced_;
  std::int64_t done_ = 0;
  std::vector<std::int64_t> offsets_;  ///< By run, or 0.
};

}  // namespace feedermarket::studies
