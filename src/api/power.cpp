#include "feedermarket/power.hpp"

#include "analysis/power/power.hpp"
#include "present/formats/output_folder.hpp"
#include "present/power/power.hpp"

namespace feedermarket {

MarketPower market_power(const Case& market_case, const PowerOptions& options) {
  return measure_market_power(market_case, options);
}

void write_market_power(const MarketPower& power, const std::filesystem::path& folder, const WriteOptions& options) {
  OutputFolder out(folder, "power.json");
  write_documents(out, power, options);
  out.commit();
}

std::string summary(const MarketPower& power) { return summary_text(power); }

}  // namespace feedermarket
