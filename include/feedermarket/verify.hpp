#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket {

/// The parts of an audit.
enum class Check { inputs, physics, limits, bids, prices, conditions, money };

/// "inputs", "physics" and so on.
std::string_view check_name(Check check);

/// Faults of one sort are reported once, by the worst of them.
struct Fault {
  Check check = Check::inputs;
  std::string message;
};

/// Audits a result by a plain power flow and the optimality conditions, without the solver. Empty if it is sound.
/// Throws InputError if the case itself is bad.
std::vector<Fault> verify(const Case& market_case, const Result& result);

/// Audits the result in a folder against a case file, loaded with the date and overrides that the result records. Any
/// tables and statements in the folder must agree with its result.json. Throws InputError if either cannot be read.
std::vector<Fault> verify(const std::filesystem::path& case_file, const std::filesystem::path& folder);

}  // namespace feedermarket
