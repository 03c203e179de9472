#include "analysis/study/journal.hpp"

#include <algorithm>
#include <utility>

#include "analysis/study/record_format.hpp"
#include "base/faults.hpp"
#include "read/text.hpp"

// The file is a line that names its format, then entries. The first entry is the fingerprint, and each of the others is
// a run's number and record.
namespace feedermarket::studies {
namespace {

constexpr std::string_view kFirstLine = "feedermarket study journal 2\n";
constexpr std::string_view kFirstLineOfFormat1 = "feedermarket study journal 1\n";
constexpr std::int64_t kFingerprint = -1;

std::string changes_between(std::string_view before, std::string_view now) {
  std::vector<std::string> changed;
  for (const auto& [these, those] : {std::pair(now, before), std::pair(before, now)}) {
    const Words others = split(those, '\n');
    for (const std::string_view line : split(these, '\n')) {
      const std::string subject(line.substr(0, line.find(": ")));
      if (std::ranges::count(others, line) == 0 && std::ranges::count(changed, subject) == 0)
        changed.push_back(subject);
    }
  }
  return short_list(changed);
}

// Makes the folder if need be.
std::filesystem::path journal_in(const std::filesystem::path& folder) {
  if (folder.empty()) return {};

  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw WriteError(fmt("{}: cannot be written ({}); choose another folder", folder.string(), error.message()));
  return folder / "study.journal";
}

void start_anew(JournalFile& file, std::string_view fingerprint) {
  file.cut_at(0);
  file.append(kFirstLine);
  file.append_entry(kFingerprint, fingerprint);
}

std::string_view without_version(std::string_view fingerprint) {
  return fingerprint.substr(fingerprint.find('\n') + 1);
}

}  // namespace

Journal::Journal(const std::filesystem::path& folder, const std::string& fingerprint, std::int64_t runs, bool restart)
    : file_(journal_in(folder)), offsets_(runs) {
  const std::string first_line = file_.bytes_at(0, kFirstLine.size());
  const bool of_format_1 = !kFirstLine.starts_with(first_line);
  if (of_format_1 && !kFirstLineOfFormat1.starts_with(first_line))
    refuse(file_.name(), "this is not a journal that this version reads; move it, or choose another folder");
  if (!restart && of_format_1) migrate(fingerprint);
  if (!restart) resume(fingerprint);
  if (done_ == 0) start_anew(file_, fingerprint);
}

void Journal::require_same_inputs(std::string_view before, std::string_view now) const {
  if (before == now) return;
  refuse(file_.name(), fmt("the folder holds a study of other inputs (changed: {}); choose another folder, or discard "
                           "that study with --restart",
                           changes_between(before, now)));
}

// The old file stays whole until the new one takes its name.
void Journal::migrate(const std::string& fingerprint) {
  const auto first = file_.entry_at(kFirstLineOfFormat1.size());
  auto entry = first ? file_.entry_at(first->end) : std::nullopt;
  if (!entry) return;
  require_same_inputs(without_version(first->payload), without_version(fingerprint));
  JournalFile migrated(file_.name() + ".migrating");
  start_anew(migrated, fingerprint);
  for (; entry; entry = file_.entry_at(entry->end))
    migrated.append_entry(entry->number, pack(unpack_format_1(entry->payload)));
  migrated.move_to(file_.name());
  replaced_ = std::exchange(file_, std::move(migrated));
}

void Journal::resume(const std::string& fingerprint) {
  const auto first = file_.entry_at(kFirstLine.size());
  if (!first) return;
  std::int64_t offset = first->end;
  while (const auto entry = file_.entry_at(offset)) {
    require_same_inputs(first->payload, fingerprint);
    const std::int64_t run = entry->number;
    if (run < 0 || run >= std::ssize(offsets_) || has(run)) break;
    offsets_[run] = offset;
    ++done_;
    offset = entry->end;
  }
  file_.cut_at(offset);
}

void Journal::add(std::int64_t run, std::string_view record) {
  if (has(run)) return;
  const std::int64_t offset = file_.size();
  file_.append_entry(run, record);
  offsets_[run] = offset;
  ++done_;
}

std::string Journal::read(std::int64_t run) const {
  auto entry = has(run) ? file_.entry_at(offsets_[run]) : std::nullopt;
  if (!entry) refuse(file_.name(), "a day is missing or damaged; start the study again, and it is cleared anew");
  return std::move(entry->payload);
}

}  // namespace feedermarket::studies
