#include "present/formats/output_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <random>
#include <set>
#include <utility>

#include "base/faults.hpp"
#include "feedermarket/errors.hpp"

// The staging folder is flat: "new-K" is the K-th name in "new-list" and "old-K" the K-th in "old-list". While
// "old-list" exists a swap is under way, and undo_swap() can take it back from what is on the disk alone. So the next
// writer also mends a swap whose process was killed.
namespace feedermarket {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

std::vector<std::string> read_list(const fs::path& path) {
  std::vector<std::string> names;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (stays_inside(line)) names.push_back(line);
  }
  return names;
}

void put_list(Sink& sink, const std::vector<std::string>& names) {
  for (const std::string& name : names) sink.put(name + '\n');
}

fs::path slot(const fs::path& staging, const char* kind, std::size_t k) { return staging / (kind + std::to_string(k)); }

void move_into_place(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::rename(from, to, error);
  if (!error) return;
  if (!fs::create_directory(to.parent_path(), error)) fs::create_directories(to.parent_path());
  fs::rename(from, to);
}

void remove_empty_parents(const fs::path& folder, const std::string& name) {
  fs::path parent = fs::path(name).parent_path();
  while (!parent.empty() && ::rmdir((folder / parent).c_str()) == 0) parent = parent.parent_path();
}

void undo_swap(const fs::path& folder, const fs::path& staging) {
  if (!is_there(staging / "old-list")) return;
  const auto new_names = read_list(staging / "new-list");
  for (std::size_t k = new_names.size(); k-- > 0;) {
    const fs::path waiting = slot(staging, "new-", k);
    if (!is_there(waiting) && is_there(folder / new_names[k])) fs::rename(folder / new_names[k], waiting);
    remove_empty_parents(folder, new_names[k]);
  }
  const auto old_names = read_list(staging / "old-list");
  for (std::size_t k = old_names.size(); k-- > 0;) {
    if (is_there(slot(staging, "old-", k))) move_into_place(slot(staging, "old-", k), folder / old_names[k]);
  }
  fs::remove(staging / "old-list");
}

[[noreturn]] void cannot_write(const fs::path& folder, const std::string& cause) {
  throw WriteError(folder.string() + ": cannot write results here: " + cause +
                   ". Nothing was changed; choose another folder");
}

}  // namespace

void check_place_to_write(const fs::path& folder) {
  if (folder.empty()) throw InputError("the output folder has no name; use . for the current folder");
  fs::path nearest = fs::absolute(folder);
  while (!is_there(nearest)) nearest = nearest.parent_path();
  std::error_code error;
  if (!fs::is_directory(nearest, error)) cannot_write(folder, nearest.string() + " is not a folder");
  if (::access(nearest.c_str(), W_OK | X_OK) != 0) cannot_write(folder, std::generic_category().message(errno));
}

void replace_file(const fs::path& file, std::string_view text) {
  const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
  check_place_to_write(folder);
  const fs::path waiting = folder / (".feedermarket-partial-" + std::to_string(std::random_device()()));
  std::error_code error;
  try {
    fs::create_directories(folder);
    Sink sink(waiting, file);
    sink.put(text);
    sink.sync();
    sink.close();
    fs::rename(waiting, file);
  } catch (const fs::filesystem_error& failure) {
    fs::remove(waiting, error);
    cannot_write(folder, failure.code().message());
  } catch (const WriteError&) {
    fs::remove(waiting, error);
    throw;
  }
}

OutputFolder::OutputFolder(const fs::path& folder, std::string main_file, int threads)
    : folder_(folder),
      staging_(folder / ".feedermarket-partial"),
      main_file_(std::move(main_file)),
      list_file_("." + main_file_ + ".files"),
      workers_(threads) {
  check_place_to_write(folder);
  try {
    made_folder_ = fs::create_directories(folder_);
    lock_ = ::open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    // Some network file systems have no locks. Writing is then still whole, but for one process at a time.
    while (::flock(lock_, LOCK_EX) != 0 && errno == EINTR) continue;
    undo_swap(folder_, staging_);
    fs::remove_all(staging_);
    fs::create_directory(staging_);
    earlier_.emplace(folder_, main_file_, list_file_);
  } catch (const fs::filesystem_error& error) {
    abandon();
    cannot_write(folder_, error.code().message());
  }
}

OutputFolder::~OutputFolder() { abandon(); }

void OutputFolder::abandon() noexcept {
  try {
    undo_swap(folder_, staging_);
    fs::remove_all(staging_);
    if (made_folder_) ::rmdir(folder_.c_str());
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the staging folder stays for the next writer
  }
  if (lock_ >= 0) ::close(std::exchange(lock_, -1));
}

