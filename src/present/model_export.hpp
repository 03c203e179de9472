#pragma once

#include <filesystem>
#include <string>

#include "conic/model.hpp"

namespace feedermarket {

/// Writes a model in the Conic Benchmark Format, and its names beside it. Returns a summary for people.
std::string write_model(const conic::Model& model, const std::filesystem::path& file);

}  // namespace feedermarket
