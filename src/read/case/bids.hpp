#pragma once

#include <filesystem>
#include <vector>

#include "feedermarket/options.hpp"

namespace feedermarket::readers {

/// See read_bids().
std::vector<GivenBid> read_bids_table(const std::filesystem::path& path, const Case& market_case);

}  // namespace feedermarket::readers
