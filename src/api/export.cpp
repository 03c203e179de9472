#include "feedermarket/export.hpp"

#include <algorithm>

#include "base/faults.hpp"
#include "misdp/single_level.hpp"
#include "present/model_export.hpp"

namespace feedermarket {
namespace {

// A model may be exported with any admissions, also those that the market would refuse.
Case with_admissions(Case market_case, const std::vector<GivenBid>& given) {
  for (Retailer& retailer : market_case.retailers) {
    const auto found = std::ranges::find(given, retailer.name, &GivenBid::name);
    if (found != given.end()) retailer.admission = found->admitted ? Admission::always : Admission::never;
  }
  return market_case;
}

}  // namespace

std::string export_model(const Case& market_case, ModelForm form, const ClearOptions& options,
                         const std::filesystem::path& file) {
  if (file.extension() != ".cbf")
    refuse(file.string(), "solvers know the format by its name; give a file that ends in .cbf");
  const Case exported = options.bids == Bids::given ? with_admissions(market_case, options.given) : market_case;
  ClearOptions allowed = options;
  allowed.conditions = options.conditions && form == ModelForm::misdp;
  const Day day(exported);
  return write_model(misdp::SingleLevel(Rules(day, allowed), form).model, file);
}

}  // namespace feedermarket
