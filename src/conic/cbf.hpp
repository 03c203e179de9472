#pragma once

#include <string>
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

}  // namespace feedermarket::conic
