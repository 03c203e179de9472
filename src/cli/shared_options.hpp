#pragma once

#include <string>

#include "cli/command.hpp"
#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"

// Options that mean the same in every command that takes them.
namespace feedermarket::cli {

Option case_argument();
Option out_option();
Option date_option();
Option set_option();
Option no_conditions_option();
Option gap_option();
Option time_limit_option();
Option effort_option();
Option threads_option();
Option no_report_option();

/// Loads CASE with --date and --set. Its warnings are not yet told.
Case case_from(const Arguments& arguments);
/// Tells what its readers noticed. Do so before any work, since that may be why the work fails.
void warn_of(const Case& market_case);
/// From --gap, --time-limit, --effort and --threads.
ClearOptions clear_options_from(const Arguments& arguments);
/// The folder of --out, checked before any long work starts. Empty without --out.
std::string out_folder_from(const Arguments& arguments);

}  // namespace feedermarket::cli