std::string OutputFolder::stage(const std::string& name, const std::function<void(Sink&)>& write) {
  if (!stays_inside(name) || name.find('\n') != std::string::npos) cannot_write(folder_, name + " is no file name");
  std::unique_lock lock(names_mutex_);
  const fs::path waiting = slot(staging_, "new-", names_.size());
  names_.push_back(name);
  lock.unlock();
  const bool is_main = name == main_file_;
  Sha256 hash;
  Sink sink(waiting, folder_ / name, is_main ? nullptr : &hash);
  write(sink);
  if (is_main) sink.sync();
  sink.close();
  return is_main ? main_list_entry(name, waiting) : list_entry(name, hash.finish());
}

void OutputFolder::file(const Heading& heading, const std::function<void(Sink&)>& write) {
  list_ += stage(heading.name, write);
}

/// It has a list of its own, so that the folder's does not depend on which thread comes first.
class OutputFolder::PartOfFolder final : public Documents {
 public:
  explicit PartOfFolder(OutputFolder& folder) : folder_(folder) {}
  void file(const Heading& heading, const std::function<void(Sink&)>& write) override {
    list += folder_.stage(heading.name, write);
  }

  std::string list;

 private:
  OutputFolder& folder_;
};

void OutputFolder::in_parts(const std::vector<Part>& parts) {
  std::vector<std::string> lists(parts.size());
  workers_.run(static_cast<int>(parts.size()), [&](int k, int) {
    PartOfFolder out(*this);
    parts[k](out);
    lists[k] = std::move(out.list);
  });
  for (const std::string& list : lists) list_ += list;
}

bool OutputFolder::may_replace(const std::string& name) const {
  return !is_there(folder_ / name) || earlier_->holds(name);
}

// The main file comes first.
std::vector<std::string> OutputFolder::files_to_replace() const {
  std::vector<char> is_ours(names_.size());
  workers_.run(static_cast<int>(names_.size()), [&](int k, int) {
    is_ours[k] = static_cast<char>(earlier_->holds(names_[k], slot(staging_, "new-", k)));
  });
  std::set<std::string> ours;
  for (std::size_t k = 0; k < names_.size(); ++k) {
    if (is_ours[k] != 0) ours.insert(names_[k]);
  }
  const std::set<std::string> rewritten(names_.begin(), names_.end());
  for (const std::string& name : earlier_->listed()) {
    if (!rewritten.contains(name) && earlier_->holds(name)) ours.insert(name);
  }
  std::vector<std::string> in_the_way;
  for (const std::string& name : names_) {
    if (!ours.contains(name) && is_there(folder_ / name)) in_the_way.push_back(name);
  }
  if (!in_the_way.empty()) {
    std::ranges::sort(in_the_way);
    cannot_write(folder_, "that would replace " + short_list(in_the_way) +
                              ", which no earlier result wrote, or which you have changed since");
  }
  std::vector<std::string> names(ours.begin(), ours.end());
  std::stable_partition(names.begin(), names.end(), [&](const std::string& name) { return name == main_file_; });
  return names;
}

// The main file leaves first and arrives last, so whoever finds it finds the whole set.
void OutputFolder::swap_in(const std::vector<std::string>& old_names) {
  const auto write_list = [&](const char* name, const std::vector<std::string>& names) {
    Sink sink(staging_ / name, folder_ / main_file_);
    put_list(sink, names);
    sink.close();
  };
  write_list("new-list", names_);
  write_list("old-list", old_names);
  for (std::size_t k = 0; k < old_names.size(); ++k) fs::rename(folder_ / old_names[k], slot(staging_, "old-", k));
  for (const bool main_turn : {false, true}) {
    for (std::size_t k = 0; k < names_.size(); ++k) {
      if ((names_[k] == main_file_) == main_turn) move_into_place(slot(staging_, "new-", k), folder_ / names_[k]);
    }
  }
  fs::remove(staging_ / "old-list");
}

void OutputFolder::commit() {
  file(list_file_, [&](Sink& sink) { sink.put(list_); });
  try {
    const std::vector<std::string> old_names = files_to_replace();
    swap_in(old_names);
    made_folder_ = false;
    for (const std::string& name : old_names) remove_empty_parents(folder_, name);
  } catch (const fs::filesystem_error& error) {
    cannot_write(folder_, error.path1().string() + ": " + error.code().message());
  }
}

}  // namespace feedermarket
