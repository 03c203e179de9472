#pragma once

#include <filesystem>

#include "service/store/sqlite.hpp"

namespace feedermarket::service {

/// Throws InputError for a database of another program, or of a later release.
void check_version(Connection& db, const std::filesystem::path& file);

/// Applies the migrations that the database has not had yet. Call it inside a transaction.
void migrate(Connection& db);

}  // namespace feedermarket::service
