#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// Files that must survive a crash. What cannot be written throws WriteError.
namespace feedermarket::service {

/// Makes a folder that only its owner can enter, unless it is there.
void make_private_folder(const std::filesystem::path& folder);

/// Returns once the file, or the folder's list of files, is on the disk.
void flush_to_disk(const std::filesystem::path& path);

/// Replaces a file whole or not at all. Only its owner can read it.
void write_private_file(const std::filesystem::path& file, std::string_view bytes);

/// Throws InputError if it cannot.
std::string read_whole_file(const std::filesystem::path& file);

[[noreturn]] void throw_write_error(const std::filesystem::path& path, const std::string& reason);

/// Keeps other servers out of a folder. The system lets go of it when the process ends, however that happens.
class FolderLock {
 public:
  /// Throws InputError if another process holds it.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_;
};

}  // namespace feedermarket::service
