#pragma once

#include <string_view>

// The files under web/, and uPlot, as the build embeds them.
namespace feedermarket::assets {

extern const std::string_view kStyle;
extern const std::string_view kPlotLibrary;
extern const std::string_view kPageScript;
extern const std::string_view kReportScript;

}  // namespace feedermarket::assets
