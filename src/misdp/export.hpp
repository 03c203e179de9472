#pragma once

#include <filesystem>
#include <string>

#include "feedermarket/options.hpp"
#include "misdp/single_level.hpp"

namespace feedermarket::misdp {

/// Writes one of the paper's models in the Conic Benchmark Format, and beside it FILE.names.csv, which names its
/// variables, rows and blocks. Of the options, only the bids and conditions count. Returns a summary for people.
/// Throws InputError.
std::string export_model(const Case& market_case, Form form, ClearOptions options, const std::filesystem::path& file);

}  // namespace feedermarket::misdp
