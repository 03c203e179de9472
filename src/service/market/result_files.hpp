#pragma once

#include <filesystem>

#include "feedermarket/result.hpp"

// The files of a published day, in its folder under results/.
namespace feedermarket::service {

inline constexpr const char* kArchiveFile = "archive.zip";
inline constexpr const char* kPricesFile = "prices.json";
inline constexpr const char* kReportFile = "report.html";
inline constexpr const char* kPublicReportFile = "public-report.html";

/// Replaces whatever an attempt that was cut short left there. The files are on the disk when this returns.
void write_result_files(const Result& result, const std::filesystem::path& folder);

}  // namespace feedermarket::service
