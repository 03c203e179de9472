#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "conic/model.hpp"

namespace feedermarket::conic {

/// A model in the Conic Benchmark Format, which numbers things and has no place for their names.
struct CbfFile {
  std::string text;
  std::vector<std::string> row_names;    ///< By scalar row. A bound other than a sign is a row too.
  std::vector<std::string> block_names;  ///< By semidefinite constraint.
};

/// Variables keep their indices.
CbfFile write_cbf(const Model& model);

/// Reads the part of the format that write_cbf() uses. Throws InputError, naming the line, for anything else.
Model read_cbf(std::string_view text);

}  // namespace feedermarket::conic
