#include <matio.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>

#include "read/limits.hpp"
#include "read/network/matpower.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

const std::vector<std::string> kFields{"baseMVA", "bus",   "gen",    "branch", "bus_name",
                                       "dcline",  "bus3p", "line3p", "busdc"};

// matio reads only from a path, and the bytes may have come over a network.
class TemporaryCopy {
 public:
  TemporaryCopy(std::string_view bytes, const std::string& name) {
    std::error_code ignored;
    path_ = (std::filesystem::temp_directory_path(ignored) / "feedermarket-XXXXXX").string();
    const int descriptor = mkstemp(path_.data());
    const bool written = descriptor >= 0 && write(descriptor, bytes.data(), bytes.size()) == std::ssize(bytes);
    if (descriptor >= 0) close(descriptor);
    if (written) return;
    unlink(path_.c_str());
    refuse(name, fmt("cannot copy it to {}; make room there, or set TMPDIR", path_));
  }
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;
  ~TemporaryCopy() { unlink(path_.c_str()); }

  [[nodiscard]] const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

std::size_t element_count(const matvar_t& variable) {
  double count = 1;
  for (int k = 0; k < variable.rank; ++k) count *= static_cast<double>(variable.dims[k]);
  return static_cast<std::size_t>(std::min(count, 1e18));
}

template <typename Element>
bool copy_as(const matvar_t& variable, RealMatrix& matrix) {
  if (variable.data == nullptr || variable.nbytes != matrix.size() * sizeof(Element)) return matrix.size() == 0;
  const auto* first = static_cast<const Element*>(variable.data);
  std::transform(first, first + matrix.size(), matrix.numbers.begin(),
                 [](Element x) { return static_cast<double>(x); });
  return true;
}

bool copy_numbers(const matvar_t& variable, RealMatrix& matrix) {
  switch (variable.class_type) {
    case MAT_C_DOUBLE:
      return copy_as<double>(variable, matrix);
    case MAT_C_SINGLE:
      return copy_as<float>(variable, matrix);
    case MAT_C_INT64:
      return copy_as<std::int64_t>(variable, matrix);
    case MAT_C_INT32:
      return copy_as<std::int32_t>(variable, matrix);
    case MAT_C_INT16:
      return copy_as<std::int16_t>(variable, matrix);
    case MAT_C_UINT16:
      return copy_as<std::uint16_t>(variable, matrix);
    case MAT_C_UINT8:
      return copy_as<std::uint8_t>(variable, matrix);
    default:
      return matrix.size() == 0;
  }
}

RealMatrix names_in(matvar_t& cells) {
  RealMatrix names;
  const std::size_t count = cells.class_type == MAT_C_CELL ? element_count(cells) : 0;
  for (std::size_t k = 0; k < count; ++k) {
    const matvar_t* cell = Mat_VarGetCell(&cells, static_cast<int>(k));
    if (cell == nullptr || cell->class_type != MAT_C_CHAR || cell->data == nullptr) return {};
    const std::string bytes(static_cast<const char*>(cell->data), cell->nbytes);
    names.texts.push_back(decode_text(cell->data_size == 2 ? "\xFF\xFE" + bytes : bytes, "bus_name"));
  }
  return names;
}

RealMatrix to_matrix(matvar_t& variable, std::string_view field, const std::string& name) {
  if (field == "bus_name") return names_in(variable);
  if (variable.rank == 2 && variable.isComplex == 0) {
    check_limit(name, std::max(variable.dims[0], variable.dims[1]), kMostMatrixElements, "numbers in a matrix");
    RealMatrix matrix(variable.dims[0], variable.dims[1]);
    if (copy_numbers(variable, matrix)) return matrix;
  }
  refuse(name, fmt("{} is not a full matrix of real numbers; save the case again with MATPOWER's savecase", field));
}

// The size that a variable announces, before any of it is unpacked.
void check_announced_size(matvar_t& variable, const std::string& name) {
  check_limit(name, element_count(variable), kMostMatrixElements, "numbers in a matrix");
  if (variable.class_type != MAT_C_STRUCT || element_count(variable) != 1) return;
  for (unsigned k = 0; k < Mat_VarGetNumberOfFields(&variable); ++k) {
    const matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, k, 0);
    if (field != nullptr) check_limit(name, element_count(*field), kMostMatrixElements, "numbers in a matrix");
  }
}

// matio fills in what a file that was cut short lacks, so the lengths that version 5 announces are checked here.
bool is_cut_short(std::string_view bytes) {
  constexpr std::size_t kHeaderBytes = 128;
  constexpr std::size_t kTagBytes = 8;
  const bool little_endian = bytes.size() < kHeaderBytes || bytes[kHeaderBytes - 2] == 'I';
  std::size_t offset = kHeaderBytes;
  while (offset + kTagBytes <= bytes.size()) {
    std::size_t size = 0;
    for (std::size_t k = 0; k < 4; ++k)
      size = size << 8 | static_cast<unsigned char>(bytes[offset + (little_endian ? 7 - k : 4 + k)]);
    offset += kTagBytes + size;
  }
  return offset > bytes.size();
}

// The struct that holds a case, or else version 1's loose matrices.
std::vector<std::string> case_variables(mat_t& file, const std::string& name) {
  std::vector<std::string> structs;
  std::vector<std::string> loose;
  while (const Variable info{Mat_VarReadNextInfo(&file), &Mat_VarFree}) {
    if (info->name == nullptr) continue;
    const bool is_case = info->class_type == MAT_C_STRUCT && element_count(*info) == 1 &&
                         Mat_VarGetStructFieldByName(info.get(), "branch", 0) != nullptr;
    if (!is_case && std::ranges::find(kFields, info->name) == kFields.end()) continue;
    check_announced_size(*info, name);
    (is_case ? structs : loose).emplace_back(info->name);
  }
  if (std::ranges::find(structs, "mpc") != structs.end()) return {"mpc"};
  if (structs.size() > 1) refuse(name, "the file holds several cases; name the one to use mpc");
  return structs.empty() ? loose : structs;
}

}  // namespace

MatpowerFields read_mat_file(std::string_view bytes, const std::string& name) {
  static std::mutex one_at_a_time;  // HDF5, which reads version 7.3, is not thread-safe.
  const std::scoped_lock lock(one_at_a_time);
  static bool complained = false;
  complained = false;
  Mat_LogInitFunc("feedermarket",
                  [](int level, const char* /*message*/) { complained |= level <= MATIO_LOG_LEVEL_CRITICAL; });
  const TemporaryCopy copy(bytes, name);
  const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(copy.path(), MAT_ACC_RDONLY), &Mat_Close);
  const std::string damaged = "this is not a MATLAB .mat file, or it is damaged; save it again with save -v7";
  if (!file || (Mat_GetVersion(file.get()) == MAT_FT_MAT5 && is_cut_short(bytes))) refuse(name, damaged);
  MatpowerFields fields;
  for (const std::string& key : case_variables(*file, name)) {
    const Variable variable(Mat_VarRead(file.get(), key.c_str()), &Mat_VarFree);
    if (!variable || complained) refuse(name, damaged);
    if (variable->class_type != MAT_C_STRUCT) {
      fields[key] = to_matrix(*variable, key, name);
      continue;
    }
    for (const std::string& field : kFields) {
      matvar_t* part = Mat_VarGetStructFieldByName(variable.get(), field.c_str(), 0);
      if (part != nullptr) fields[field] = to_matrix(*part, field, name);
    }
  }
  return fields;
}

}  // namespace feedermarket::readers
