#pragma once

namespace feedermarket::cli {

/// Settings of the whole process that help its threads. A library has no business changing them, so the program does.
void tune_process();

}  // namespace feedermarket::cli
