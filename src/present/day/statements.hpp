#pragma once

#include <string>
#include <vector>

#include "feedermarket/result.hpp"
#include "market/settlement/ledger.hpp"
#include "present/day/tables.hpp"

namespace feedermarket {

/// The first release kept only ASCII letters in a folder's name, which an audit of its results must expect.
enum class FolderLetters { any_script, ascii };

/// A folder name for each party that is safe on any file system, and distinct even where case is ignored. A name of
/// letters and digits, in any script, stays as it is. Any other gets a tag made from the name, so that it is the same
/// from day to day.
std::vector<std::string> folder_names(const std::vector<std::string>& names,
                                      FolderLetters letters = FolderLetters::any_script);

/// ledger.csv, public/, parties/ and owners/.
void write_statements(Documents& out, const Result& result, FolderLetters letters = FolderLetters::any_script);

}  // namespace feedermarket
