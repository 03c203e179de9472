#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace feedermarket::studies {

/// A locked file of checked entries. An entry is a number and its payload's size, each as 64 bits with the lowest byte
/// first, then the payload, then 16 hexadecimal digits of the SHA-256 of those three. Failures throw InputError.
class JournalFile {
 public:
  struct Entry {
    std::int64_t number = 0;
    std::string payload;
    std::int64_t end = 0;  ///< Where the next one starts.
  };

  /// An empty `path` makes a temporary file. Refuses a file that another process holds.
  explicit JournalFile(const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::int64_t size() const { return size_; }
  /// Fewer bytes where the file ends sooner.
  [[nodiscard]] std::string bytes_at(std::int64_t offset, std::size_t size) const;
  /// Nothing if the entry is cut short or damaged.
  [[nodiscard]] std::optional<Entry> entry_at(std::int64_t offset) const;

  /// Both append all of it, or nothing.
  void append(std::string_view bytes);
  void append_entry(std::int64_t number, std::string_view payload);
  void cut_at(std::int64_t size);
  /// Takes the place of that file, once all that was written is on the disk.
  void move_to(const std::filesystem::path& path);

 private:
  [[noreturn]] void fail(int error) const;

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  int descriptor_ = -1;
  std::int64_t size_ = 0;
};

}  // namespace feedermarket::studies
