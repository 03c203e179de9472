#include "service/base/disk.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include "feedermarket/errors.hpp"

namespace feedermarket::service {
namespace {

namespace fs = std::filesystem;

std::string last_error() { return std::generic_category().message(errno); }

fs::path folder_of(const fs::path& path) { return fs::absolute(path).parent_path(); }

}  // namespace

void throw_write_error(const fs::path& path, const std::string& reason) {
  throw WriteError(path.string() + ": cannot be written (" + reason + "); make room, or check its permissions");
}

void make_private_folder(const fs::path& folder) {
  std::error_code error;
  const bool is_new = fs::create_directories(folder, error);
  if (is_new) fs::permissions(folder, fs::perms::owner_all, error);
  if (error) throw_write_error(folder, error.message());
  if (is_new) flush_to_disk(folder / "..");
}

void flush_to_disk(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw_write_error(path, last_error());
  const std::string problem = fsync(descriptor) == 0 ? "" : last_error();
  close(descriptor);
  if (!problem.empty()) throw_write_error(path, problem);
}

void write_private_file(const fs::path& file, std::string_view bytes) {
  const fs::path draft = file.string() + ".part";
  unlink(draft.c_str());
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor < 0) throw_write_error(file, last_error());
  std::string problem;
  while (!bytes.empty() && problem.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) bytes.remove_prefix(count);
    if (count < 0 && errno != EINTR) problem = last_error();
  }
  if (problem.empty() && fsync(descriptor) != 0) problem = last_error();
  close(descriptor);
  if (problem.empty() && rename(draft.c_str(), file.c_str()) != 0) problem = last_error();
  if (!problem.empty()) {
    unlink(draft.c_str());
    throw_write_error(file, problem);
  }
  flush_to_disk(folder_of(file));
}

std::string read_whole_file(const fs::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(file.string() + ": cannot be read (" + last_error() + "); check the path");
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  return std::move(bytes).str();
}

FolderLock::FolderLock(const fs::path& folder) : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw InputError(folder.string() + ": cannot be opened (" + last_error() + "); check the path");
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return;
  close(descriptor_);
  throw InputError(folder.string() +
                   ": another server is running this market; stop it first, or choose another folder");
}

FolderLock::~FolderLock() { close(descriptor_); }

}  // namespace feedermarket::service
