#pragma once

#include <string>

#include "feedermarket/power.hpp"
#include "present/formats/documents.hpp"

namespace feedermarket {

/// power.json, its tables and its page.
void write_documents(Documents& out, const MarketPower& power, const WriteOptions& options);
void write_page(Sink& sink, const MarketPower& power);
std::string summary_text(const MarketPower& power);

}  // namespace feedermarket
