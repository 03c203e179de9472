#include "present/formats/earlier_files.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <string_view>
#include <utility>

#include "present/formats/sha256.hpp"

namespace feedermarket {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kHexDigits = "0123456789abcdef";
constexpr std::size_t kSha256Digits = 64;
constexpr std::string_view kAfterSha256 = "  ";

// Empty if the file cannot be read.
std::string sha256_of_file(const fs::path& path) {
  Sha256 hash;
  std::ifstream file(path, std::ios::binary);
  constexpr std::size_t kBlockBytes = 1 << 14;
  std::array<char, kBlockBytes> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) hash.add(std::string_view(block.data(), file.gcount()));
  return file.eof() ? hash.finish() : "";
}

std::string start_of(const fs::path& path) {
  constexpr std::size_t kStartBytes = 4096;
  std::string text(kStartBytes, '\0');
  text.resize(std::ifstream(path, std::ios::binary).read(text.data(), kStartBytes).gcount());
  return text;
}

// How the documents of every release begin: "format": 1, and then these members in this order.
bool is_our_document(const fs::path& path, const std::string& name) {
  static const std::map<std::string, std::vector<std::string>> members_of{
      {"result.json", {"name", "currency", "method", "step_minutes"}},
      {"case.json", {"date", "name", "currency", "network"}},
      {"flow.json", {"roots", "load_mw", "generation_mw"}},
      {"compare.json", {"name", "currency", "step_minutes"}},
      {"power.json", {"name", "currency", "step_minutes"}},
      {"study.json", {"name", "currency", "from", "to", "days"}}};
  const auto members = members_of.find(name);
  if (members == members_of.end()) return false;
  const std::string text = start_of(path);
  std::size_t place = text.find(R"("format": 1,)");
  if (place == std::string::npos || text.find('"') != place) return false;
  for (const std::string& member : members->second) place = text.find('"' + member + "\":", place);
  return place != std::string::npos;
}

// Every page forbids itself the network, in these words.
bool is_our_page(const fs::path& path) {
  return start_of(path).find("default-src 'none'; script-src 'unsafe-inline'; style-src") != std::string::npos;
}

// Later releases add columns at the end, and may rename those after the first few.
bool has_header_like(const fs::path& table, const fs::path& successor) {
  constexpr int kTellingColumns = 3;
  const auto header = [](const fs::path& path) {
    const std::string text = start_of(path);
    return text.substr(0, text.find('\n')) + ',';
  };
  const std::string found = header(table);
  const std::string ours = header(successor);
  const auto differs = std::ranges::mismatch(found, ours);
  const auto shared_columns = std::count(found.begin(), differs.in1, ',');
  return shared_columns >= kTellingColumns || found == ours;
}

}  // namespace

bool stays_inside(const fs::path& name) {
  return !name.empty() && name.is_relative() && std::find(name.begin(), name.end(), "..") == name.end();
}

// A main file is known by how it begins. Its hash would make the list differ from run to run, with the time it took.
std::string main_list_entry(const std::string& name, const fs::path& content) {
  return is_our_document(content, name) ? name + '\n' : list_entry(name, sha256_of_file(content));
}

std::string list_entry(const std::string& name, std::string sha256) {
  return sha256.append(kAfterSha256) + name + '\n';
}

EarlierFiles::EarlierFiles(fs::path folder, std::string main_file, std::string list_file)
    : folder_(std::move(folder)), main_file_(std::move(main_file)), list_file_(std::move(list_file)) {
  has_list_ = fs::is_regular_file(folder_ / list_file_);
  std::ifstream list(has_list_ ? folder_ / list_file_ : fs::path());
  for (std::string line; std::getline(list, line);) {
    const bool hashed = line.find_first_not_of(kHexDigits) == kSha256Digits && line.find(kAfterSha256) == kSha256Digits;
    const std::string name = line.substr(hashed ? kSha256Digits + kAfterSha256.size() : 0);
    if (stays_inside(name)) sha256_of_[name] = line.substr(0, hashed ? kSha256Digits : 0);
  }
  has_our_main_file_ = holds(main_file_);
}

std::vector<std::string> EarlierFiles::listed() const {
  std::vector<std::string> names;
  names.reserve(sha256_of_.size());
  for (const auto& entry : sha256_of_) names.push_back(entry.first);
  return names;
}

bool EarlierFiles::holds(const std::string& name, const fs::path& successor) const {
  const fs::path path = folder_ / name;
  std::error_code absent;
  if (!fs::is_regular_file(fs::symlink_status(path, absent))) return false;
  if (name == list_file_) return true;
  const auto entry = sha256_of_.find(name);
  const bool is_listed = entry != sha256_of_.end();
  if (is_listed && !entry->second.empty()) return sha256_of_file(path) == entry->second;
  const bool is_document = path.extension() == ".json";
  if (name == main_file_)
    return is_document ? is_our_document(path, name) : is_listed && start_of(path).starts_with("VER\n");
  if (!has_our_main_file_ || (has_list_ && !is_listed)) return false;
  if (is_document) return is_our_document(path, name);
  if (path.extension() == ".html") return is_our_page(path);
  return successor.empty() || has_header_like(path, successor);
}

}  // namespace feedermarket
