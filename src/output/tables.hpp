#pragma once

#include "feedermarket/result.hpp"
#include "output/output_folder.hpp"

namespace feedermarket {

/// The data of result.json as tidy tables.
void add_tables(OutputFolder& out, const Result& result);
/// The data of flow.json as tidy tables.
void add_tables(OutputFolder& out, const FlowResult& flow);

}  // namespace feedermarket
