#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace feedermarket::studies {

/// The runs that a study has finished, in a file that only grows. Each entry has a checksum, so one that a kill, a
/// crash or a full disk cut short is dropped, and its run is done again. Failures throw InputError.
class Journal {
 public:
  /// An empty `folder` keeps the entries in a temporary file. Refuses a journal of another `fingerprint`, unless
  /// `restart` is set, and one that another process is writing.
  Journal(const std::filesystem::path& folder, const std::string& fingerprint, std::int64_t runs, bool restart);

  [[nodiscard]] std::int64_t done() const { return done_; }
  [[nodiscard]] bool has(std::int64_t run) const { return offsets_.at(run) > 0; }
  /// A run that it has already stays as it is.
  void add(std::int64_t run, std::string_view record);
  [[nodiscard]] std::string read(std::int64_t run) const;

 private:
  struct Entry {
    std::int64_t run = 0;
    std::string payload;
  };

  void open(const std::filesystem::path& folder);
  void resume(const std::string& fingerprint);
  [[nodiscard]] std::string bytes_at(std::int64_t offset, std::size_t size) const;
  [[nodiscard]] std::optional<Entry> entry_at(std::int64_t offset) const;
  void append(std::string_view bytes);
  void cut_at(std::int64_t size);
  [[noreturn]] void fail(int error) const;

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, &std::fclose};
  int descriptor_ = -1;
  std::int64_t size_ = 0;
  std::int64_t done_ = 0;
  std::vector<std::int64_t> offsets_;  ///< By run, or 0.
};

}  // namespace feedermarket::studies
