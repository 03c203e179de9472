#pragma once

#include <string_view>

// The files under web/, and schemas.json, as the build embeds them.
namespace feedermarket::service::embedded {

extern const std::string_view kPage;
extern const std::string_view kStyle;
extern const std::string_view kPlotLibrary;
extern const std::string_view kScript;
extern const std::string_view kSchemas;

}  // namespace feedermarket::service::embedded
