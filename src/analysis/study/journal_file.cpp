#include "analysis/study/journal_file.hpp"

#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstring>

#include "read/files.hpp"
#include "read/text.hpp"

namespace feedermarket::studies {
namespace {

using EntryHead = std::array<std::int64_t, 2>;

static_assert(std::endian::native == std::endian::little, "an entry's head is copied as it lies in memory");

constexpr std::size_t kChecksumSize = 16;

std::string checksum(std::string_view bytes) { return readers::sha256(bytes).substr(0, kChecksumSize); }

}  // namespace

JournalFile::JournalFile(const std::filesystem::path& path)
    : name_(path.empty() ? "the study's temporary file" : path.string()),
      file_(path.empty() ? std::tmpfile() : std::fopen(path.c_str(), "a+e"), &std::fclose) {
  if (!file_) fail(errno);
  descriptor_ = ::fileno(file_.get());
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse(name_, "another study is running in this folder; wait for it, or choose another folder");
  }
  size_ = ::lseek(descriptor_, 0, SEEK_END);
  if (size_ < 0) fail(errno);
}

std::string JournalFile::bytes_at(std::int64_t offset, std::size_t size) const {
  std::string bytes(std::min<std::size_t>(size, std::max<std::int64_t>(size_ - offset, 0)), '\0');
  const ssize_t count = ::pread(descriptor_, bytes.data(), bytes.size(), offset);
  if (count < 0)
    refuse(name_, fmt("cannot be read ({}); start the study again", std::generic_category().message(errno)));
  bytes.resize(count);
  return bytes;
}

std::optional<JournalFile::Entry> JournalFile::entry_at(std::int64_t offset) const {
  EntryHead head{};
  const std::string start = bytes_at(offset, sizeof head);
  if (start.size() < sizeof head) return std::nullopt;
  std::memcpy(head.data(), start.data(), sizeof head);
  if (head[1] < 0 || head[1] > size_ - offset) return std::nullopt;
  const std::size_t covered = sizeof head + head[1];
  const std::string bytes = bytes_at(offset, covered + kChecksumSize);
  if (bytes.size() < covered || bytes.substr(covered) != checksum(std::string_view(bytes).substr(0, covered)))
    return std::nullopt;
  return Entry{head[0], bytes.substr(sizeof head, head[1]), offset + std::ssize(bytes)};
}

void JournalFile::append_entry(std::int64_t number, std::string_view payload) {
  const EntryHead head{number, std::ssize(payload)};
  std::string bytes(reinterpret_cast<const char*>(head.data()), sizeof head);
  bytes += payload;
  append(bytes + checksum(bytes));
}

void JournalFile::move_to(const std::filesystem::path& path) {
  if (::fsync(descriptor_) != 0 || std::rename(name_.c_str(), path.c_str()) != 0) fail(errno);
  name_ = path.string();
}

void JournalFile::append(std::string_view bytes) {
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t count = ::write(descriptor_, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) {
      const int error = errno;
      cut_at(size_);
      fail(error);
    }
    rest.remove_prefix(std::max<ssize_t>(count, 0));
  }
  size_ += std::ssize(bytes);
}

void JournalFile::cut_at(std::int64_t size) {
  if (::ftruncate(descriptor_, size) != 0) fail(errno);
  size_ = size;
}

void JournalFile::fail(int error) const {
  throw WriteError(
      fmt("{}: cannot be written ({}). What it holds is sound; make room or mend that, and start the study again",
          name_, std::generic_category().message(error)));
}

}  // namespace feedermarket::studies
