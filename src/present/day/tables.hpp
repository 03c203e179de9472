#pragma once

#include "feedermarket/result.hpp"
#include "present/formats/documents.hpp"

namespace feedermarket {

/// The data of result.json as tidy tables.
void write_tables(Documents& out, const Result& result);
/// The data of flow.json as tidy tables.
void write_tables(Documents& out, const FlowResult& flow);

}  // namespace feedermarket
