#include "service/market/result_files.hpp"

#include <zip.h>

#include <fstream>
#include <memory>

#include "feedermarket/write.hpp"
#include "service/base/disk.hpp"
#include "service/base/json.hpp"

namespace feedermarket::service {
namespace {

namespace fs = std::filesystem;

constexpr zip_uint32_t kFastCompression = 1;

// libzip reads its sources only when it closes the archive. They wait in one file, since they may not fit in memory.
class Archive {
 public:
  explicit Archive(fs::path file)
      : file_(std::move(file)), spool_file_(file_.string() + ".spool"), spool_(spool_file_) {}

  void add(const Document& document) {
    spool_ << document.bytes;
    entries_.emplace_back(document.name, document.bytes.size());
  }

  void finish() {
    spool_.close();
    if (!spool_) throw_write_error(spool_file_, std::generic_category().message(errno));
    std::unique_ptr<zip_t, void (*)(zip_t*)> zip(zip_open(file_.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr),
                                                 zip_discard);
    if (!zip) throw_write_error(file_, "it cannot be opened");
    zip_uint64_t start = 0;
    for (const auto& [name, size] : entries_) {
      add_from_spool(zip.get(), name, start, size);
      start += size;
    }
    if (zip_close(zip.get()) != 0) throw_write_error(file_, zip_strerror(zip.get()));
    zip.release();  // NOLINT(bugprone-unused-return-value): closing has freed it
    fs::remove(spool_file_);
    flush_to_disk(file_);
  }

 private:
  void add_from_spool(zip_t* zip, const std::string& name, zip_uint64_t start, std::size_t size) const {
    // A length of 0 would mean the rest of the file.
    zip_source_t* source = size == 0 ? zip_source_buffer(zip, nullptr, 0, 0)
                                     : zip_source_file(zip, spool_file_.c_str(), start, static_cast<zip_int64_t>(size));
    const zip_int64_t index = source == nullptr ? -1 : zip_file_add(zip, name.c_str(), source, ZIP_FL_ENC_UTF_8);
    if (index < 0) zip_source_free(source);
    if (index < 0 || zip_set_file_compression(zip, index, ZIP_CM_DEFLATE, kFastCompression) != 0)
      throw_write_error(file_, zip_strerror(zip));
  }

  fs::path file_;
  fs::path spool_file_;
  std::ofstream spool_;
  std::vector<std::pair<std::string, std::size_t>> entries_;
};

std::string prices_text(const Result& result) {
  Json buses = Json::array();
  for (const BusResult& bus : result.buses) buses.push_back({{"id", bus.id}, {"name", bus.name}, {"dlmp", bus.dlmp}});
  return text_of({{"currency", result.currency}, {"periods", result.periods}, {"buses", std::move(buses)}});
}

void write_files(const Result& result, const fs::path& folder) {
  make_private_folder(folder.parent_path());
  make_private_folder(folder);
  Archive archive(folder / kArchiveFile);
  for_each_document(result, [&](const Document& document) {
    archive.add(document);
    if (document.name == "report.html") write_private_file(folder / kReportFile, document.bytes);
    if (document.name == "public/report.html") write_private_file(folder / kPublicReportFile, document.bytes);
  });
  archive.finish();
  write_private_file(folder / kPricesFile, prices_text(result));
}

}  // namespace

void write_result_files(const Result& result, const fs::path& folder) {
  std::error_code ignored;
  fs::remove_all(folder, ignored);
  try {
    write_files(result, folder);
  } catch (...) {
    fs::remove_all(folder, ignored);  // On a full disk, offers need the room more.
    throw;
  }
}

}  // namespace feedermarket::service
