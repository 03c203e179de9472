#pragma once

#include <filesystem>
#include <string>

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"

namespace feedermarket {

/// The paper's models. Numbers in brackets are its equations.
enum class ModelForm {
  misdp,       ///< The upper level's total, subject to (1)-(4) and (32)-(38).
  min_gap,     ///< The least duality gap at fixed bids and admissions, (31)-(32).
  undirected,  ///< The lower level alone at fixed bids and admissions, (8)-(28).
};

/// Writes a model in the Conic Benchmark Format, and beside it FILE.names.csv, which names its variables, rows and
/// blocks. Of the options, only the bids and conditions count. Returns a summary for people. Throws InputError.
std::string export_model(const Case& market_case, ModelForm form, const ClearOptions& options,
                         const std::filesystem::path& file);

}  // namespace feedermarket
