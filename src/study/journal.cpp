#include "study/journal.hpp"

#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "io/files.hpp"
#include "io/text.hpp"
#include "model/faults.hpp"
#include "output/output_folder.hpp"

// The file is a line that names it, then entries: a run's number, the payload's size, the payload, and a checksum of
// those three. The first entry is the fingerprint.
namespace feedermarket::studies {
namespace {

using io::fmt;
using io::refuse;
using EntryHead = std::array<std::int64_t, 2>;

constexpr std::string_view kFirstLine = "feedermarket study journal 1\n";
constexpr std::size_t kChecksumSize = 16;
constexpr std::int64_t kFingerprint = -1;

std::string checksum(std::string_view bytes) { return io::sha256(bytes).substr(0, kChecksumSize); }

std::int64_t entry_size(std::string_view payload) {
  return static_cast<std::int64_t>(sizeof(EntryHead) + payload.size() + kChecksumSize);
}

std::string entry_bytes(std::int64_t run, std::string_view payload) {
  const EntryHead head{run, std::ssize(payload)};
  std::string bytes(reinterpret_cast<const char*>(head.data()), sizeof head);
  bytes += payload;
  return bytes + checksum(bytes);
}

std::string changes_between(std::string_view before, std::string_view now) {
  std::vector<std::string> changed;
  for (const auto& [these, those] : {std::pair(now, before), std::pair(before, now)}) {
    const io::Words others = io::split(those, '\n');
    for (const std::string_view line : io::split(these, '\n')) {
      const std::string subject(line.substr(0, line.find(": ")));
      if (std::ranges::count(others, line) == 0 && std::ranges::count(changed, subject) == 0)
        changed.push_back(subject);
    }
  }
  return short_list(changed);
}

}  // namespace

Journal::Journal(const std::filesystem::path& folder, const std::string& fingerprint, std::int64_t runs, bool restart)
    : name_(folder.empty() ? "the study's temporary file" : (folder / "study.journal").string()), offsets_(runs) {
  open(folder);
  if (!kFirstLine.starts_with(bytes_at(0, kFirstLine.size())))
    refuse(name_, "this is not a journal of this version; move it, or choose another folder");
  if (!restart) resume(fingerprint);
  if (done_ > 0) return;
  cut_at(0);
  append(std::string(kFirstLine) + entry_bytes(kFingerprint, fingerprint));
}

void Journal::open(const std::filesystem::path& folder) {
  std::error_code error;
  if (!folder.empty()) {
    check_output_folder(folder);
    std::filesystem::create_directories(folder, error);
  }
  if (error) fail(error.value());
  file_.reset(folder.empty() ? std::tmpfile() : std::fopen(name_.c_str(), "a+e"));
  if (!file_) fail(errno);
  descriptor_ = ::fileno(file_.get());
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse(name_, "another study is running in this folder; wait for it, or choose another folder");
  }
  size_ = ::lseek(descriptor_, 0, SEEK_END);
  if (size_ < 0) fail(errno);
}

void Journal::resume(const std::string& fingerprint) {
  const auto first = entry_at(kFirstLine.size());
  if (!first) return;
  std::int64_t offset = std::ssize(kFirstLine) + entry_size(first->payload);
  while (const auto entry = entry_at(offset)) {
    if (first->payload != fingerprint) {
      refuse(name_, fmt("the folder holds a study of other inputs (changed: {}); choose another folder, or discard "
                        "that study with --restart",
                        changes_between(first->payload, fingerprint)));
    }
    if (entry->run < 0 || entry->run >= std::ssize(offsets_) || has(entry->run)) break;
    offsets_[entry->run] = offset;
    ++done_;
    offset += entry_size(entry->payload);
  }
  cut_at(offset);
}

std::string Journal::bytes_at(std::int64_t offset, std::size_t size) const {
  std::string bytes(std::min<std::size_t>(size, std::max<std::int64_t>(size_ - offset, 0)), '\0');
  const ssize_t count = ::pread(descriptor_, bytes.data(), bytes.size(), offset);
  if (count < 0)
    refuse(name_, fmt("cannot be read ({}); start the study again", std::generic_category().message(errno)));
  bytes.resize(count);
  return bytes;
}

std::optional<Journal::Entry> Journal::entry_at(std::int64_t offset) const {
  EntryHead head{};
  const std::string start = bytes_at(offset, sizeof head);
  if (start.size() < sizeof head) return std::nullopt;
  std::memcpy(head.data(), start.data(), sizeof head);
  if (head[1] < 0 || head[1] > size_ - offset) return std::nullopt;
  const std::size_t covered = sizeof head + head[1];
  const std::string bytes = bytes_at(offset, covered + kChecksumSize);
  if (bytes.size() < covered || bytes.substr(covered) != checksum(std::string_view(bytes).substr(0, covered)))
    return std::nullopt;
  return Entry{head[0], bytes.substr(sizeof head, head[1])};
}

void Journal::add(std::int64_t run, std::string_view record) {
  if (has(run)) return;
  const std::int64_t offset = size_;
  append(entry_bytes(run, record));
  offsets_[run] = offset;
  ++done_;
}

std::string Journal::read(std::int64_t run) const {
  auto entry = has(run) ? entry_at(offsets_[run]) : std::nullopt;
  if (!entry) refuse(name_, "a day is missing or damaged; start the study again, and it is cleared anew");
  return std::move(entry->payload);
}

void Journal::append(std::string_view bytes) {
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

void Journal::cut_at(std::int64_t size) {
  if (::ftruncate(descriptor_, size) != 0) fail(errno);
  size_ = size;
}

void Journal::fail(int error) const {
  refuse(name_, fmt("cannot be written ({}). What it holds is sound; make room or mend that, and start the study again",
                    std::generic_category().message(error)));
}

}  // namespace feedermarket::studies
