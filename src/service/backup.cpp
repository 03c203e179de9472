#include "feedermarket/errors.hpp"
#include "service/base/disk.hpp"
#include "service/market/market.hpp"
#include "service/service.hpp"
#include "service/store/schema.hpp"

namespace feedermarket::service {
namespace {

namespace fs = std::filesystem;

// A day's files are whole before it is marked as published, and never change after. So the days that the copied
// database calls published can be copied at leisure.
std::size_t copy_market(const fs::path& folder, const fs::path& copy) {
  Connection source(folder / kDatabaseFile);
  check_version(source, folder / kDatabaseFile);
  write_private_file(copy / kDatabaseFile, "");
  source.run("VACUUM INTO ?", {(copy / kDatabaseFile).string()});
  flush_to_disk(copy / kDatabaseFile);
  const std::vector<Row> published = Connection(copy / kDatabaseFile).rows("SELECT day FROM publications");
  for (const Row& day : published) {
    const fs::path results = fs::path(kResultsFolder) / day.text(0);
    make_private_folder(copy / results);
    for (const fs::directory_entry& file : fs::directory_iterator(folder / results)) {
      fs::copy_file(file, copy / results / file.path().filename());
      flush_to_disk(copy / results / file.path().filename());
    }
    flush_to_disk(copy / results);
  }
  flush_to_disk(copy);
  return published.size();
}

}  // namespace

std::string back_up(const fs::path& folder, const fs::path& copy) {
  if (!fs::exists(folder / kDatabaseFile))
    throw InputError(folder.string() + ": there is no market here; give the folder that `serve` was given");
  if (fs::exists(fs::symlink_status(copy)))
    throw InputError(copy.string() + ": it is there already; choose a new folder");
  // It gets its name only when it is whole, so that half a backup cannot pass for one.
  const fs::path target = copy.has_filename() ? copy : copy.parent_path();
  const fs::path draft = target.string() + ".part";
  if (fs::exists(fs::symlink_status(draft)))
    throw InputError(draft.string() + ": another backup is being made here, or one was cut short; if so, remove it");
  make_private_folder(draft);
  try {
    const std::size_t days = copy_market(folder, draft);
    fs::rename(draft, target);
    flush_to_disk(target / "..");
    return "Copied the market to " + target.string() + ". Published days: " + std::to_string(days) + ".\n";
  } catch (const std::exception& error) {
    std::error_code ignored;
    fs::remove_all(draft, ignored);
    throw WriteError(std::string("no backup was made: ") + error.what());
  }
}

}  // namespace feedermarket::service
