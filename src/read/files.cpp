#include "read/files.hpp"

#include <openssl/sha.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <utility>

#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {

namespace fs = std::filesystem;

const std::string& Files::read(const std::string& name) {
  if (!contents_.contains(name)) {
    if (!folder_) refuse(name, "no such file among those of the case");
    contents_.emplace(name, read_file(*folder_ / name));
  }
  if (std::ranges::find(used_, name) == used_.end()) used_.push_back(name);
  return contents_.at(name);
}

bool Files::is_folder(const std::string& name) const {
  std::error_code ignored;
  return folder_ ? fs::is_directory(*folder_ / name, ignored) : !contents_.contains(name);
}

bool Files::exists(const std::string& name) const {
  std::error_code ignored;
  return contents_.contains(name) || (folder_ && fs::exists(*folder_ / name, ignored));
}

std::string Files::stored_name(const std::string& name) const {
  if (exists(name)) return name;
  for (const auto& [known, bytes] : contents_) {
    if (lowered(known) == lowered(name)) return known;
  }
  if (!folder_) return name;
  fs::path found;
  for (fs::path part : fs::path(name)) {
    std::error_code ignored;
    if (!exists((found / part).string())) {
      for (const auto& entry : fs::directory_iterator(*folder_ / found / ".", ignored)) {
        if (lowered(entry.path().filename().string()) == lowered(part.string())) part = entry.path().filename();
      }
    }
    found /= part;
  }
  return found.string();
}

std::vector<InputFile> Files::take_used() {
  std::vector<InputFile> files;
  for (const std::string& name : std::exchange(used_, {})) files.push_back({name, sha256(contents_.at(name))});
  return files;
}

std::string read_file(const fs::path& path) {
  const auto fail = [&] {
    refuse(path.string(), fmt("cannot be read ({}); check the path", std::generic_category().message(errno)));
  };
  const auto check_size = [&](std::size_t size) {
    check_limit(path.string(), (size + kMegabyte - 1) / kMegabyte, kMostFileBytes / kMegabyte, "MB in one file");
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) fail();
  std::error_code no_size;
  if (const auto size = fs::file_size(path, no_size); !no_size) check_size(size);
  std::string bytes;
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.append(block.data(), count).size());
  }
  if (std::ferror(file.get()) != 0) fail();
  return bytes;
}

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  std::string hex;
  for (const unsigned byte : digest) hex += fmt("{:02x}", byte);
  return hex;
}

std::string extension_of(std::string_view name) { return lowered(fs::path(name).extension().string()); }

}  // namespace feedermarket::readers
